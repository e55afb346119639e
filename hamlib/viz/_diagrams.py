"""Figures 1 and 3: sketches of the spheres, beside the counts that they stand for."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from . import _html, _png
from ._laws import law_bars
from ._outputs import Output, captioned
from ._pictures import Plot
from ._style import COLORS

_OPTIMUM = 0j


def _sketch(
    points: dict[str, complex], links: list[tuple[str, str, str]], ring: tuple[complex, float]
) -> Figure:
    """Points in the plane, each on its sphere about the optimum, and the ring of offspring."""
    figure = Figure((3.8, 2.9))
    axes: Axes = figure.add_axes((0, 0, 1, 1), aspect="equal", xlim=(-0.7, 9.4), ylim=(-3.4, 4.3))
    axes.axis("off")
    parent = abs(points["x"])
    axes.add_patch(Circle((0, 0), parent, color=COLORS["blue"], alpha=0.08, lw=0))
    for point in points.values():
        axes.add_patch(Circle((0, 0), abs(point), fill=False, color=COLORS["grey"], lw=0.8))
    circle = ring[0] + ring[1] * np.exp(1j * np.linspace(0, 2 * np.pi, 400))
    for inside, color in ((True, "blue"), (False, "red")):
        arc = np.where((np.abs(circle) < parent) == inside, circle, np.nan)
        axes.plot(arc.real, arc.imag, color=COLORS[color], lw=2)
    points = {"⊤": _OPTIMUM, **points}
    for start, end, name in links:
        line = np.array([points[start], points[end]])
        axes.plot(line.real, line.imag, color=COLORS["black"], lw=0.8)
        middle = line.mean()
        box = {"facecolor": "white", "edgecolor": "none", "boxstyle": "circle,pad=0.1"}
        axes.text(
            middle.real, middle.imag, name, ha="center", va="center", style="italic", bbox=box
        )
    for name, point in points.items():
        axes.plot(point.real, point.imag, "o", color=COLORS["black"], ms=5)
        label = point + 0.45 * np.exp(1j * (np.angle(point - ring[0]) - 0.5))
        axes.text(label.real, label.imag, name, ha="center", va="center", size=12)
    return figure


def _beside(sketch: Figure, alt: str, law: ArrayLike, n: int, caption: str) -> Output:
    def draw(plot: Plot, _: int) -> list[str]:
        second = _html.png_fragments(plot, 2)
        return [_html.image(_png.encode(sketch), alt), "</div><div>", *second]

    bars = law_bars(law, n, top=1.15 * np.asarray(law, float).max())
    return captioned("".join(_html.fragments([bars], draw)), caption)


def mutation_diagram(law: ArrayLike, n: int, *, caption: str) -> Output:
    """Figure 1: a sketch of the mutants of x, beside their law for a parent at n."""
    x = 6.5 - 0.8j
    sketch = _sketch(
        {"x": x, "y": x + 2.3 * np.exp(2.2j)},
        [("⊤", "x", "n"), ("⊤", "y", "m"), ("x", "y", "r")],
        (x, 2.3),
    )
    alt = "A ring of mutants y at radius r around x crosses the spheres around the optimum"
    return _beside(sketch, alt, law, n, caption)


def crossover_diagram(law: ArrayLike, n: int, *, caption: str) -> Output:
    """Figure 3: a sketch of the offspring of x and y, beside their law for x at n."""
    x, y = 6.6 - 2.3j, 5.2 + 2.9j
    centre, radius = (x + y) / 2, abs(x - y) / 2
    sketch = _sketch(
        {"x": x, "y": y, "z": centre + radius * np.exp(3.1j)},
        [("⊤", "x", "n"), ("⊤", "y", "k"), ("⊤", "z", "m"), ("x", "y", "h")],
        (centre, radius),
    )
    alt = "A ring of offspring z with the parents x and y at the ends of a diameter of length h"
    return _beside(sketch, alt, law, n, caption)
