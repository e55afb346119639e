"""Where the ticks of an axis fall, the same in both renderers."""

from functools import lru_cache

import numpy as np
from matplotlib.ticker import MaxNLocator

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _label(value: float, power_of_ten: bool) -> str:
    if power_of_ten:
        return "10" + str(round(np.log10(value))).translate(_SUPERSCRIPT)
    return f"{value + 0.0:,.10g}".replace("-", "−")


@lru_cache(maxsize=256)
def ticks(low: float, high: float, log: bool) -> tuple[tuple[float, str], ...]:
    ends = np.log10([low, high]) if log else np.array([low, high])
    margin = 1e-9 * (ends[1] - ends[0])
    # Ranges that end on a half hold bars or cells, which stand on integers.
    locator = MaxNLocator(6, steps=[1, 2, 5, 10], integer=log or low % 1 == 0.5)
    places = [p for p in locator.tick_values(*ends) if ends[0] - margin <= p <= ends[1] + margin]
    values = [10.0**place if log else round(place, 12) for place in places]
    powers = log and (low < 1e-3 or high > 1e4)
    return tuple((value, _label(value, powers)) for value in values)
