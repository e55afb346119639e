"""Global search over a rate, for an objective that may have several peaks."""

from collections.abc import Callable
from math import ceil, log, log1p, pi, sin, sqrt

import numpy as np
from scipy.optimize import minimize_scalar

from .._types import Floats
from . import laws

_PEAKS_REFINED = 3
_ROUNDING = 1e-13


def maximise(merit: Callable[[float], float], grid: Floats, values: Floats) -> float:
    """Refine the highest local peaks among ``values``, the merits on an evenly spaced ``grid``.

    The merit must be defined one step beyond each end of the grid.
    """
    around = np.concatenate([[-np.inf], values, [-np.inf]])
    peaks = np.flatnonzero((values > around[:-2]) & (values >= around[2:]))
    peaks = peaks[np.argsort(-values[peaks], kind="stable")[:_PEAKS_REFINED]]
    step, best, highest = grid[1] - grid[0], grid[peaks[0]], values[peaks[0]]
    for centre in grid[peaks]:
        found = minimize_scalar(
            lambda x: -merit(x),
            bounds=(centre - step, centre + step),
            method="bounded",
            options={"xatol": 1e-6 * step},
        )
        if -found.fun > highest + _ROUNDING * abs(highest):  # else keep an exact 0 or 1
            best, highest = found.x, -found.fun
    return float(best)


class RateSearch:
    """Searches rates through the binomial law of the radius that each one implies.

    In the angle arcsin(sqrt(rate)) that law has the same width, 1 / (2 sqrt(l)), at every rate.
    The grid takes two points to a width, so no peak of an average over radii fits between them.
    """

    def __init__(self, length: int) -> None:
        self._length, self._r = length, np.arange(length + 1.0)
        self._log_choices = laws.log_choose(length, self._r)
        self._angles = np.linspace(0, pi / 2, max(33, ceil(2 * pi * sqrt(length))))
        self._grid = np.array([self.radius_law(sin(angle) ** 2) for angle in self._angles])

    @np.errstate(under="ignore")
    def radius_law(self, rate: float) -> Floats:
        if rate in (0, 1):
            return laws.binomial(self._length, rate, 1 - rate, self._length + 1)
        log_law = self._log_choices + self._r * log(rate) + self._r[::-1] * log1p(-rate)
        law: Floats = np.exp(np.maximum(log_law, -300.0))  # clear of slow subnormals
        return law / law.sum()

    def best(self, merit: Callable[[Floats], Floats]) -> float:
        """The rate of highest ``merit``, a function of laws of the radius along the last axis."""
        angle = maximise(
            lambda angle: float(merit(self.radius_law(sin(angle) ** 2))),
            self._angles,
            merit(self._grid),
        )
        return sin(angle) ** 2
