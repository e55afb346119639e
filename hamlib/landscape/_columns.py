"""Which columns of a table hold what, judged from a sample."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .. import _checks
from ._table import SEQUENCE
from ._text import is_blank, is_number

Row = tuple[int, list[str]]

SEQUENCE_NAME = re.compile(
    r"(aa|nt|dna|rna)?(seq|sequence|genotype|haplotype|allele|variant|peptide|k?\d*mer)s?"
)
# In order of preference. A column about fitness, such as its error or rank, is not the fitness.
_ABOUT = "(sd|std|se|err|var|rank|ci|conf)"
FITNESS_NAMES = ("fitness", f"(?!{_ABOUT}).*fitness(?!.*{_ABOUT}).*", "(e|dms)?score")
_COUNTER_NAME = re.compile(r"|id|index|idx|no|nr|row|rank|unnamed\d*")
_COMPLEMENT = str.maketrans("ACGTU", "TGCAA")


def key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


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
        return "?" if self.name is None else key(self.name)

    @property
    def is_numeric(self) -> bool:
        filled = [cell for cell in self.cells if not is_blank(cell)]
        return 2 * sum(map(is_number, filled)) >= len(filled) > 0

    @property
    def is_counter(self) -> bool:
        whole = sum(bool(re.fullmatch(r"\d+(\.0)?", cell)) for cell in self.cells)
        return bool(_COUNTER_NAME.fullmatch(self.key)) and whole > 0.9 * len(self.cells)

    @property
    def is_quantity(self) -> bool:
        """Numeric, or nearly so, as with "90%" or a column that is mostly words for "none"."""
        return any(re.fullmatch(r"[<>~]?[-+−]?\.?\d[\d.,]*(e[-+]?\d+)? ?%?", c) for c in self.cells)

    @property
    def usual_length(self) -> int:
        lengths = Counter(len(cell) for cell in self.cells if SEQUENCE.fullmatch(cell))
        return max(lengths, key=lambda length: (lengths[length], -length), default=0)

    @property
    def likeness(self) -> tuple[bool, ...]:
        """How much the column looks like sequences, the weightiest evidence first."""
        words = [cell for cell in self.cells if SEQUENCE.fullmatch(cell)]
        length, half = self.usual_length, len(words) / 2
        labels = sum(bool(re.search(r"\D\d|\d\D", word)) for word in words)  # such as v01
        padded = any(re.fullmatch(r"0\d+", word) for word in words)
        return (
            len(words) > len(self.cells) / 2,
            bool(SEQUENCE_NAME.fullmatch(self.key)) and labels <= half,
            padded or not self.is_counter,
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
        pairs = [pair for pair in zip(other.cells, self.cells, strict=True) if all(pair)]
        nucleic = sum(set(text.upper()) <= set("ACGTUN") for text, _ in pairs) > 0.7 * len(pairs)
        matches = sum(is_reverse_complement(*pair) for pair in pairs)
        return self.index != other.index and nucleic and matches > 0.7 * len(pairs)


def cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def columns(rows: Sequence[Row], names: Sequence[str] | None = None) -> list[Column]:
    width = max(len(cells) for _, cells in rows)
    return [
        Column(i, None if names is None else cell(list(names), i), [cell(c, i) for _, c in rows])
        for i in range(width)
    ]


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
        free = [c for c in free if not (c.is_numeric and "fitness" in c.key)]
        best = max((column.likeness for column in free), default=None)
        texts = [column for column in free if column.likeness == best]
    else:
        texts = told("sequence", sequence, everything)
    text = _one("sequence", [c for c in texts if not c.mirrors(texts[0])], everything)
    if fitness is None:
        others = [column for column in everything if column not in texts]
        named = ([c for c in others if re.fullmatch(name, c.key)] for name in FITNESS_NAMES)
        values = next((matches for matches in named if matches), []) or [
            column
            for column in others
            if (column.is_numeric or column.is_quantity) and not column.is_counter
        ]
    value = _one("fitness", values, everything)
    if value.index == text.index:
        raise ValueError(f"sequence and fitness must be different columns, got {text} for both")
    return text, value
