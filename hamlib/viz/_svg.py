"""Plots as SVG that stretches to any width, with axis labels as ordinary text.

A plot comes in fragments, so that the frames of an explorer can share those that do not change.
"""

from functools import lru_cache
from html import escape
from io import BytesIO

import numpy as np
from matplotlib.image import imsave
from numpy.typing import ArrayLike

from ._pictures import Bars, Heat, Layer, Line, Mark, Plot
from ._png import data_uri
from ._style import HEAT, HEAT_SCALE
from ._ticks import ticks

_SIDE = 1000
_Scale = tuple[float, float, bool]


@np.errstate(divide="ignore", invalid="ignore")
def _place(values: ArrayLike, scale: _Scale) -> list[float]:
    """Positions from 0 to _SIDE. Zero on a log axis lands far below, and NaN stays NaN."""
    low, high, log = scale
    points = np.atleast_1d(values)
    if log:
        points, low, high = np.log(points), np.log(low), np.log(high)
    return np.clip((points - low) / (high - low) * _SIDE, -1e5, 1e5).tolist()


@lru_cache(maxsize=64)
def _axes(x: _Scale, y: _Scale, x_label: str, y_label: str) -> str:
    def marks(scale: _Scale, side: str) -> str:
        return "".join(
            f"<i style='{side}:{_place(value, scale)[0] / 10:.1f}%'><b>{label}</b></i>"
            for value, label in ticks(*scale)
        )

    return (
        f"<div class='hl-y-label'>{escape(y_label)}</div>"
        f"<div class='hl-x-label'>{escape(x_label)}</div><div class='hl-area'>"
        f"<div class='hl-y-ticks' aria-hidden='true'>{marks(y, 'bottom')}</div>"
        f"<div class='hl-x-ticks' aria-hidden='true'>{marks(x, 'left')}</div>"
    )


def _heat(layer: Heat, x: _Scale, y: _Scale) -> str:
    cells = np.transpose(layer.values)
    buffer = BytesIO()
    imsave(buffer, HEAT(HEAT_SCALE(np.ma.masked_invalid(cells))))
    left, right = _place([-0.5, cells.shape[1] - 0.5], x)
    bottom, top = _place([-0.5, cells.shape[0] - 0.5], y)
    return (
        f"<image x='{left:.0f}' y='{bottom:.0f}' width='{right - left:.0f}' "
        f"height='{top - bottom:.0f}' preserveAspectRatio='none' "
        f"href='{data_uri(buffer.getvalue())}'/>"
    )


def _layer(layer: Layer, color: str, dashes: tuple[int, ...], x: _Scale, y: _Scale) -> str:
    def path(kind: str, steps: list[str], extra: str = "") -> str:
        drawn = "".join(step for step in steps if "nan" not in step)
        return f"<path class='hl-{kind}' stroke='{color}'{extra} d='{drawn}'/>"

    dashed = f" stroke-dasharray='{2 * dashes[0]} {2 * dashes[1]}'" if dashes else ""
    if isinstance(layer, Heat):
        return _heat(layer, x, y)
    if isinstance(layer, Mark):
        return path("line", [f"M{_place(layer.x, x)[0]:.0f} 0V{_SIDE}"], dashed)
    xs, ys = layer._coordinates()
    points = list(zip(_place(xs, x), _place(ys, y), strict=True))
    if isinstance(layer, Bars):
        floor, width = max(_place(0.0, y)[0], 0), 0.8 * _SIDE / (x[1] - x[0])
        bars = [f"M{u:.0f} {floor:.0f}V{v:.0f}" for u, v in points if abs(max(v, 0) - floor) > 0.5]
        return path("bars", bars, f" stroke-width='{width:.1f}'")
    if isinstance(layer, Line):
        pen_up = [True, *np.isnan(ys[:-1])]
        moves = zip(points, pen_up, strict=False)
        return path(
            "line", [f"{'M' if up else 'L'}{u:.0f} {v:.0f}" for (u, v), up in moves], dashed
        )
    error = np.asarray(layer.error, dtype=float)
    spans = zip(points, _place(ys - error, y), _place(ys + error, y), strict=True)
    whiskers = [f"M{u:.0f} {low:.0f}V{high:.0f}" for (u, _), low, high in spans if low < high]
    return path("line", whiskers) + path("dots", [f"M{u:.0f} {v:.0f}h.01" for u, v in points])


def fragments(plot: Plot) -> list[str]:
    x, y = (*plot._x_range(), plot.log_x), (*plot.y_range, plot.log_y)
    return [
        "<div class='hl-plot'>" + _axes(x, y, plot.x_label, plot.y_label),
        f"<svg role='img' aria-label='{escape(plot._description())}' ",
        f"viewBox='0 -{_SIDE} {_SIDE} {_SIDE}' preserveAspectRatio='none'>"
        "<g transform='scale(1 -1)'>",
        *(_layer(*painted, x, y) for painted in plot._painted()),
        "</g></svg></div></div>",
    ]
