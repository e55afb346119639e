"""The HTML around pictures: titles, legends and notes. All text is escaped on its way in."""

from collections.abc import Callable, Sequence
from functools import cache
from html import escape

import numpy as np
from matplotlib.colors import to_hex

from . import _png
from ._pictures import Bars, Heat, Picture, Plot, Points, Strings
from ._style import COLORS, HEAT, HEAT_SCALE, MASKED, asset

_MARKS = {"+": ("good", "+"), "0": ("same", "0"), "-": ("bad", "−"), " ": ("plain", "")}
_MEANINGS = {"+": "beneficial", "0": "neutral", "-": "deleterious"}


def styled(body: str) -> str:
    """Output that carries its own style, and so looks the same in a notebook and in the book."""
    return f"<style>{asset('style.css')}</style>{body}"


def image(uri: str, alt: str) -> str:
    return f"<img src='{uri}' alt='{escape(alt)}'>"


def _letter(letter: str, mark: str) -> str:
    kind, sign = _MARKS[mark]
    return f"<span class='hl-{kind}'>{escape(letter)}<small>{sign}</small></span>"


def _strings(picture: Strings) -> list[str]:
    rows = []
    for name, text in picture.rows.items():
        marks = picture.marks.get(name, " " * len(text))
        if len(marks) != len(text) or not set(marks) <= set(_MARKS):
            raise TypeError(f"marks must have one of '+0- ' for each letter, got {marks!r}")
        letters = "".join(map(_letter, text, marks))
        rows.append(f"<div class='hl-string'><b>{escape(name)}</b><div>{letters}</div></div>")
    return rows


@cache
def _colour_bar() -> str:
    shades = ",".join(to_hex(colour) for colour in HEAT(np.linspace(0, 1, 9)).tolist())
    marks = "".join(
        f"<i style='left:{100 * HEAT_SCALE(max(value, 1e-9)):.0f}%'>{value}</i>"
        for value in (0, 0.05, 0.2, 0.5, 1)
    )
    return f"<span class='hl-bar' style='background:linear-gradient(90deg,{shades})'>{marks}</span>"


def _swatch(kind: str, color: str) -> str:
    return f"<span class='hl-key hl-key-{kind}' style='color:{color}'></span>"


def _keys(picture: Picture) -> list[tuple[str, str]]:
    if isinstance(picture, Strings):
        colors = COLORS["blue"], COLORS["grey"], COLORS["red"]
        return [
            (_swatch("box", color), f"{_MARKS[mark][1]} {meaning}")
            for (mark, meaning), color in zip(_MEANINGS.items(), colors, strict=True)
        ]
    keys = []
    for layer, color, _ in picture._painted():
        if isinstance(layer, Heat):
            keys.append((_colour_bar(), layer.label))
            if np.isnan(layer.values).any():
                keys.append((_swatch("box", MASKED), "no such parents"))
        elif isinstance(layer, Bars | Points):
            keys.append((_swatch("box" if isinstance(layer, Bars) else "dot", color), layer.label))
        else:
            keys.append((_swatch(layer.style, color), layer.label))
    return [key for key in keys if key[1]]


def png_fragments(plot: Plot, panels: int) -> list[str]:
    return [image(_png.render(plot, panels), plot._description())]


def fragments(pictures: Sequence[Picture], draw: Callable[[Plot, int], list[str]]) -> list[str]:
    """Panels side by side, or stacked where there is no room, over one legend."""
    parts = [f"<div class='hl-panels hl-of-{len(pictures)}'>"]
    for picture in pictures:
        if isinstance(picture, Strings):
            parts += ["<div class='hl-letters'>", *_strings(picture), "</div>"]
        else:
            title = f"<div class='hl-title'>{escape(picture.title)}</div>" if picture.title else ""
            parts += [f"<div>{title}", *draw(picture, len(pictures)), "</div>"]
    keys = dict.fromkeys(key for picture in pictures for key in _keys(picture))
    legend = "".join(f"<span>{swatch}{escape(label)}</span>" for swatch, label in keys)
    parts.append(f"</div><div class='hl-legend'>{legend}</div>")
    return parts + [f"<div class='hl-note'>{escape(p.note)}</div>" for p in pictures if p.note]


def refusal(error: Exception) -> str:
    reason = str(error)
    return f"<div class='hl-refusal' role='status'><b>Not possible.</b> {escape(reason)}</div>"
