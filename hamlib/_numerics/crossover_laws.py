"""The law of an offspring's distance, given its parents' distances and the radius.

Parents are classed by ``pairs`` = min(h+, h-). The other of the two is larger by |n - k|.
"""

from functools import lru_cache

import numpy as np

from .._checks import MAX_ENTRIES, laws_asked, limit
from .._types import Floats, Ints
from . import laws

MAX_CAPACITY = 10_000
_CACHE_SIZED = 2**18
_COUNTS_FIT_FLOATS = 1000  # C(1000, 500) is 3e299


def log_pairs(length: int, alphabet: int, n: Ints, k: Ints, h: Ints) -> Floats:
    """log P(pairs | n, k, h) along a new last axis: equation (27), by ratios of its terms."""
    near, far = np.minimum(n, k)[..., None], np.maximum(n, k)[..., None]
    spare = h[..., None] - (far - near)
    most = int(np.minimum(spare // 2, length - far).max(initial=0))
    limit("the number of classes of parents", n.size * (most + 1), MAX_ENTRIES)
    pairs = np.arange(most, dtype=float)
    h_zero = np.maximum(spare - 2 * pairs, 0)
    alike_and_wrong = near - pairs - h_zero
    return laws.log_normalise(
        laws.log_weights(
            h_zero * (h_zero - 1) * (alphabet - 1.0) * (length - far - pairs),
            (alphabet - 2.0) ** 2 * (pairs + 1) * (pairs + far - near + 1) * (alike_and_wrong + 1),
        )
    )


def log_change(length: int, h_plus: Ints, h_minus: Ints, r: Ints) -> Floats:
    """Rows of the log-law of m - n (Lemma 3). Column 0 is m - n = -max(h_plus)."""
    most_plus, most_minus = int(h_plus.max()), int(h_minus.max())
    width = most_plus + most_minus + 1
    lemma_3 = _by_counting if length <= _COUNTS_FIT_FLOATS else _by_ratios
    result = np.full((r.size, width), -np.inf)
    for rows in laws.chunks(r.size, (min(most_plus, most_minus) + 1) * width, _CACHE_SIZED):
        plus, minus = h_plus[rows], h_minus[rows]
        columns = slice(most_plus - plus.max(), most_plus + minus.max() + 1)
        result[rows, columns] = lemma_3(length, plus, minus, r[rows])
    return result


@lru_cache(maxsize=2)
def _pascal(length: int) -> Floats:
    """C(i, j) as floats, with a last column of zeros that stands for every j out of range."""
    table = np.zeros((length + 1, length + 2))
    table[:, 0] = 1
    for i in range(length):
        table[i + 1, 1:] = table[i, 1:] + table[i, :-1]
    return table


@np.errstate(divide="ignore")
def _by_counting(length: int, plus: Ints, minus: Ints, r: Ints) -> Floats:
    choose = _pascal(length)
    gain, loss = choose[plus, : plus.max() + 1], choose[minus, : minus.max() + 1]
    neutral = np.maximum(r[:, None] - np.arange(gain.shape[1] + loss.shape[1] - 1), -1)
    ways = laws.net_change(gain, loss, choose[(length - plus - minus)[:, None], neutral])
    return np.log(ways / choose[length, r, None])


def _by_ratios(length: int, plus: Ints, minus: Ints, r: Ints) -> Floats:
    a, b = np.arange(float(plus.max())), np.arange(float(minus.max()))
    neutral = r[:, None] - np.arange(float(a.size + b.size))
    return laws.log_net_change(
        laws.log_weights(plus[:, None] - a, a + 1),
        laws.log_weights(minus[:, None] - b, b + 1),
        laws.log_weights(neutral, (length - plus - minus)[:, None] - neutral + 1),
    )


def log_offspring(length: int, alphabet: int, n: Ints, k: Ints, h: Ints, r: Ints) -> Floats:
    """log P(m | n, k, h, r) along a new last axis: Lemma 3 averaged over the classes."""
    laws_asked(n.size, length)
    widest = int(h.max(initial=0))
    limit("h", widest, MAX_CAPACITY)
    shape, (n, k, h, r) = n.shape, (axis.ravel() for axis in (n, k, h, r))
    result = np.full((n.size, length + 1), -np.inf)
    for cases in laws.chunks(n.size, (widest + 1) ** 2):
        weights = log_pairs(length, alphabet, n[cases], k[cases], h[cases])
        case, pairs = np.nonzero(weights > -np.inf)
        lead = (n[cases] - k[cases])[case]
        h_plus, h_minus = pairs + np.maximum(lead, 0), pairs + np.maximum(-lead, 0)
        change = log_change(length, h_plus, h_minus, r[cases][case])
        terms = np.full((*weights.T.shape, change.shape[1]), -np.inf)
        terms[pairs, case] = change + weights[case, pairs, None]
        mixed = laws.log_normalise(laws.log_sum(terms, 0))
        laws.place(result[cases], mixed, n[cases] - h_plus.max())
    return result.reshape(*shape, length + 1)
