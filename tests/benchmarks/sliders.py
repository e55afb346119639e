"""How long the chapters' explorers take to answer a slider, in seconds."""

import ast
import contextlib
import io
import json
import sys
from time import perf_counter

import numpy as np

import chromium
from support import ROOT

_SLOWEST_MOVE = """() => Math.max(0, ...[...document.querySelectorAll('.hl-live input')].flatMap(
  slider => [0, slider.max, slider.defaultValue].map(position => {
    const start = performance.now();
    slider.value = position;
    slider.dispatchEvent(new Event('input', {bubbles: true}));
    document.body.offsetHeight;
    return (performance.now() - start) / 1000;
  })))"""


def slowest_in_the_book():
    times = []
    with chromium.launch() as browser:
        page = browser.new_page()
        for name in chromium.PAGES:
            page.goto((chromium.SITE / "book" / f"{name}.html").as_uri(), wait_until="networkidle")
            page.wait_for_function(chromium.EXPLORERS_READY)
            times.append(page.evaluate(_SLOWEST_MOVE))
    return max(times)


def _explorers(notebook):
    """Run the notebook's cells as far as its explorers."""
    cells = json.loads(notebook.read_bytes())["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    last = max(i for i, source in enumerate(code) if "viz.explorer" in source)
    names = {}
    for source in code[: last + 1]:
        exec(source, names)
        if "viz.explorer" in source:
            yield eval(ast.unparse(ast.parse(source).body[-1]), names)


def _moves(widget):
    """Each slider but the length, moved to both of its ends and back."""
    for slider in widget.children[1:-1]:
        if not slider.description.startswith("length"):
            start, options = slider.value, getattr(slider, "options", None)
            ends = (options[0][1], options[-1][1]) if options else (slider.min, slider.max)
            for value in (*ends, start):
                began = perf_counter()
                slider.value = value
                yield perf_counter() - began


def slowest_with_a_kernel():
    sys.path.append(str(ROOT / "book"))
    with contextlib.redirect_stdout(io.StringIO()):
        notebooks = sorted((ROOT / "book").glob("*.ipynb"))
        widgets = (explorer.widget() for path in notebooks for explorer in _explorers(path))
        # The least of three passes, as for the other timings.
        passes = ([list(_moves(widget)) for _ in range(3)] for widget in widgets)
        return max(np.min(times, axis=0).max() for times in passes)
