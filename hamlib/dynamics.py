"""Many generations: the process p(t) = (MRS)^t p(0) of Section 4.

Matrices act on **columns**, ``p_next = M @ p``; most Markov chain libraries use rows.
"""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from . import _checks
from ._numerics import elimination
from ._progress import track
from ._types import Floats

__all__ = ["evolve", "hitting_time_pmf", "hitting_times", "stationary"]

_Step: TypeAlias = ArrayLike | Callable[[Floats], ArrayLike]


def _as_function(step: _Step, name: str, size: int) -> Callable[[Floats], Floats]:
    if callable(step):
        return lambda p: _checks.distribution(f"the result of {name}", step(p.copy()), size)
    return _checks.stochastic(name, step, size).dot


def evolve(
    p0: ArrayLike, steps: Iterable[_Step], generations: int, *, progress: bool = True
) -> Floats:
    """The law of distance in generations 0 to ``generations``, one in each row.

    ``steps`` are matrices and functions ``p -> p``, applied in the order listed, so the paper's
    MRS is ``[S, R, M]``. Each generation is rescaled to mass 1, because random mating would
    otherwise double the rounding error every time. A long run shows a progress bar.

    >>> evolve([0, 1], [np.array([[1, 0.5], [0, 0.5]])], generations=2)
    array([[0.  , 1.  ],
           [0.5 , 0.5 ],
           [0.75, 0.25]])
    """
    p = _checks.distribution("p0", p0)
    generations = _checks.integer("generations", generations)
    _checks.limit("generations times distances", (generations + 1) * p.size, _checks.MAX_ENTRIES)
    if not isinstance(steps, Iterable) or (isinstance(steps, np.ndarray) and steps.ndim < 3):
        raise TypeError(
            f"steps must be a list of matrices and functions, such as [M], got a single "
            f"{type(steps).__name__}"
        )
    functions = [_as_function(step, f"steps[{i}]", p.size) for i, step in enumerate(steps)]
    history = np.empty((generations + 1, p.size))
    history[0] = p
    for generation in track(range(1, generations + 1), "generations", progress):
        for function in functions:
            p = function(p)
        p = history[generation] = p / p.sum()
    return history


def hitting_times(matrix: ArrayLike) -> Floats:
    """The expected number of steps until the distance is first 0, from each distance.

    It is infinite where the optimum may never be reached, and where the time is beyond the range
    of floats (1e308). States are eliminated without subtraction (Grassmann, Taksar and Heyman,
    1985), so times of 1e18 and more keep their digits, where a linear solve loses them all.

    >>> hitting_times([[1, 0.25, 0], [0, 0.75, 0], [0, 0, 1]])
    array([ 0.,  4., inf])
    """
    return elimination.hitting_times(_checks.stochastic("matrix", matrix))


def hitting_time_pmf(matrix: ArrayLike, p0: ArrayLike, generations: int) -> Floats:
    """The chance that the distance is first 0 in generation t, for t up to ``generations``.

    The mass missing from the result is the chance of taking longer.

    >>> hitting_time_pmf([[1, 0.5], [0, 0.5]], p0=[0, 1], generations=3)
    array([0.   , 0.5  , 0.25 , 0.125])
    """
    matrix = _checks.stochastic("matrix", matrix)
    searching = _checks.distribution("p0", p0, len(matrix))
    generations = _checks.integer("generations", generations, 0, _checks.MAX_ENTRIES)
    law = np.empty(generations + 1)
    for generation in track(range(generations + 1), "generations"):
        law[generation], searching[0] = searching[0], 0.0
        searching = matrix @ searching
    return law


def stationary(matrix: ArrayLike) -> Floats:
    """The one law p with ``matrix @ p == p``, accurate in every entry.

    A chain with several such laws raises ``ValueError``.

    >>> stationary([[0.9, 0.3], [0.1, 0.7]])
    array([0.75, 0.25])
    """
    matrix = _checks.stochastic("matrix", matrix)
    possible = matrix > 0
    _, classes = connected_components(csr_array(np.atleast_2d(possible)), connection="strong")
    escapes = (possible & (classes[:, None] != classes)).any(axis=0)
    closed = np.setdiff1d(classes, classes[escapes])
    if closed.size > 1:
        first, second = sorted(int(np.argmax(classes == label)) for label in closed)[:2]
        raise ValueError(
            f"matrix has several stationary laws: it has {closed.size} closed classes of "
            f"distances, and {first} and {second} never reach each other; use evolve instead"
        )
    recurrent = np.flatnonzero(classes == closed[0])
    law = np.zeros(len(matrix))
    law[recurrent] = elimination.stationary(matrix[np.ix_(recurrent, recurrent)])
    return law
