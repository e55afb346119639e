"""The cases that the chapters' checks run over: spaces small enough to count string by string."""

from collections.abc import Iterator
from itertools import product

from hamlib import HammingSpace

SMALL = [
    HammingSpace(length, alphabet)
    for alphabet, longest in ((2, 6), (3, 5), (4, 4), (5, 3))
    for length in range(1, longest + 1)
]


def cases(count: int, spaces: list[HammingSpace] = SMALL) -> Iterator[tuple[object, ...]]:
    """Each space, followed by every choice of ``count`` integers from 0 to its length."""
    for space in spaces:
        for values in product(range(space.length + 1), repeat=count):
            yield space, *values


def parents(extra: int = 0, spaces: list[HammingSpace] = SMALL) -> Iterator[tuple[object, ...]]:
    """Each space, every feasible n, k and h in it, and ``extra`` more integers."""
    for space in spaces:
        every = range(space.length + 1)
        for triple in product(every, repeat=3):
            if space.is_feasible(*triple):
                yield from ((space, *triple, *rest) for rest in product(every, repeat=extra))
