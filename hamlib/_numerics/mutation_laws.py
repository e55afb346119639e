"""The law of a mutant's distance, for vectors of parents' distances and radii or rates."""

import numpy as np

from .._checks import laws_asked, limit
from .._types import Floats, Ints
from . import laws

MAX_HITS = 10_000
_LEAST_RATE = 1e-300  # below it the recurrence overflows


def _refuse_oversize(length: int, n: Ints, r: Ints) -> None:
    laws_asked(n.size, length)
    limit("the smaller of distance and radius", int(np.minimum(n, r).max(initial=0)), MAX_HITS)


def drops(alphabet: int, hits: Ints) -> Floats:
    """[i, i + b]: the chance that b of ``hits[i]`` mutated wrong letters become right.

    ``hits`` are consecutive, so a column gathers the outcomes with the same j + b.
    """
    table = np.zeros((hits.size, hits.size + hits[-1]))
    for rows in laws.chunks(hits.size, hits[-1], 2**15):  # small enough to stay in the cache
        block = laws.shear(laws.binomial(hits[rows], 1.0, alphabet - 2.0, hits[rows][-1] + 1))
        table[rows, rows.start : rows.start + block.shape[1]] = block
    return table


def by_radius(length: int, alphabet: int, n: Ints, r: Ints) -> Floats:
    """Rows of P(m | n, r), from m = n + r - j - b: j wrong letters are hit and b repaired."""
    _refuse_oversize(length, n, r)
    shape, n, r = n.shape, n.ravel(), r.ravel()
    result = np.zeros((n.size, length + 1))
    for rows in laws.chunks(n.size, length + 1, 2**18):
        wrong, radius = n[rows, None], r[rows, None]
        j = np.arange(max(0, (wrong + radius).min() - length), np.minimum(wrong, radius).max() + 1)
        i = j[:-1].astype(float)
        up = np.maximum(wrong - i, 0) * (radius - i)
        hits = laws.from_ratios(laws.ratio(up, (i + 1) * (length - wrong - radius + i + 1)))
        span = laws.nonzero_span(hits)
        drop = hits[:, span] @ drops(alphabet, j[span])  # column 0 is j + b = j[0]
        nearest = n[rows] + r[rows] - j[span.start] - (drop.shape[1] - 1)
        laws.place(result[rows], np.minimum(drop[:, ::-1], 1.0), nearest)
    return result.reshape(*shape, length + 1)


def log_by_radius(length: int, alphabet: int, n: Ints, r: Ints) -> Floats:
    """Rows of log P(m | n, r). A term of Lemma 2 factors over r+, r- and their sum."""
    _refuse_oversize(length, n, r)
    result = np.full((n.size, length + 1), -np.inf)
    for row, (wrong, radius) in enumerate(zip(n.ravel().tolist(), r.ravel().tolist(), strict=True)):
        forced = max(0, radius - wrong)  # right letters that must be hit
        a = np.arange(min(wrong, radius), dtype=float)[None]
        b = np.arange(forced, min(length - wrong, radius), dtype=float)[None]
        total = forced + np.arange(a.size + b.size, dtype=float)[None]
        change = laws.log_net_change(
            laws.log_weights(1.0, a + 1),
            laws.log_weights(
                (length - wrong - b) * (alphabet - 1.0), (b + 1) * (wrong - radius + b + 1)
            ),
            laws.log_weights(radius - total, alphabet - 2.0),
        )
        laws.place(result[row : row + 1], change, np.array([wrong + forced - a.size]))
    return result.reshape(*n.shape, length + 1)


def by_rate(length: int, alphabet: int, n: int, rate: float) -> Floats:
    """P(m | n) under point mutation: wrong letters that stay wrong, plus right ones that change."""
    repair = rate / (alphabet - 1)
    staying = laws.binomial(n, 1 - repair, repair, n + 1)
    spoiled = laws.binomial(length - n, rate, 1 - rate, length - n + 1)
    first, second = laws.nonzero_span(staying), laws.nonzero_span(spoiled)
    law = np.zeros(length + 1)
    law[first.start + second.start : first.stop + second.stop - 1] = np.convolve(
        staying[first], spoiled[second]
    )
    return law


def rate_matrix(length: int, alphabet: int, rates: Floats) -> Floats:
    """[m, n]: ``by_rate`` for every n at once, in O(length) for each."""
    regular = (rates > _LEAST_RATE * alphabet) & (rates < 1)
    matrix = _by_recurrence(length, alphabet, np.where(regular, rates, 0.5))
    for column in np.flatnonzero(~regular).tolist():
        matrix[:, column] = by_rate(length, alphabet, column, rates[column])
    return matrix


@np.errstate(all="ignore")
def _by_recurrence(length: int, alphabet: int, rates: Floats) -> Floats:
    """All columns together, one row at a time, for rates strictly between 0 and 1.

    Up to a geometric factor, P(m | n) is the coefficient g[m] of (1 + z/s)^n (1 + s z)^(l-n), and
    (m+1) g[m+1] = c[m] g[m] + (l-m+1) g[m-1], with c[m] = (n-m)/s + (l-n-m) s.
    Running this upward while c >= 0 and downward while c < 0 adds only positive numbers.
    The ratios that it gives are multiplied outward from each mode as in ``laws.from_ratios``,
    but in place and along rows, which takes half the time on a large matrix.
    """
    repair = rates / (alphabet - 1)
    wrong_odds, right_odds = np.sqrt((1 - repair) / repair), np.sqrt(rates / (1 - rates))
    s, scale = right_odds / wrong_odds, right_odds * wrong_odds
    inverse_s, offsets = 1 / s, np.arange(-length, length + 1.0)
    reversed_offsets = offsets[::-1].copy()

    def c(m: int) -> Floats:
        n_minus_m = offsets[length - m : 2 * length + 1 - m]
        return n_minus_m * inverse_s + reversed_offsets[m : m + length + 1] * s

    matrix = np.empty((length + 1, length + 1))
    step = np.zeros(length + 1)
    for m in range(length, 0, -1):  # row m gets P(m) / P(m - 1)
        step = (length - m + 1) / ((m + 1) * step - c(m))
        np.multiply(step, scale, out=matrix[m])
    step, product = np.full(length + 1, np.inf), np.ones(length + 1)
    for m, row in enumerate(matrix[1:]):  # past the mode, ratios become probabilities
        coefficient = c(m)
        step = (coefficient + (length - m + 1) / step) * (1 / (m + 1))
        np.copyto(row, step * scale, where=coefficient > 0)
        ratio = np.minimum(row, 1.0)
        row *= product
        product *= ratio
    matrix[0], product, total = 1.0, np.ones(length + 1), np.zeros(length + 1)
    for row in matrix[::-1]:  # before the mode too
        ratio = np.maximum(row, 1.0)
        np.multiply(np.minimum(row, 1.0), product, out=row)
        product /= ratio
        total += row
    for row in matrix:
        row /= total
        laws.flush(row)
    return matrix
