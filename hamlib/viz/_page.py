"""An explorer without a kernel: every frame is drawn in advance, and a script only picks one."""

import gzip
import json
from base64 import b64encode
from collections.abc import Callable, Mapping
from html import escape
from itertools import product
from math import prod
from typing import Any

from .. import _checks
from ..space import HammingSpace
from . import _html, _svg
from ._pictures import Picture
from ._slider import Slider, shown
from ._style import asset

_MAX_FRAMES = 50_000


def _fragments(pictures: list[Picture]) -> list[str]:
    return _html.fragments(pictures, lambda plot, _: _svg.fragments(plot))


def _packed_frames(
    positions: Mapping[str, list[Any]], pictures: Callable[..., list[Picture]]
) -> str:
    """The frames as lists of indices into one pool of fragments, gzipped."""
    pool: dict[str, int] = {}
    frames = []
    for values in product(*positions.values()):
        try:
            shown_here = pictures(**dict(zip(positions, values, strict=True)))
        except ValueError as error:
            fragments = [_html.refusal(error)]
        else:
            fragments = _fragments(shown_here)
        frames.append([pool.setdefault(fragment, len(pool)) for fragment in fragments])
    labels = [list(map(shown, values)) for values in positions.values()]
    data = json.dumps(
        {"pool": list(pool), "frames": frames, "labels": labels}, separators=(",", ":")
    )
    return b64encode(gzip.compress(data.encode(), compresslevel=6, mtime=0)).decode()


def html(
    title: str,
    space: HammingSpace,
    sliders: Mapping[str, Slider],
    pictures: Callable[..., list[Picture]],
) -> str:
    positions = {name: slider._positions(space.length) for name, slider in sliders.items()}
    count = prod(map(len, positions.values()))
    _checks.limit("the number of slider combinations (raise a slider's step)", count, _MAX_FRAMES)
    default = "".join(_fragments(pictures()))
    controls, settings = [], []
    for name, slider in sliders.items():
        caption, start = escape(slider._caption(name)), positions[name].index(slider.value)
        settings.append(f"{caption} = {escape(shown(slider.value))}")
        controls.append(
            f"<label><span>{caption}</span><input type='range' name='{escape(name)}' min='0' "
            f"max='{len(positions[name]) - 1}' value='{start}' aria-label='{caption}' "
            "autocomplete='off'><output></output></label>"
        )
    dimensions = {"length": f"length {space.length}", "alphabet": f"{space.alphabet} letters"}
    fixed = ", ".join(text for name, text in dimensions.items() if name not in sliders)
    return _html.styled(
        f"<div class='hl-card hl-explorer' data-frames='{_packed_frames(positions, pictures)}'>"
        f"<div class='hl-heading'><b>{escape(title)}</b> <span>{fixed}</span></div>"
        f"<div class='hl-default'><div class='hl-note'>{'; '.join(settings)}</div>{default}</div>"
        f"<div class='hl-live'>{''.join(controls)}<div class='hl-frame' aria-live='polite'></div>"
        f"</div></div><script>{asset('explorer.js')}</script>"
    )
