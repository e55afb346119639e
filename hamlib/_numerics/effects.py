"""The split of a law of distances into its beneficial, neutral and deleterious parts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._types import Floats, Reals


class Effects(NamedTuple):
    """The chances that a step ends nearer to the optimum, as near, and farther."""

    beneficial: Reals
    neutral: Reals
    deleterious: Reals


def split_law(law: Floats, n: ArrayLike) -> Effects:
    """Each part is summed on its own: taking one from 1 would lose a small beneficial tail."""
    side = np.sign(np.arange(law.shape[-1]) - np.asarray(n, dtype=np.int64)[..., None])
    return Effects(*(np.minimum(law.sum(axis=-1, where=side == sign), 1.0) for sign in (-1, 0, 1)))
