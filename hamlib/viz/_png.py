"""Plots drawn by matplotlib."""

from base64 import b64encode
from io import BytesIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ._pictures import Bars, Heat, Line, Mark, Plot
from ._style import GRID, HEAT, HEAT_SCALE
from ._ticks import ticks


def draw(plot: Plot, axes: Axes) -> None:
    """Draw a plot on matplotlib axes of your own, to restyle or save it."""
    for layer, color, dashes in plot._painted():
        line = (0, dashes) if dashes else "-"
        if isinstance(layer, Heat):
            cells = np.transpose(layer.values)
            axes.imshow(
                cells, HEAT, HEAT_SCALE, origin="lower", aspect="auto", interpolation="none"
            )
        elif isinstance(layer, Mark):
            axes.axvline(layer.x, color=color, linestyle=line, linewidth=1.2, label=layer.label)
        elif isinstance(layer, Bars):  # one collection: Axes.bar is too slow for a slider
            x, y = layer._coordinates()
            floor = np.full_like(y, plot.y_range[0] if plot.log_y else 0.0)
            corners = [[x - 0.4, floor], [x - 0.4, y], [x + 0.4, y], [x + 0.4, floor]]
            shapes = list(np.transpose(corners, (2, 0, 1))[y > floor if plot.log_y else y != 0])
            axes.add_collection(PolyCollection(shapes, color=color, lw=0, label=layer.label))
        elif isinstance(layer, Line):
            axes.plot(*layer._coordinates(), color=color, linestyle=line, label=layer.label)
        else:
            error = layer.error if np.any(layer.error) else None
            axes.errorbar(*layer._coordinates(), error, fmt="o", ms=4, c=color, label=layer.label)
    axes.set(xscale="log" if plot.log_x else "linear", yscale="log" if plot.log_y else "linear")
    for axis, ends, log in (
        (axes.xaxis, plot._x_range(), plot.log_x),
        (axes.yaxis, plot.y_range, plot.log_y),
    ):
        marks = dict(ticks(*ends, log))
        axis.set_ticks(list(marks), list(marks.values()))
    axes.set(xlim=plot._x_range(), ylim=plot.y_range, xlabel=plot.x_label, ylabel=plot.y_label)
    axes.xaxis.label.set_parse_math(False)
    axes.yaxis.label.set_parse_math(False)
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_axisbelow(True)
    if not any(isinstance(layer, Heat) for layer in plot.layers):
        axes.grid(axis="y", color=GRID)


def data_uri(png: bytes) -> str:
    return "data:image/png;base64," + b64encode(png).decode()


def encode(figure: Figure) -> str:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=160, facecolor="white", metadata={"Software": None})
    return data_uri(buffer.getvalue())


def render(plot: Plot, panels: int) -> str:
    """A PNG sized so that its text is equally large whether it stands alone or in a row."""
    width, height = {1: (5.0, 2.9), 3: (2.75, 2.6)}.get(panels, (3.8, 2.9))
    figure = Figure((width, height))
    # Fixed margins keep the axes still from frame to frame, and save a layout pass.
    left = 0.42 + 0.075 * max(len(label) for _, label in ticks(*plot.y_range, plot.log_y))
    figure.subplots_adjust(left / width, 0.5 / height, 1 - 0.18 / width, 1 - 0.08 / height)
    draw(plot, figure.add_subplot())
    return encode(figure)
