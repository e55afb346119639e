"""Draw the README's picture, which is Figure 2 of the book."""

from pathlib import Path

from matplotlib.figure import Figure

import hamlib as hl
from hamlib import viz

if __name__ == "__main__":
    space = hl.HammingSpace(length=40, alphabet=4)
    figure = Figure((9, 2.7), layout="constrained")
    for n, axes in zip((5, 20, 35), figure.subplots(1, 3), strict=True):
        viz.draw(viz.law_map(hl.mutation.pmf(space, n, space.distances), "mutation radius r"), axes)
        axes.set_title(f"parent at distance {n}")
    figure.colorbar(axes.images[0], ax=figure.axes, label="probability")
    figure.savefig(Path(__file__).parents[1] / "_static" / "figure-2.png", dpi=110)
