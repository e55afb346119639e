"""Mutation as a change of distance to the optimum (Section 2).

A parent at distance n has r of its letters changed, and the mutant is at distance m.
Arguments broadcast as in ``scipy.stats``, and m is the last axis of a law.
A rate is the chance that a letter *changes*: at rate 1 every letter does.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlog1py, xlogy

from . import _checks
from ._numerics import laws, mutation_laws
from ._numerics.effects import Effects, split_law
from ._progress import track
from ._types import Counts, Floats, Reals, Setting
from .space import HammingSpace, _dimensions, _distances

__all__ = [
    "best_radius",
    "best_rate",
    "effects",
    "logpmf",
    "matrix",
    "max_variance_radius",
    "mean",
    "optimum_probability",
    "pmf",
    "rate_pmf",
    "step_radius",
    "step_rate",
    "variance",
]

_MAX_MIXED_LAWS = 5_000_000


def pmf(space: HammingSpace, n: ArrayLike, r: ArrayLike) -> Floats:
    """Theorem 1: P(m | n, r).

    The number j of wrong letters hit is hypergeometric, and each is repaired with chance
    1/(α - 1), so m = n + (r - j) - Bin(j, 1/(α - 1)). Only positive terms are added, which keeps
    the tails accurate. The smaller of n and r may be at most 10,000.

    >>> pmf(HammingSpace(5, 3), n=3, r=3)
    array([0.0125, 0.0375, 0.1875, 0.3125, 0.3   , 0.15  ])
    """
    return mutation_laws.by_radius(*_dimensions(space), *_distances(space, n=n, r=r))


def logpmf(space: HammingSpace, n: ArrayLike, r: ArrayLike) -> Floats:
    """log P(m | n, r): finite where :func:`pmf` underflows, and -inf only where m is impossible.

    >>> print(logpmf(HammingSpace(1000, 22), n=500, r=500)[0].round(2))
    -2211.73
    """
    return mutation_laws.log_by_radius(*_dimensions(space), *_distances(space, n=n, r=r))


def rate_pmf(space: HammingSpace, n: ArrayLike, rate: ArrayLike) -> Floats:
    """Example 2: P(m | n) under point mutation, as Bin(n, 1 - rate/(α - 1)) + Bin(l - n, rate).

    >>> rate_pmf(HammingSpace(2, 2), n=0, rate=0.1)
    array([0.81, 0.18, 0.01])
    """
    length, alphabet = _dimensions(space)
    n, rate = _checks.broadcast(
        n=_checks.integers("n", n, length), rate=_checks.probabilities("rate", rate)
    )
    _checks.laws_asked(n.size, length)
    result = np.empty((*n.shape, length + 1))
    for index in np.ndindex(n.shape):
        result[index] = mutation_laws.by_rate(length, alphabet, n.item(index), rate.item(index))
    return result


def mean(space: HammingSpace, n: ArrayLike, r: ArrayLike) -> Reals:
    """Proposition 1: the expected distance, n + (1 - n / equator) r."""
    n, r = _distances(space, n=n, r=r)
    right, wrong = (space.length - n).astype(float), n.astype(float)
    still_wrong = space.length - r + r * ((space.alphabet - 2) / (space.alphabet - 1))
    return (wrong * still_wrong + right * r) / space.length


def variance(space: HammingSpace, n: ArrayLike, r: ArrayLike) -> Reals:
    """Proposition 1: the variance of the distance, equation (14)."""
    n, r = _distances(space, n=n, r=r)
    length, alphabet = float(space.length), float(space.alphabet)
    # At length 1 the paper's quotient is 0 / 0, and the term it belongs to vanishes.
    choice = (length - n) * (length - r) * alphabet**2 / (length * max(length - 1, 1))
    return (alphabet - 2 + choice) / (alphabet - 1) ** 2 * n * r / length


def effects(
    space: HammingSpace,
    n: ArrayLike,
    *,
    rate: ArrayLike | None = None,
    radius: ArrayLike | None = None,
) -> Effects:
    """The chances that m < n, m = n and m > n, as ``beneficial``, ``neutral``, ``deleterious``.

    >>> print(effects(HammingSpace(40, 4), n=12, radius=1).beneficial.round(6))
    0.1
    """
    name, value = _checks.exactly_one(rate=rate, radius=radius)
    return split_law((rate_pmf if name == "rate" else pmf)(space, n, value), n)


def max_variance_radius(space: HammingSpace, n: ArrayLike) -> Counts:
    """The radius, from 0 to l, at which the distance varies most. A tie goes to the larger.

    It is the integer nearest to the stationary point of Section 2.3, or l if that lies beyond.
    """
    [n] = _distances(space, n=n)
    length, alphabet = float(space.length), float(space.alphabet)
    shift = length * (length - 1) * (alphabet - 2) / (alphabet**2 * np.maximum(length - n, 1))
    nearest = np.floor((length + shift + 1) / 2)
    return np.where(n == length, length, np.minimum(nearest, length)).astype(np.int64)[()]


def step_rate(space: HammingSpace, n: ArrayLike) -> Reals:
    """The rate of least expected distance: 0 inside the equator, 1 - 1/α on it, 1 beyond."""
    [n] = _distances(space, n=n)
    return np.heaviside(n - space.equator, 1 - 1 / space.alphabet)


def step_radius(space: HammingSpace, n: ArrayLike) -> Counts:
    """Proposition 2: the radius of least expected distance, 0 inside the equator and l beyond.

    On the equator every radius does as well, and the equator's own is returned.
    """
    return np.rint(step_rate(space, n) * space.length).astype(np.int64)


@np.errstate(under="ignore")
def optimum_probability(
    space: HammingSpace,
    n: ArrayLike,
    *,
    rate: ArrayLike | None = None,
    radius: ArrayLike | None = None,
) -> Reals:
    """Proposition 3: the chance that one mutation lands on the optimum.

    A radius must equal n, and then succeeds once in ``space.sphere_size(n)``. A rate succeeds
    with chance (rate / (α - 1))^n (1 - rate)^(l - n).

    >>> print(optimum_probability(HammingSpace(5, 3), n=3, radius=3).round(6))
    0.0125
    """
    length, alphabet = _dimensions(space)
    name, value = _checks.exactly_one(rate=rate, radius=radius)
    n, value = _checks.broadcast(
        n=_checks.integers("n", n, length), **{name: _checks.strength(name, value, length)}
    )
    if name == "rate":
        right_positions = xlogy(n, value) + xlog1py(length - n, -value)
    else:
        right_positions = np.where(value == n, np.minimum(-laws.log_choose(length, n), 0), -np.inf)
    return np.exp(right_positions - n * np.log(alphabet - 1.0))


def best_radius(space: HammingSpace, n: ArrayLike) -> Counts:
    """The radius most likely to land on the optimum in one step: n."""
    return _distances(space, n=n)[0][()]


def best_rate(space: HammingSpace, n: ArrayLike) -> Reals:
    """The rate most likely to land on the optimum in one step: n / l, equation (15)."""
    return _distances(space, n=n)[0] / space.length


def matrix(
    space: HammingSpace,
    *,
    rate: Setting | None = None,
    radius: Setting | None = None,
    radius_law: Setting | None = None,
) -> Floats:
    """The operator M of equation (6): ``M[m, n]`` is P(m | n).

    It acts on **columns**, ``p_next = M @ p``; most Markov chain libraries use rows.
    Give exactly one of ``rate``, ``radius`` and ``radius_law``. A rate or radius is a number,
    an array indexed by n, or a function of n. A law of the radius is a vector P(r), a matrix
    P(r | n) indexed [r, n], or a function from n to a vector. The length may be at most 20,000.

    >>> matrix(HammingSpace(2, 2), radius=1)
    array([[0. , 0.5, 0. ],
           [1. , 0. , 1. ],
           [0. , 0.5, 0. ]])
    """
    length, alphabet = _dimensions(space)
    name, value = _checks.exactly_one(rate=rate, radius=radius, radius_law=radius_law)
    _checks.limit("the length for a dense matrix", length, _checks.MAX_MATRIX_LENGTH)
    if name == "radius_law":
        return _mix_radii(space, _checks.radius_law(value, length))
    values = _checks.setting(name, value, length, space.distances)
    if name == "rate":
        return mutation_laws.rate_matrix(length, alphabet, values)
    return mutation_laws.by_radius(length, alphabet, space.distances, values).T


def _mix_radii(space: HammingSpace, law: Floats) -> Floats:
    """Equation (7), over the radii that can occur."""
    _checks.limit("the number of (r, n) in radius_law", int(np.count_nonzero(law)), _MAX_MIXED_LAWS)
    result = np.empty(law.shape)
    for n in track(range(space.length + 1), "mutation"):
        radii = np.flatnonzero(law[:, n])
        result[:, n] = law[radii, n] @ pmf(space, n, radii) / law[:, n].sum()
    return result
