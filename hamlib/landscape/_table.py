"""A fitness landscape: sequences of one length, each with a value."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from string import ascii_uppercase

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, strings
from .._types import Floats, Ints, Letters, Seed
from ..space import HammingSpace
from . import _nearest

MAX_ROWS = 10_000_000
SEQUENCE = re.compile(r"[A-Za-z0-9*_-]+")


def _keys(codes: Letters) -> NDArray[np.bytes_]:
    """Each string as one sortable item. Adding 1 avoids the zero byte, which NumPy strips."""
    return np.ascontiguousarray(codes + 1, np.uint8).view(f"S{codes.shape[1]}").ravel()


class Landscape:
    """Sequences with fitness values, where higher is better. ``len`` counts the sequences.

    Make one with :func:`read`, :func:`from_sequences` or :func:`synthetic`.
    """

    space: HammingSpace
    """The space of all strings over ``letters``."""
    letters: str
    """The alphabet."""
    fitness: Floats
    """The values, in the order of ``sequences``."""

    def __init__(self, letters: str, codes: Letters, fitness: Floats) -> None:
        self.space, self.letters = HammingSpace(codes.shape[1], len(letters)), letters
        self.fitness, self._codes, self._keys = fitness, codes, _keys(codes)
        self.fitness.flags.writeable = False

    def __len__(self) -> int:
        return self.fitness.size

    def __repr__(self) -> str:
        optima, space = self.optima, self.space
        named = ", ".join(optima[:3]) + (f" and {len(optima) - 3:,} more" if optima[3:] else "")
        missing = f"{self.missing:,}" if self.missing < 10**15 else "nearly all others"
        return (
            f"Landscape of {len(self):,} sequences of length {space.length} over {self.letters}, "
            f"{missing} missing; best {named} at {self.fitness.max():.6g}"
        )

    def _spell(self, codes: Letters) -> list[str]:
        text = np.frombuffer(self.letters.encode(), np.uint8)[codes]
        return list(map(bytes.decode, text.view(f"S{self.space.length}").ravel().tolist()))

    @property
    def sequences(self) -> list[str]:
        """The sequences that have a value, in the order of the alphabet."""
        return self._spell(self._codes)

    @property
    def optima(self) -> list[str]:
        """The sequences that tie for the highest fitness."""
        return self._spell(self._codes[self.fitness == self.fitness.max()])

    @property
    def missing(self) -> int:
        """How many strings of the space have no value. They are never filled in."""
        return self.space.size - len(self)

    @cached_property
    def distances(self) -> Ints:
        """Each sequence's distance to the nearest optimum."""
        optimal = self.fitness == self.fitness.max()
        return _nearest.distances(self._codes, optimal, self.space.alphabet)

    def counts_by_distance(self) -> Ints:
        """The number of sequences at each distance, from 0 to the length."""
        return np.bincount(self.distances, minlength=self.space.length + 1)

    @np.errstate(invalid="ignore")
    def _average(self, values: Floats) -> Floats:
        return (
            np.bincount(self.distances, values, self.space.length + 1) / self.counts_by_distance()
        )

    def mean_fitness_by_distance(self) -> Floats:
        """The mean fitness at each distance, from 0 to the length; NaN where there is none."""
        return self._average(self.fitness)

    def std_fitness_by_distance(self) -> Floats:
        """The standard deviation of fitness at each distance."""
        deviations = self.fitness - self.mean_fitness_by_distance()[self.distances]
        return np.sqrt(self._average(deviations**2))

    def correlation(self) -> float:
        """Pearson's correlation of fitness and distance: -1 in the paper's model."""
        if not self.distances.any():
            raise ValueError("the correlation is undefined: every sequence has the same fitness")
        return float(np.corrcoef(self.fitness / np.abs(self.fitness).max(), self.distances)[0, 1])

    def _lookup(self, codes: Letters, default: float) -> Floats:
        keys = _keys(codes)
        index = np.minimum(np.searchsorted(self._keys, keys), len(self) - 1)
        return np.where(self._keys[index] == keys, self.fitness[index], default)


