"""Seeded experiments on a landscape: single mutations, and whole searches."""

from numbers import Real
from typing import NamedTuple

import numpy as np

from .. import _checks, strings
from .._progress import track
from .._types import Floats, Seed, Setting
from ._table import Landscape


class Estimate(NamedTuple):
    """Sample means with their standard errors."""

    value: Floats
    """The means."""
    error: Floats
    """Their standard errors."""


class Search(NamedTuple):
    """Averages over runs, each indexed by generation."""

    fitness: Estimate
    """The fitness of the current string."""
    success: Estimate
    """The share of runs that have found an optimum."""


def _fitness_of_missing(table: Landscape, missing: str | float | None, **words: float) -> float:
    """What a string without a value counts as: a number, or the meaning of one of ``words``."""
    if not isinstance(table, Landscape):
        raise TypeError(f"table must be a Landscape, as from landscape.read, got {table!r}")
    if isinstance(missing, str) and missing in words:
        return words[missing]
    if isinstance(missing, Real) and float(missing) < table.fitness.max():
        return float(missing)
    if missing is None and not table.missing:
        return -np.inf
    raise ValueError(
        f"missing must say how strings without a value count: {', '.join(map(repr, words))}, "
        f"or a fitness below the optimum's, got {missing!r} for this {table!r}"
    )


def _mean(samples: Floats) -> tuple[float, float]:
    if samples.size < 2:
        return np.nan, np.nan
    return samples.mean(), samples.std(ddof=1) / np.sqrt(samples.size)


def beneficial_chance(
    table: Landscape,
    radius: int,
    *,
    samples: int = 10_000,
    missing: str | float | None = None,
    rng: Seed = None,
) -> Estimate:
    """The measured chance that a mutation of this radius raises fitness, by the parent's distance.

    At each distance, ``samples`` parents are drawn from the table and mutated once. The result is
    NaN where the table has none. In an incomplete table, ``missing`` says how an unmeasured mutant
    counts: ``"worst"`` as no improvement, ``"skip"`` not at all, and a number as its fitness.
    """
    default = _fitness_of_missing(table, missing, worst=-np.inf, skip=np.nan)
    space, rng = table.space, _checks.generator(rng)
    radius = _checks.integer("radius", radius, 0, space.length)
    samples = _checks.integer("samples", samples, 2, _checks.MAX_ENTRIES // space.length)
    result = np.full((2, space.length + 1), np.nan)
    for n in np.unique(table.distances):
        parents = rng.choice(np.flatnonzero(table.distances == n), samples)
        mutants = strings.mutate(table._codes[parents], space.alphabet, radius=radius, rng=rng)
        gains = table._lookup(np.asarray(mutants), default) - table.fitness[parents]
        result[:, n] = _mean(np.heaviside(gains[~np.isnan(gains)], 0))
    return Estimate(*result)


def search(
    table: Landscape,
    generations: int,
    *,
    rate: Setting | None = None,
    radius: Setting | None = None,
    runs: int = 1000,
    missing: str | float | None = None,
    rng: Seed = None,
) -> Search:
    """Run (1+1) searches from random sequences of the table, accepting any mutant at least as fit.

    The rate or radius is a number, or an array or function of distance such as ``policy.values``.
    A search does not know its distance, so it is guessed from fitness rank: a string that a share
    q of the table beats is taken to be where the ball around the optimum first holds more than q
    of the space. An unmeasured mutant counts as ``missing`` says: ``"worst"``, or a fitness.
    """
    default = _fitness_of_missing(table, missing, worst=-np.inf)
    space, rng = table.space, _checks.generator(rng)
    name, value = _checks.exactly_one(rate=rate, radius=radius)
    policy = _checks.setting(name, value, space.length, space.distances)
    generations = _checks.integer("generations", generations, 0, _checks.MAX_ENTRIES // 4)
    runs = _checks.integer("runs", runs, 2, _checks.MAX_ENTRIES // space.length)
    ranked, balls = np.sort(table.fitness), np.cumsum(space.uniform())[:-1]
    start = rng.integers(len(table), size=runs)
    current, fitness = table._codes[start], table.fitness[start]
    history = np.empty((2, 2, generations + 1))
    for generation in track(range(generations + 1), "generations"):
        if generation:
            fitter = len(table) - np.searchsorted(ranked, fitness, side="right")
            guess = np.searchsorted(balls, (fitter + 0.5) / len(table)) * (fitter > 0)
            strength = {name: policy[guess]}
            mutants = np.asarray(strings.mutate(current, space.alphabet, rng=rng, **strength))
            values = table._lookup(mutants, default)
            accepted = values >= fitness
            current[accepted], fitness[accepted] = mutants[accepted], values[accepted]
        history[..., generation] = _mean(fitness), _mean((fitness == ranked[-1]) * 1.0)
    return Search(Estimate(*history[0]), Estimate(*history[1]))
