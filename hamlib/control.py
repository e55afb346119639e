"""How hard to mutate at each distance, and how long the search then takes.

Times count generations of the elitist (1+λ) rule, in which λ = ``offspring`` mutants are drawn
and the best of them and their parent survives. Lengths up to 20,000 are accepted, and a long
computation shows a progress bar.
"""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _checks, dynamics, mutation, selection
from ._numerics.rate_search import RateSearch, maximise
from ._numerics.sweep import Sweep
from ._progress import track
from ._types import Floats, Setting
from .space import HammingSpace, _dimensions

__all__ = [
    "Policy",
    "Schedule",
    "best_constant_rate",
    "evaluate",
    "fastest",
    "finite_horizon",
    "max_drift",
]

_MAX_HORIZON_LENGTH = 500
_MAX_FACTOR = 10**6  # with more offspring or letters, the sweep's cut-off would start to matter


@dataclass(frozen=True, eq=False)
class Policy:
    """A radius or rate for each distance, with the time it takes."""

    parameter: str
    """Either ``"radius"`` or ``"rate"``."""
    values: NDArray[Any] = field(repr=False)
    """The radius or rate, indexed by distance."""
    times: Floats = field(repr=False)
    """The expected generations to the optimum, indexed by distance."""
    expected_time: float
    """The expected generations from a uniform start."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """Rates for a fixed number T of generations without selection."""

    rates: Floats
    """The rate to use in generation t at distance n, indexed [t, n] for t from 0 to T - 1."""
    distances: Floats
    """The expected final distance from n with t generations gone, indexed [t, n] for t up to T."""


def _policy(space: HammingSpace, parameter: str, values: NDArray[Any], times: Floats) -> Policy:
    # Every distance is a possible start, even one whose chance underflows.
    expected = np.inf if np.isinf(times).any() else float(space.uniform() @ times)
    return Policy(
        parameter, values.astype(int if parameter == "radius" else float), times, expected
    )


def _sweep(
    space: HammingSpace, parameter: str, offspring: int, by_drift: bool, progress: bool
) -> Policy:
    length, alphabet = _dimensions(space)
    _checks.choice("parameter", parameter, ("radius", "rate"))
    offspring = _checks.integer("offspring", offspring, 1, _MAX_FACTOR)
    _checks.limit("the length for an optimal policy", length, _checks.MAX_MATRIX_LENGTH)
    _checks.limit("the alphabet for an optimal policy", alphabet, _MAX_FACTOR)
    values, times = Sweep(length, alphabet, offspring, by_drift).run(parameter, progress)
    return _policy(space, parameter, values, times)


def fastest(
    space: HammingSpace, parameter: str = "radius", offspring: int = 1, *, progress: bool = True
) -> Policy:
    """The ``"radius"`` or ``"rate"`` at each distance that minimises the expected time.

    Distance never grows, so the best choice at n depends only on the times below n. Every radius
    is tried unless a Chernoff bound excludes it, and a tie goes to the larger. Rates are searched
    over all of [0, 1].

    >>> policy = fastest(HammingSpace(3, 2), "radius")
    >>> policy.values, round(policy.expected_time, 6)
    (array([0, 1, 2, 3]), 2.375)
    """
    return _sweep(space, parameter, offspring, False, progress)


def max_drift(
    space: HammingSpace, parameter: str = "radius", offspring: int = 1, *, progress: bool = True
) -> Policy:
    """The ``"radius"`` or ``"rate"`` with the greatest expected gain in one generation.

    A tie goes to the larger radius. This is nearly, but not quite, as fast as :func:`fastest`.
    """
    return _sweep(space, parameter, offspring, True, progress)


def evaluate(
    space: HammingSpace,
    *,
    rate: Setting | None = None,
    radius: Setting | None = None,
    offspring: int = 1,
) -> Policy:
    """The times of your own rate or radius: a number, an array indexed by n, or a function of n.

    They are infinite from where the optimum may never be reached.

    >>> evaluate(HammingSpace(2, 2), radius=1).times
    array([0., 2., 3.])
    """
    length, _ = _dimensions(space)
    name, value = _checks.exactly_one(rate=rate, radius=radius)
    offspring = _checks.integer("offspring", offspring, 1)
    _checks.limit("the length for a dense matrix", length, _checks.MAX_MATRIX_LENGTH)
    values = _checks.setting(name, value, length, space.distances)
    step = selection.elitist(mutation.matrix(space, **{name: values}), offspring)
    return _policy(space, name, values, dynamics.hitting_times(step))


def best_constant_rate(space: HammingSpace, offspring: int = 1, *, progress: bool = True) -> Policy:
    """The one rate, used at every distance, that minimises the time from a uniform start.

    Rates are tried at evenly spaced log-odds up to 1, and the best local optima refined.

    >>> print(best_constant_rate(HammingSpace(100, 2)).values[1].round(7))
    0.0117035
    """
    length, _ = _dimensions(space)
    _checks.limit("the length for a dense matrix", length, _checks.MAX_MATRIX_LENGTH)

    def policy(log_odds: float) -> Policy:
        return evaluate(space, rate=1 / (1 + np.exp(-log_odds)), offspring=offspring)

    def speed(log_odds: float) -> float:
        return 1 / policy(log_odds).expected_time

    grid = np.arange(-np.log(8 * length), np.log(8 * length), 0.4)
    speeds = np.array([speed(log_odds) for log_odds in track(grid, "rates", progress)])
    candidates = policy(maximise(speed, grid, speeds)), policy(np.inf)
    return min(candidates, key=lambda candidate: candidate.expected_time)


def finite_horizon(space: HammingSpace, generations: int, *, progress: bool = True) -> Schedule:
    """The rates that minimise the expected distance after ``generations`` without selection.

    It works backward from the last generation, whose rates are the step of Proposition 2. Where
    the rate makes no difference it is 1 - 1/α, as in the paper. The length may be at most 500.

    >>> finite_horizon(HammingSpace(4, 4), generations=1).rates
    array([[0.  , 0.  , 0.  , 0.75, 1.  ]])
    """
    length, alphabet = _dimensions(space)
    generations = _checks.integer("generations", generations, 1)
    _checks.limit("the length for a finite horizon", length, _MAX_HORIZON_LENGTH)
    _checks.limit("generations times length", generations * length, _checks.MAX_ENTRIES // 2)
    laws = mutation.pmf(space, space.distances[:, None], space.distances)
    search = RateSearch(length)
    rates, distances = np.zeros((generations, length + 1)), np.zeros((generations + 1, length + 1))
    distances[-1] = space.distances
    for t in track(range(generations - 1, -1, -1), "generations", progress):
        for n, by_radius in enumerate(laws @ distances[t + 1]):
            if np.ptp(by_radius) <= 1e-12 * by_radius.max():
                rates[t, n] = 1 - 1 / alphabet
            elif by_radius.argmin() in (0, length):  # no mixture beats its best part
                rates[t, n] = by_radius.argmin() / length
            else:
                rates[t, n] = search.best(partial(np.inner, -by_radius))
            distances[t, n] = search.radius_law(rates[t, n]) @ by_radius
    return Schedule(rates, distances)