def _encode(
    sequences: Sequence[str], letters: str | None, where: Callable[[int], str]
) -> tuple[str, Letters]:
    lengths = Counter(map(len, sequences))
    length = lengths.most_common(1)[0][0]
    joined = "".join(sequences)
    if len(lengths) > 1 or not SEQUENCE.fullmatch(joined):
        for row, text in enumerate(sequences):
            if not SEQUENCE.fullmatch(text):
                raise ValueError(
                    f"{where(row)}: a sequence is made of A-Z, 0-9, '*', '_' and '-', got {text!r}"
                )
        if joined.isdigit():  # lost zeros make the short ones the odd ones, however many
            length = max(lengths)
        row = next(row for row, text in enumerate(sequences) if len(text) != length)
        raise ValueError(
            f"{where(row)}: sequences must have equal lengths, but {sequences[row]!r} has length "
            f"{len(sequences[row])} and others have {length}"
            + ("; did a spreadsheet drop leading zeros?" if joined.isdigit() else "")
        )
    text_bytes = np.frombuffer(joined.upper().encode(), np.uint8)
    if letters is None:
        seen = np.zeros(128, bool)
        seen[text_bytes] = True
        letters = "".join(map(chr, np.flatnonzero(seen)))
        if len(letters) == 1:
            raise ValueError(f"only the letter {letters} occurs: pass the alphabet as letters=")
    valid = isinstance(letters, str) and SEQUENCE.fullmatch(letters)
    if not valid or not len(set(letters.upper())) == len(letters) >= 2:
        raise ValueError(f"letters must be two or more distinct ones, as 'ACGT', got {letters!r}")
    letters = letters.upper()
    code_of = np.full(128, 255, np.uint8)
    code_of[list(letters.encode())] = np.arange(len(letters))
    codes = code_of[text_bytes].reshape(-1, length)
    if codes.max() == 255:
        row = int(np.argmax(codes.max(axis=1)))
        raise ValueError(f"{where(row)}: {sequences[row]!r} is not spelled from {letters!r}")
    return letters, codes


def build(
    sequences: Sequence[str], fitness: Floats, letters: str | None, where: Callable[[int], str]
) -> Landscape:
    """A landscape from rows in any order. ``where`` names a row in a message."""
    if np.isinf(fitness).any():
        raise ValueError(f"{where(int(np.argmax(np.isinf(fitness))))}: fitness must be finite")
    rows = np.flatnonzero(~np.isnan(fitness))
    if not rows.size:
        raise ValueError("no sequence has a fitness value")
    if rows.size < len(sequences):
        sequences = [sequences[row] for row in rows.tolist()]
    letters, codes = _encode(sequences, letters, lambda row: where(rows[row]))
    _, first, group = np.unique(_keys(codes), return_index=True, return_inverse=True)
    values = fitness[rows]
    conflicts = np.flatnonzero(values != values[first][group])
    if conflicts.size:
        row, earlier = int(conflicts[0]), int(first[group[conflicts[0]]])
        raise ValueError(
            f"{where(rows[row])}: conflicting duplicate: {sequences[row]!r} has fitness "
            f"{values[row]}, but {values[earlier]} at {where(rows[earlier])}"
        )
    return Landscape(letters, codes[first], values[first])


def warn_of_blanks(fitness: Floats, where: Callable[[int], str]) -> None:
    blank = np.flatnonzero(np.isnan(fitness))
    if blank.size:
        rows = "1 row" if blank.size == 1 else f"{blank.size} rows"
        warnings.warn(
            f"skipped {rows} with no fitness value, first at {where(blank[0])}", stacklevel=3
        )


def from_sequences(
    sequences: Iterable[str], fitness: ArrayLike, *, letters: str | None = None
) -> Landscape:
    """A landscape from text and numbers in memory.

    Case is ignored, and NaN, None or a masked value is skipped with a warning.
    The alphabet is the letters that occur, unless you give ``letters``.

    >>> from_sequences(["AA", "AC", "CC"], [3, 2, 0.5])
    Landscape of 3 sequences of length 2 over AC, 1 missing; best AA at 3
    """
    listed = list(sequences)
    _checks.limit("the number of rows", len(listed), MAX_ROWS)
    if isinstance(sequences, str) or not all(isinstance(text, str) for text in listed):
        raise TypeError(
            "sequences must be a list of text, such as ['ACG', 'ACT'] or ['001', '011']"
        )
    try:
        values: Floats = np.ma.filled(np.ma.asarray(fitness, float), np.nan).copy()
    except (TypeError, ValueError) as error:
        raise TypeError(f"fitness must be a list of numbers: {error}") from None
    if values.shape != (len(listed),):
        raise ValueError(f"fitness must have {len(listed)} values, got shape {values.shape}")
    table = build([text.strip() for text in listed], values, letters, "index {}".format)
    warn_of_blanks(values, "index {}".format)
    return table


def synthetic(space: HammingSpace, ruggedness: float, rng: Seed = None) -> Landscape:
    """A generated landscape: minus the distance to AA...A, plus normal noise for each string.

    ``ruggedness`` is the standard deviation of the noise. At 0 this is the paper's model, and
    with more noise the optimum can move. The space must be small enough to list.
    """
    codes = np.ascontiguousarray(strings.all_strings(space))
    _checks.limit("the alphabet of a synthetic landscape", space.alphabet, len(ascii_uppercase))
    noise = _checks.reals("ruggedness", ruggedness, 1e100, "a number from 0 to 1e100").item()
    fitness = noise * _checks.generator(rng).normal(size=len(codes)) - np.sum(codes != 0, axis=1)
    return Landscape(ascii_uppercase[: space.alphabet], codes, fitness + 0.0)
