"""State elimination after Grassmann, Taksar and Heyman (1985), which never subtracts."""

import numpy as np

from .._types import Bools, Floats

_BLOCK = 96


@np.errstate(under="ignore")
def eliminate(matrix: Floats) -> tuple[Floats, Floats]:
    """Remove the states from the last to state 1, sending their traffic where it goes next.

    Returns ``chain`` and ``leaving``, which describe each state k in the chain watched only on
    states 0 to k: ``leaving[k]`` is its chance of moving, ``chain[k, :k]`` the law of where to,
    and ``chain[:k, k]`` the chances of arriving. The chance of moving is a sum over destinations,
    never one minus the chance of staying.
    """
    chain = np.array(matrix.T, order="C")
    leaving = np.zeros(len(chain))
    for top in range(len(chain), 1, -_BLOCK):
        low = max(top - _BLOCK, 1)
        for k in range(top - 1, low - 1, -1):
            gone = slice(k + 1, top)
            chain[k, :k] += chain[k, gone] @ chain[gone, :k]
            chain[:k, k] += chain[:k, gone] @ chain[gone, k]
            leaving[k] = chain[k, :k].sum()
            if leaving[k]:
                chain[k, :k] /= leaving[k]
        arriving = chain[:low, low:top]
        if arriving.any():  # never, in a triangular chain
            chain[:low, :low] += arriving @ chain[low:top, :low]
    return chain, leaving


def _weighted_sum(chances: Floats, times: Floats) -> float:
    """A dot product in which an infinite time costs nothing if it has no chance."""
    possible = chances > 0
    return float(chances[possible] @ times[possible])


def _leading_to(matrix: Floats, targets: Bools) -> Bools:
    """The states from which a target can be reached before the chain stops at 0."""
    found, frontier = targets.copy(), targets
    while frontier.any():
        frontier = (matrix[frontier] > 0).any(axis=0) & ~found
        frontier[0] = False
        found |= frontier
    return found


@np.errstate(all="ignore")
def hitting_times(matrix: Floats) -> Floats:
    chain, leaving = eliminate(matrix)
    times = np.zeros(len(chain))
    for k in range(len(chain) - 1, 0, -1):  # the time from k until the chain is first below k
        times[k] = (1 + _weighted_sum(chain[k, k + 1 :], times[k + 1 :])) / leaving[k]
    for k in range(1, len(chain)):
        times[k] += _weighted_sum(chain[k, :k], times[:k])
    # A way into a trap can be too unlikely to survive the elimination, and still counts.
    times[_leading_to(matrix, ~_leading_to(matrix, np.arange(len(chain)) == 0))] = np.inf
    return times


@np.errstate(under="ignore")
def stationary(matrix: Floats) -> Floats:
    """The stationary law of an irreducible chain."""
    chain, leaving = eliminate(matrix)
    law = np.ones(len(chain))
    for k in range(1, len(chain)):
        inflow = law[:k] @ chain[:k, k]
        if inflow >= leaving[k]:  # shrink the others rather than let this one overflow
            law[:k] *= leaving[k] / inflow if inflow else 0.0
        else:
            law[k] = inflow / leaving[k]
    return law / law.sum()
