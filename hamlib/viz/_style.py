"""The one look of every picture: Okabe and Ito's colours, which suit colour-blind readers."""

from functools import cache
from importlib.resources import files

from matplotlib import colormaps
from matplotlib.colors import PowerNorm

COLORS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "black": "#222222",
    "grey": "#999999",
}
DASHES = {"solid": (), "dashed": (4, 2), "dotted": (1, 2)}
GRID = "#e8e8e8"
MASKED = "#f3dfb8"
HEAT = colormaps["Blues"].with_extremes(under="white", bad=MASKED)
# The square root keeps a spread-out law visible beside a certain outcome.
HEAT_SCALE = PowerNorm(0.5, vmin=1e-9, vmax=1)


@cache
def asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
