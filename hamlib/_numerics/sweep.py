"""Optimal policies under elitist selection: one sweep upward in the distance.

A choice at distance n is summarised by three sums over the improving outcomes m < n: of P(m),
of P(m) times the time still needed from m, and of P(m) (n - m).
"""

import numpy as np
from scipy.special import gammaln

from .._progress import track
from .._types import Floats
from .improvements import NEGLIGIBLE, Improvements, best_of_improving
from .rate_search import RateSearch

_NEIGHBOURS = 8


class Sweep:
    def __init__(self, length: int, alphabet: int, offspring: int, by_drift: bool) -> None:
        self._length, self._offspring, self._by_drift = length, offspring, by_drift
        self._improvements = Improvements(length, alphabet)
        self._tie = 32 * np.finfo(float).eps * (1 + gammaln(length + 1))  # the tables' rounding
        self._summands = np.zeros((3, length + 1))
        self._summands[0] = 1

    def run(self, parameter: str, progress: bool) -> tuple[Floats, Floats]:
        """The best radius or rate at each distance, and the expected time from there."""
        values, times = np.zeros(self._length + 1), self._summands[1]
        rates = RateSearch(self._length) if parameter == "rate" else None
        for n in track(range(1, self._length + 1), "distances", progress):
            self._summands[2, :n] += 1
            if rates is None:
                values[n], sums = self._best_radius(n, int(values[n - 1]))
            else:
                values[n], sums = self._best_rate(n, rates)
            times[n] = (1 + sums[1]) / sums[0]
        return values, times.copy()

    def _merit(self, sums: Floats) -> Floats:
        """The drift, or the reciprocal of the time, which unlike the time is always finite."""
        return sums[..., 2] if self._by_drift else sums[..., 0] / (1 + sums[..., 1])

    def _sums(self, n: int, radii: range, offspring: int) -> Floats:
        return np.concatenate(
            [
                best_of_improving(table, offspring) @ self._summands[:, m].T
                for table, m in self._improvements.tables(n, radii)
            ]
        )

    def _best_radius(self, n: int, previous: int) -> tuple[int, Floats]:
        """Try the radii near the last winner, then all that the bound cannot rule out."""
        radii = range(max(1, previous - _NEIGHBOURS), min(self._length, previous + _NEIGHBOURS) + 1)
        sums = self._sums(n, radii, self._offspring)
        merits = self._merit(sums)
        record = max(float(merits.max()), NEGLIGIBLE)
        # A rival must earn the record on average. λ children earn at most λ times what one does.
        worth = self._summands[2, :n] if self._by_drift else 1 - record * self._summands[1, :n]
        rivals = self._improvements.radii_reaching(n, worth, record / self._offspring)
        if rivals.start < radii.start or rivals.stop > radii.stop:
            radii, sums = rivals, self._sums(n, rivals, self._offspring)
            merits = self._merit(sums)
        winner = np.flatnonzero(merits >= merits.max() * (1 - self._tie))[-1]
        return radii[winner], sums[winner]

    def _best_rate(self, n: int, rates: RateSearch) -> tuple[float, Floats]:
        """A rate is a mixture of radii, of which only those that can improve at all count."""
        radii = self._improvements.radii_reaching(n, np.ones(n), NEGLIGIBLE / self._offspring)
        if self._offspring == 1:  # the sums are linear in the mixture, so take them first
            table, summands = self._sums(n, radii, 1), np.eye(3)
        else:
            table, summands, row = np.zeros((len(radii), n)), self._summands[:, :n].T, 0
            for block, m in self._improvements.tables(n, radii):
                table[row : row + len(block), m] = block
                row += len(block)

        def sums(law: Floats) -> Floats:
            mixed = law[..., radii.start : radii.stop] @ table
            return best_of_improving(mixed, self._offspring) @ summands

        rate = rates.best(lambda law: self._merit(sums(law)))
        return rate, sums(rates.radius_law(rate))
