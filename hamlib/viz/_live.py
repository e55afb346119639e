"""An explorer with a kernel: ipywidgets controls over matplotlib pictures."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import ipywidgets

from ..space import HammingSpace
from . import _html
from ._pictures import Picture
from ._slider import Slider, shown


def _control(name: str, slider: Slider, length: int) -> Any:
    common = {
        "description": slider._caption(name),
        "style": {"description_width": "15em"},
        "layout": {"width": "min(100%, 42em)"},
    }
    if slider.values is None:
        return ipywidgets.IntSlider(slider.value, min=0, max=length, **common)
    options = [(shown(value), value) for value in slider.values]
    return ipywidgets.SelectionSlider(options=options, value=slider.value, **common)


def widget(
    title: str,
    space: HammingSpace,
    sliders: Mapping[str, Slider],
    pictures: Callable[..., list[Picture]],
) -> ipywidgets.VBox:
    sliders = dict(sliders)
    for name, label, least, most in (("length", "length", 1, 100), ("alphabet", "letters", 2, 22)):
        value = sliders[name].value if name in sliders else getattr(space, name)
        offered = (sliders[name].values or ()) if name in sliders else ()
        sliders[name] = Slider(label, value, sorted({*range(least, most + 1), value, *offered}))
    controls = {name: _control(name, slider, space.length) for name, slider in sliders.items()}
    canvas = ipywidgets.HTML()
    rescaling = False

    def show(body: str) -> None:
        canvas.value = _html.styled(f"<div class='hl-card'>{body}</div>")

    def render() -> str:
        values = {name: control.value for name, control in controls.items()}
        return "".join(_html.fragments(pictures(**values), _html.png_fragments))

    def update(change: Mapping[str, Any]) -> None:
        nonlocal rescaling
        if rescaling:
            return
        if change["owner"] is controls["length"]:  # distances keep their share of the length
            rescaling = True
            for control in controls.values():
                if isinstance(control, ipywidgets.IntSlider):
                    scaled = round(control.value * change["new"] / control.max)
                    control.max, control.value = change["new"], scaled
            rescaling = False
        try:
            show(render())
        except (
            Exception
        ) as error:  # a callback's traceback would go unseen and leave a stale picture
            show(_html.refusal(error))

    show(render())
    for control in controls.values():
        control.observe(update, "value")
    return ipywidgets.VBox([ipywidgets.HTML(f"<b>{escape(title)}</b>"), *controls.values(), canvas])
