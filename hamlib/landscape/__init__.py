"""Tables of sequences and fitness values, to test the theory on real landscapes."""

from ._read import read
from ._search import Estimate, Search, beneficial_chance, search
from ._table import Landscape, from_sequences, synthetic

__all__ = [
    "Estimate",
    "Landscape",
    "Search",
    "beneficial_chance",
    "from_sequences",
    "read",
    "search",
    "synthetic",
]
