"""Reading a landscape from a delimited text file."""

from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from os import PathLike
from pathlib import Path

import numpy as np

from .. import _checks
from . import _columns, _text
from ._columns import Column, Row
from ._heading import Heading
from ._table import Landscape, build, warn_of_blanks

_SAMPLE = 500


def read(
    path: str | PathLike[str],
    *,
    sequence: str | int | None = None,
    fitness: str | int | None = None,
    letters: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    reverse_complement: bool = True,
) -> Landscape:
    """Read a table of sequences and fitness values, where higher is better.

    The encoding, header, ``delimiter`` and ``decimal`` mark are detected, and the file may be
    gzipped. Titles, comments that start with ``#``, and rows such as *mean* are passed over.

    Name a column with ``sequence`` or ``fitness``, or give its number counted from 0. Otherwise the
    sequences are the column named like *sequence* or *genotype*, or else the one most like distinct
    words of one length. The fitness is the column named like *fitness*, then *score* or *E-score*,
    or else the only numeric one. The alphabet is the letters that occur, unless you give
    ``letters``. A column of reverse complements gives those strings the same value, unless
    ``reverse_complement`` is False.

    Rows without a fitness are skipped with a warning. Anything else that is wrong or ambiguous
    raises ``ValueError``. A file may have 10 million rows and 500 MB of text.
    """
    if delimiter is not None:
        _checks.choice("delimiter", delimiter, tuple(_text.DELIMITERS))
    if decimal is not None:
        _checks.choice("decimal", decimal, (".", ","))
    try:
        delimiter, named, columns, rows = _survey(_text.lines(Path(path)), delimiter)
        text, value = _columns.choose(columns, sequence, fitness)
        mirrors = [c.index for c in columns if reverse_complement and c.mirrors(text)][:1]
        width = len(columns)
        numbers, texts, values, mirrored = array("q"), [], [], []
        for line, cells in rows:
            if not len(cells) == width == named:
                _require_shape((line, cells), named, width, delimiter)
                cells += [""] * width
            numbers.append(line)
            texts.append(cells[text.index])
            values.append(cells[value.index])
            if mirrors:
                mirrored.append(_mirror(line, texts[-1], cells[mirrors[0]], values[-1]))

        def where(row: int) -> str:
            return f"line {numbers[row % len(numbers)]}"

        measured = _text.numbers(values, decimal, delimiter, where)
        table = build(texts + mirrored, np.tile(measured, 1 + len(mirrors)), letters, where)
    except ValueError as error:
        raise ValueError(f"{Path(path).name}: {error}") from None
    warn_of_blanks(measured, where)
    return table


def _survey(
    lines: list[str], delimiter: str | None
) -> tuple[str, int, list[Column], Iterator[Row]]:
    """The delimiter, how many cells a row may have, samples of the columns, and all the data."""
    # The top shows the heading, and a spread of the rest guards against a sorted file.
    filled = [line for line in lines if line.strip()]
    sample = filled[:_SAMPLE] + filled[_SAMPLE :: max(1, len(filled) // _SAMPLE)]
    delimiter = _text.delimiter(sample, delimiter)
    rows = _text.rows(lines, delimiter)
    top = list(islice(rows, _SAMPLE))
    spread = [row for line in sample[_SAMPLE:] for row in _text.rows([line], delimiter)]
    heading = Heading(top + spread)
    body = list(filter(heading.is_data, top[heading.start :] + spread))
    if not body:
        raise ValueError("no row has both a sequence and a fitness value")
    names, width = heading.names, Counter(len(cells) for _, cells in body).most_common(1)[0][0]
    if names and len(names) == width - 1 and delimiter != "," and body[0][1][-1:] != [""]:
        names = ["", *names]  # R gives its row names no heading
    elif names and delimiter == " " and len(names) != width:
        names = None  # a title, or names with spaces in them
    columns = _columns.columns(body, names)
    data = filter(heading.is_data, chain(top[heading.start :], rows))
    return delimiter, len(names) if names else width, columns, data


def _require_shape(row: Row, named: int, width: int, delimiter: str) -> None:
    """Refuse a row whose cells may have slipped into the wrong columns."""
    line, cells = row
    if any(cells[named:]):
        raise ValueError(
            f"line {line} has {len(cells)} cells where {named} are expected: "
            "is a column unnamed, or a decimal comma unquoted?"
        )
    if delimiter == " " and 1 < len(cells) < width:
        raise ValueError(
            f"line {line} has {len(cells)} cells where others have {width}, and spaces cannot show "
            "which is empty: write NA there"
        )


def _mirror(line: int, text: str, partner: str, value: str) -> str:
    """The second string that a row describes, or the first again if it names none."""
    if not partner or _text.is_blank(value):
        return text
    if not _columns.is_reverse_complement(text, partner):
        raise ValueError(f"line {line}: {partner!r} is not the reverse complement of {text!r}")
    return partner
