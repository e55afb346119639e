"""An explorer: sliders and a function, shown live with a kernel and precomputed in the book."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ipywidgets import VBox

from ..space import HammingSpace, _dimensions
from . import _live, _page
from ._pictures import Picture
from ._slider import Slider

_View = Callable[..., Picture | Sequence[Picture]]
# A kernel cannot tell who will read its output, so the book's build says so here.
STATIC_VARIABLE = "HAMLIB_STATIC"


class Explorer:
    """What :func:`explorer` makes. Leave it as the last line of a cell to show it."""

    def __init__(
        self, title: str, space: HammingSpace, view: _View, sliders: Mapping[str, Slider]
    ) -> None:
        length, _ = _dimensions(space)
        for name, slider in sliders.items():
            if not isinstance(slider, Slider):
                raise TypeError(f"{name} must be a viz.Slider, got {slider!r}")
            if slider.value not in (positions := slider._positions(length)):
                raise ValueError(f"{name} must start at one of {positions}, got {slider.value!r}")
        self._title, self._space, self._view, self._sliders = title, space, view, dict(sliders)

    def pictures(self, **values: Any) -> list[Picture]:
        """What is shown at these values of the sliders, and of ``length`` and ``alphabet``."""
        values = {name: slider.value for name, slider in self._sliders.items()} | values
        dimensions = {name: values.pop(name) for name in ("length", "alphabet") if name in values}
        result = self._view(replace(self._space, **dimensions), **values)
        pictures = list(result) if isinstance(result, Sequence) else [result]
        if not pictures or not all(isinstance(picture, Picture) for picture in pictures):
            raise TypeError(f"a view must return a Plot, Strings or a list of them, got {result!r}")
        return pictures

    def widget(self) -> VBox:
        """The ipywidgets view, which computes each picture on demand."""
        return _live.widget(self._title, self._space, self._sliders, self.pictures)

    def to_html(self) -> str:
        """Self-contained HTML holding every combination of the sliders, 50,000 at most."""
        return _page.html(self._title, self._space, self._sliders, self.pictures)

    def __repr__(self) -> str:
        notes = (picture.note for picture in self.pictures() if picture.note)
        return "\n".join([f"Explorer: {self._title}", *notes])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if os.environ.get(STATIC_VARIABLE):
            return {"text/html": self.to_html()}
        return {**self.widget()._repr_mimebundle_(), "text/plain": repr(self)}


def explorer(title: str, space: HammingSpace, /, **sliders: Slider) -> Callable[[_View], Explorer]:
    """Turn a function ``view(space, **values)`` that returns pictures into an :class:`Explorer`.

    A ``ValueError`` from the function is shown as the reason why a combination is impossible.
    Sliders named ``length`` or ``alphabet`` change the space instead of being passed on; with a
    kernel, both are always offered.

    >>> from hamlib import mutation, viz
    >>> @explorer("Mutants", HammingSpace(40, 4), r=Slider("radius", 5))
    ... def mutants(space, r):
    ...     return viz.law_bars(mutation.pmf(space, 0, r), n=0)
    >>> mutants.pictures(r=0)[0].note
    'beneficial 0, neutral 1, deleterious 0'
    """
    return lambda view: Explorer(title, space, view, sliders)
