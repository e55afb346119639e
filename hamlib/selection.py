"""Selection in an infinite population, where nearer to the optimum is fitter (Section 4)."""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._numerics import laws
from ._types import Floats, Setting

__all__ = ["elitist", "proportional", "tournament", "truncation"]


def proportional(p: ArrayLike, fitness: Setting) -> Floats:
    """The paper's diagonal S, renormalised: p(n) f(n) divided by the mean fitness.

    ``fitness`` is an array indexed by distance, or a function of it, and is not negative.

    >>> proportional([0.5, 0.5], fitness=[3, 1])
    array([0.75, 0.25])
    """
    p = _checks.distribution("p", p)
    weights = np.where(p > 0, _checks.fitness(fitness, p.size), 0.0)
    if not weights.any():
        raise ValueError("fitness must be positive at some distance where p is, got 0 at all")
    # The fittest is scaled up, not to 1, so that a far less fit majority does not underflow.
    selected = p * np.ldexp(weights, 900 - np.frexp(weights.max())[1])
    return selected / selected.sum()


def tournament(p: ArrayLike, size: int = 2) -> Floats:
    """The law of the nearest of ``size`` strings drawn from ``p``.

    It is P(≥ n)^size - P(> n)^size, evaluated without the subtraction, so a rare optimum counts.

    >>> tournament([1e-30, 0.5, 0.5])
    array([2.0e-30, 7.5e-01, 2.5e-01])
    """
    return laws.best_of(_checks.distribution("p", p), _checks.integer("size", size, 1))


def truncation(p: ArrayLike, fraction: float = 0.5) -> Floats:
    """Keep the nearest ``fraction`` of the population. The sphere at the cut is kept in part.

    >>> truncation([0.1, 0.6, 0.3], fraction=0.5)
    array([0.2, 0.8, 0. ])
    """
    p, fraction = _checks.distribution("p", p), _checks.share("fraction", fraction)
    if fraction == 1:  # the running sum would round away the far tail
        return p
    nearer = np.concatenate([[0.0], np.cumsum(p[:-1])])
    kept: Floats = np.clip(fraction - nearer, 0, p)
    return kept / kept.sum()


def elitist(matrix: ArrayLike, offspring: int = 1) -> Floats:
    """The (1+λ) rule: draw ``offspring`` children by ``matrix``, and keep the best of the family.

    Both matrices act on **columns**. The result is triangular, since distance never grows.

    >>> elitist([[0.5, 0.1], [0.5, 0.9]], offspring=2)
    array([[1.  , 0.19],
           [0.  , 0.81]])
    """
    matrix = _checks.stochastic("matrix", matrix)
    offspring = _checks.integer("offspring", offspring, 1)
    m = np.arange(len(matrix))
    result = np.empty_like(matrix)
    for columns in laws.chunks(m.size, m.size):
        children, n = matrix[:, columns].T, m[columns, None]
        no_better = np.minimum(children.sum(axis=1, where=m >= n, keepdims=True), 1.0)
        capped = np.where(m < n, children, (m == n) * no_better)
        result[:, columns] = laws.best_of(capped, offspring).T
    result[0, 0] = 1.0
    return result
