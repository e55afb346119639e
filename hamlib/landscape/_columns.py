"""Which rows of a table are its heading, and which columns hold what, judged from a sample."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .. import _checks
from ._table import SEQUENCE
from ._text import BLANKS, is_number

Row = tuple[int, list[str]]

_SEQUENCE_NAME = re.compile(r"(aa|nt|dna|rna)?(seq|sequence|genotype|variant|peptide|k?\d*mer)s?")
_FITNESS_NAMES = ("fitness", ".*fitness.*", "(e|dms)?score")  # in order of preference
_COUNTER_NAME = re.compile(r"|id|index|idx|no|nr|row|rank|unnamed\d*")
_COMPLEMENT = str.maketrans("ACGTU", "TGCAA")


def is_reverse_complement(first: str, second: str) -> bool:
    return first.upper().translate(_COMPLEMENT)[::-1] == second.upper().replace("U", "T")


@dataclass(frozen=True)
class Column:
    index: int
    name: str | None
    cells: list[str]

    def __str__(self) -> str:
        return f"{self.index} ({self.name!r})" if self.name else str(self.index)

    @property
    def key(self) -> str:
        return "?" if self.name is None else re.sub(r"[\W_]", "", self.name.lower())

    @property
    def is_numeric(self) -> bool:
        filled = [cell for cell in self.cells if cell.lower() not in BLANKS]
        return 2 * sum(map(is_number, filled)) >= len(filled) > 0

    @property
    def usual_length(self) -> int:
        lengths = Counter(len(cell) for cell in self.cells if SEQUENCE.fullmatch(cell))
        return max(lengths, key=lambda length: (lengths[length], -length), default=0)

    @property
    def likeness(self) -> tuple[bool, ...]:
        """How much the column looks like sequences, the weightiest evidence first."""
        words = [cell for cell in self.cells if SEQUENCE.fullmatch(cell)]
        length, half = self.usual_length, len(words) / 2
        padded = any(re.fullmatch(r"0\d+", word) for word in words)
        return (
            len(words) > len(self.cells) / 2,
            bool(_SEQUENCE_NAME.fullmatch(self.key)),
            not _COUNTER_NAME.fullmatch(self.key),
            len(set(words)) > half / 2,
            sum(len(word) > 1 for word in words) > half,
            padded or sum(len(word) == length for word in words) > 1.8 * half,
            sum(not re.search(r"\d", word) for word in words) > half,
            sum(word.isdigit() for word in words) > half,
            padded or set("".join(words)) <= set("01"),
            len(set(words)) == len(words),
        )

    def mirrors(self, other: "Column") -> bool:
        """Whether this holds the reverse complements of ``other``, in most rows at least."""
        pairs = list(zip(other.cells, self.cells, strict=True))
        nucleic = set("".join(other.cells).upper()) <= set("ACGTUN")
        matches = sum(is_reverse_complement(*pair) for pair in pairs)
        return self.index != other.index and nucleic and matches > 0.9 * len(pairs)


def cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def columns(rows: Sequence[Row], names: Sequence[str] | None = None) -> list[Column]:
    width = max(len(cells) for _, cells in rows)
    return [
        Column(i, None if names is None else cell(list(names), i), [cell(c, i) for _, c in rows])
        for i in range(width)
    ]


def heading(rows: Sequence[Row]) -> tuple[list[str] | None, int]:
    """The column names, if there are any, and the index of the first row of data."""
    records = [row for row in rows if len(row[1]) > 1 and any(map(is_number, row[1]))]
    body = columns(records)
    numeric = [column.index for column in body if column.is_numeric]
    likeliest = max(body, key=lambda column: column.likeness)
    values = [index for index in numeric if index != likeliest.index] or numeric

    def has_number(cells: list[str]) -> bool:
        return any(is_number(cell(cells, index)) for index in values)

    def has_sequence(cells: list[str]) -> bool:
        text = cell(cells, likeliest.index)
        return bool(SEQUENCE.fullmatch(text)) and len(text) == likeliest.usual_length

    def is_header(cells: list[str]) -> bool:
        name = cell(cells, likeliest.index)
        spelled_alike = has_sequence(cells) and set(name) <= set("".join(likeliest.cells))
        if spelled_alike and not _SEQUENCE_NAME.fullmatch(name.lower()):
            return False  # a row of data with a bad value, which must not vanish
        texts = [cell(cells, index) for index in values]
        return any(text.lower() not in BLANKS and not is_number(text) for text in texts)

    first = next(
        (i for i, (_, c) in enumerate(rows) if has_number(c) and has_sequence(c)), len(rows)
    )
    headers = [i for i in range(first) if is_header(rows[i][1])]
    if headers:  # a title may come before the header, and has fewer cells or more
        width = Counter(len(cells) for _, cells in records).most_common(1)[0][0]

        def evidence(i: int) -> tuple[bool, int, int]:
            cells = rows[i][1]
            named = _SEQUENCE_NAME.fullmatch(cell(cells, likeliest.index).lower())
            return bool(named), -abs(sum(map(bool, cells)) - width), i

        best = max(headers, key=evidence)
        return rows[best][1], best + 1
    return None, next((i for i, (_, c) in enumerate(rows) if has_number(c) or has_sequence(c)), 0)


def _listing(candidates: Sequence[Column]) -> str:
    return ", ".join(map(str, candidates))


def _one(role: str, candidates: Sequence[Column], everything: Sequence[Column]) -> Column:
    if not candidates:
        raise ValueError(f"found no {role} column among {_listing(everything)}: pass {role}=")
    if any(column.cells != candidates[0].cells for column in candidates):
        raise ValueError(
            f"the {role} column is ambiguous; the candidates are {_listing(candidates)}: "
            f"pass {role}= with a name, or a number counted from 0"
        )
    return candidates[0]


def told(role: str, wanted: str | int, everything: Sequence[Column]) -> list[Column]:
    if not isinstance(wanted, str):
        return [everything[_checks.integer(role, wanted, 0, len(everything) - 1)]]
    matches = [c for c in everything if (c.name or "").casefold() == wanted.strip().casefold()]
    if not matches:
        raise ValueError(
            f"{role} must be one of the columns {_listing(everything)}, got {wanted!r}"
        )
    return matches


def choose(
    everything: Sequence[Column], sequence: str | int | None, fitness: str | int | None
) -> tuple[Column, Column]:
    """The sequence column and the fitness column."""
    values = [] if fitness is None else told("fitness", fitness, everything)
    if sequence is None:
        free = [c for c in everything if c not in values and c.likeness[0]]
        free = [c for c in free if not re.fullmatch(_FITNESS_NAMES[1], c.key)]
        best = max((column.likeness for column in free), default=None)
        texts = [column for column in free if column.likeness == best]
    else:
        texts = told("sequence", sequence, everything)
    text = _one("sequence", [c for c in texts if not c.mirrors(texts[0])], everything)
    if fitness is None:
        others = [column for column in everything if column not in texts]
        numeric = [column for column in others if column.is_numeric]
        named = ([c for c in numeric if re.fullmatch(name, c.key)] for name in _FITNESS_NAMES)
        values = (
            [column for column in others if column.key == "fitness"]
            or next((matches for matches in named if matches), [])
            or [column for column in numeric if not _COUNTER_NAME.fullmatch(column.key)]
        )
    value = _one("fitness", values, everything)
    if value.index == text.index:
        raise ValueError(f"sequence and fitness must be different columns, got {text} for both")
    return text, value
