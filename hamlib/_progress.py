"""A progress bar that appears only once a computation has proved long."""

from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

_Item = TypeVar("_Item")
_DELAY_SECONDS = 2.0


def track(items: Iterable[_Item], label: str, show: bool = True) -> Iterable[_Item]:
    return tqdm(items, desc=label, delay=_DELAY_SECONDS, leave=False) if show else items
