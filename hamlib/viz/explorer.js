// Shows the precomputed frame that the sliders point to. It computes nothing itself.
document.querySelectorAll(".hl-explorer[data-frames]").forEach(async (explorer) => {
  const bytes = Uint8Array.from(atob(explorer.dataset.frames), (c) => c.charCodeAt(0));
  delete explorer.dataset.frames;
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { pool, frames, labels } = await new Response(stream).json();
  const sliders = [...explorer.querySelectorAll("input")];
  const show = () => {
    let frame = 0;
    sliders.forEach((slider, i) => {
      frame = frame * labels[i].length + slider.valueAsNumber;
      slider.nextElementSibling.textContent = labels[i][slider.valueAsNumber];
      slider.setAttribute("aria-valuetext", labels[i][slider.valueAsNumber]);
    });
    explorer.querySelector(".hl-frame").innerHTML = frames[frame].map((i) => pool[i]).join("");
  };
  explorer.addEventListener("input", show);
  show();
  explorer.classList.add("hl-ready");
});
