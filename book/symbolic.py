"""Lemma 1 in symbols, for any operator that acts on r random positions out of l."""

from itertools import product
from typing import Any

from sympy import factor


def moments(length: Any, r: Any, kinds: list[tuple[Any, Any, Any]]) -> tuple[Any, Any]:
    """The mean and variance of the number of wrong letters afterwards.

    Each kind of position is (how many, chance of ending wrong if left alone, chance if chosen).
    Two distinct positions draw their kinds, and whether they are chosen, without replacement.
    """
    sizes = (length - r, r)
    states = list(product(range(len(kinds)), (0, 1)))
    one = two = 0
    for kind, chosen in states:
        first = kinds[kind][0] * sizes[chosen] * kinds[kind][1 + chosen] / length**2
        one += first
        for other, also in states:
            ways = (kinds[other][0] - int(other == kind)) * (sizes[also] - int(also == chosen))
            two += first * ways * kinds[other][1 + also] / (length - 1) ** 2
    mean = length * one
    return factor(mean), factor(mean + length * (length - 1) * two - mean**2)
