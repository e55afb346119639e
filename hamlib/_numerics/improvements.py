"""The improving part of Theorem 1 for many radii at once, and a bound on which radii matter.

An optimal time T solves sum of P(m) (T - T[m]) = 1, so dropping mass ε moves it by a relative εT
at most. That allows an absolute cut-off here, which the laws in ``mutation_laws`` may not have.
"""

from collections.abc import Iterator
from math import ceil, exp, floor, log, sqrt

import numpy as np
from scipy.special import gammaln

from .._types import Floats
from . import laws, mutation_laws

_LOG_CUT_OFF = 55.0
NEGLIGIBLE = exp(-_LOG_CUT_OFF)  # 1e-24
_BLOCK = 96


def _window(array: Floats, start: int, shape: tuple[int, int], steps: tuple[int, int]) -> Floats:
    """A strided view of a contiguous array. NumPy checks its bounds, unlike as_strided's."""
    return np.ndarray(shape, float, array, 8 * start, (8 * steps[0], 8 * steps[1]))


class Improvements:
    def __init__(self, length: int, alphabet: int) -> None:
        self.length, self.alphabet = length, alphabet
        # Negative arguments index the infinite half, which makes impossible terms vanish.
        self._log_factorial = np.r_[gammaln(np.arange(length + 1) + 1.0), np.full(length, np.inf)]
        self._log_choices = self._log_choose(length, 0, length)
        self._tilts = np.geomspace(0.5 / length, 30, 24)
        self._tilted_distances = np.outer(self._tilts, np.arange(length + 1))
        # E exp(tilt * gain) when a wrong letter mutates, and when a right one does.
        self._wrong, self._right = 1 + np.expm1(self._tilts) / (alphabet - 1), np.exp(-self._tilts)
        if alphabet > 2:
            self._drops = mutation_laws.drops(alphabet, np.arange(length + 1))

    def _log_choose(self, top: int, first: int, last: int) -> Floats:
        """log C(top, bottom) for each bottom from ``first`` to ``last``."""
        table, bottom = self._log_factorial, np.arange(first, last + 1)
        return np.asarray(table[top] - table[bottom] - table[top - bottom])

    @np.errstate(all="ignore")
    def radii_reaching(self, n: int, worth: Floats, threshold: float) -> range:
        """The radii outside of which the expected ``worth[m]``, over m < n, is below ``threshold``.

        For any tilt t, worth[m] <= C exp(t (n - m)). The mean of that exponential is at most its
        value when positions are drawn with replacement (Hoeffding 1963, Theorem 4), whether we draw
        the r that mutate or the l - r that do not. Both bounds are linear in r, in logarithms.
        """
        length, wrong, right = self.length, self._wrong, self._right
        envelope = (np.log(np.maximum(worth, 0)) - self._tilted_distances[:, n:0:-1]).max(axis=1)
        slack = envelope - log(threshold) + 1e-6  # the margin keeps ties, whatever the rounding
        per_mutated = np.log((n * wrong + (length - n) * right) / length)
        per_spared = np.log((n / wrong + (length - n) / right) / length)
        all_mutated = n * np.log(wrong) - (length - n) * self._tilts
        slopes = np.concatenate([per_mutated, -per_spared])
        roots = -np.concatenate([slack, slack + all_mutated + length * per_spared]) / slopes
        first = roots.max(where=slopes > 0, initial=1)
        last = roots.min(where=slopes < 0, initial=length)
        return range(ceil(min(first, length + 1)), floor(max(last, 0)) + 1)

    def tables(self, n: int, radii: range) -> Iterator[tuple[Floats, slice]]:
        """For successive blocks of radii: P(m | n, r) indexed [r, m], and the m < n it covers."""
        for first in radii[::_BLOCK]:
            yield self._table(n, first, min(first + _BLOCK, radii.stop) - 1)

    def _table(self, n: int, first: int, last: int) -> tuple[Floats, slice]:
        length, count = self.length, last - first + 1
        # j wrong letters are hit. Hoeffding's inequality confines j, and a gain needs j > r / 2.
        reach = sqrt(_LOG_CUT_OFF / 2 * min(last, length - first, n, length - n))
        low = max(first // 2 + 1, n + first - length, floor(first * n / length - reach))
        high = min(n, last, ceil(last * n / length + reach))
        width = high - low + 1
        if width <= 0:
            return np.zeros((count, 0)), slice(0, 0)
        spoiled = self._log_choose(length - n, first - high, last - low)
        hits = _window(spoiled, 0, (count, width), (1, 1)) + self._log_choose(n, low, high)[::-1]
        hits -= self._log_choices[first : last + 1, None]
        np.exp(np.maximum(hits, -700.0, out=hits), out=hits)  # columns run from j = high down
        # With b of them repaired, m = n + r - (j + b).
        if self.alphabet == 2:
            most, least = 2 * high, 2 * low
        else:
            spread, mean = sqrt(_LOG_CUT_OFF / 2 * high), self.alphabet / (self.alphabet - 1)
            most = min(2 * high, ceil(high * mean + spread))
            least = min(most, max(low, first + 1, floor(low * mean - spread)))
        span = most - least + 1
        table = np.zeros((count, span + count - 1))
        sheared = _window(table, 0, (count, span), (span + count, 1))
        if self.alphabet == 2:
            sheared[:, ::2] = hits
        else:
            drops = self._drops[low : high + 1, least : most + 1]
            sheared[:] = (np.ascontiguousarray(hits[:, ::-1]) @ drops)[:, ::-1]
        nearest = n + first - most
        start = max(nearest, 0)
        stop = max(start, min(n, nearest + table.shape[1]))
        return table[:, start - nearest : stop - nearest], slice(start, stop)


def best_of_improving(table: Floats, offspring: int) -> Floats:
    """Rows of chances of improving, for one child, turned into those for the best of several."""
    if offspring == 1:
        return table
    rest = np.maximum(1 - table.sum(axis=-1, keepdims=True), 0)
    return laws.best_of(np.concatenate([table, rest], axis=-1), offspring)[..., :-1]
