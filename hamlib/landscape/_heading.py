"""Where a table's titles and header end, and its data begin."""

import re
from collections import Counter
from collections.abc import Sequence

from ._columns import FITNESS_NAMES, SEQUENCE_NAME, Row, cell, columns, key
from ._table import SEQUENCE
from ._text import is_blank, is_number

_SUMMARY = {"mean", "median", "average", "total", "sum"}


def _style(word: str) -> str:
    if word.isdigit():
        return "digits"
    if re.search(r"\d", word):
        return "letters and digits"
    return "capitalised" if len(word) > 2 and word.istitle() else "letters"


class Heading:
    """Judges rows by how they compare with a sample's records: its rows that hold a number."""

    def __init__(self, sample: Sequence[Row]) -> None:
        records = [row for row in sample if len(row[1]) > 1 and any(map(is_number, row[1]))]
        self._width = Counter(len(cells) for _, cells in reversed(records)).most_common(1)[0][0]
        body = columns([row for row in records if len(row[1]) == self._width])
        self._text = max(body, key=lambda column: column.likeness)
        self._values = [c.index for c in body if c.is_numeric and c is not self._text]
        self._words = self._text.cells
        self._style = Counter(map(_style, reversed(self._words))).most_common(1)[0][0]
        self.names, self.start = self._split([cells for _, cells in sample])

    def _letters_beside(self, word: str) -> str:
        return "".join(other for other in self._words if other != word)

    def _is_label(self, word: str) -> bool:
        """A word such as "seq" or "mean", unless it could be one of the sequences."""
        if word.lower() not in _SUMMARY and not SEQUENCE_NAME.fullmatch(key(word)):
            return False
        others = self._letters_beside(word)
        # A small table of peptides need not show all its letters, so MEAN may well be one.
        peptide = (
            not set(others.upper()) <= set("ACGTUN0123456789")
            and len(word) == self._text.usual_length
            and (word.isupper(), word.islower()) == (others.isupper(), others.islower())
        )
        return not peptide and not set(word) <= set(others)

    def _has_number(self, cells: list[str]) -> bool:
        return any(is_number(cell(cells, index)) for index in self._values)

    def _starts_data(self, cells: list[str]) -> bool:
        word = cell(cells, self._text.index)
        if not SEQUENCE.fullmatch(word) or self._is_label(word):
            return False
        if _style(word) != self._style and not set(word) <= set(self._letters_beside(word)):
            return False
        if self._has_number(cells):
            return True
        values = [cell(cells, index) for index in self._values]
        # A bad value must not pass for a column's name, or its row would vanish.
        spelled_alike = set(word) <= set("".join(self._words)) and not _names_fitness(cells)
        return len(word) == self._text.usual_length and (
            all(map(is_blank, values)) or spelled_alike
        )

    def _split(self, rows: list[list[str]]) -> tuple[list[str] | None, int]:
        first = next((i for i, cells in enumerate(rows) if self._starts_data(cells)), len(rows))

        def evidence(i: int) -> tuple[bool, bool, bool, bool, int]:
            cells = rows[i]
            fits = len(cells) == self._width
            named = _names_fitness(cells) or any(SEQUENCE_NAME.fullmatch(key(c)) for c in cells)
            return fits and named, fits and all(cells), named, not self._has_number(cells), i

        def is_title(cells: list[str]) -> bool:
            """One cell, or words such as "Fitness landscape" that spaces happen to split."""
            misplaced = "fitness" in cell(cells, self._text.index).lower()
            return len(cells) == 1 or (misplaced and len(cells) == self._width)

        candidates = [i for i in range(first) if not is_title(rows[i])]
        if not candidates:
            return None, first
        header = max(candidates, key=evidence)
        # Below the header only a row of units is passed over: it has no sequence and no number.
        below = (
            i
            for i in range(header + 1, first)
            if self._has_number(rows[i]) or SEQUENCE.fullmatch(cell(rows[i], self._text.index))
        )
        names = rows[header]
        if names[0] == "#" and len(names) > self._width:  # as numpy.savetxt writes it
            names = names[1:]
        return names, next(below, first)

    def is_data(self, row: Row) -> bool:
        """Not a comment, a summary, or the header again where files were joined."""
        cells = row[1]
        word = cell(cells, self._text.index)
        if cells[0].startswith("#") and (self._text.index == 0 or len(cells) != self._width):
            return False
        return cells != self.names and not (word.lower() in _SUMMARY and self._is_label(word))


def _names_fitness(cells: list[str]) -> bool:
    return any(re.fullmatch(name, key(text)) for name in FITNESS_NAMES for text in cells)
