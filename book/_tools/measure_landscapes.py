"""Measure the two published landscapes in a folder, and rewrite book/_data/landscapes.json."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

import hamlib as hl

FILES = {"GB1": "Wu2016_GB1.csv", "SIX6": "SIX6_REF_R1_8mers.txt"}
REPORT = Path(__file__).parents[1] / "_data" / "landscapes.json"
SAMPLES, RUNS, GENERATIONS = 20_000, 2000, 400


def _rounded(values: Any) -> Any:
    return np.round(values, 6).tolist()


def measure(path: Path) -> dict[str, Any]:
    table = hl.landscape.read(path)
    space = table.space
    policies: dict[str, dict[str, Any]] = {
        "rate 1/l": {"rate": 1 / space.length},
        "best constant rate": {"rate": hl.control.best_constant_rate(space).values},
        "fastest rate": {"rate": hl.control.fastest(space, "rate").values},
        "rate n/l": {"rate": hl.mutation.best_rate(space, space.distances)},
        "radius 1": {"radius": 1},
        "fastest radius": {"radius": hl.control.fastest(space, "radius").values},
    }
    searches = {
        name: hl.landscape.search(
            table, GENERATIONS, runs=RUNS, missing="worst", rng=seed, **policy
        )
        for seed, (name, policy) in enumerate(policies.items())
    }
    return {
        "length": space.length,
        "alphabet": space.alphabet,
        "strings": len(table),
        "missing": table.missing,
        "optima": table.optima,
        "correlation": _rounded(table.correlation()),
        "mean": _rounded(table.mean_fitness_by_distance()),
        "std": _rounded(table.std_fitness_by_distance()),
        "beneficial": {
            str(r): _rounded(
                hl.landscape.beneficial_chance(table, r, samples=SAMPLES, missing="skip", rng=r)
            )
            for r in (1, 2)
        },
        "search": {
            name: {
                f"{quantity} after {generation}": _rounded(np.array(estimate)[:, generation])
                for quantity, estimate in search._asdict().items()
                for generation in (25, GENERATIONS)
            }
            for name, search in searches.items()
        },
    }


def report(folder: Path) -> dict[str, Any]:
    return {name: measure(folder / file) for name, file in FILES.items()}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(f"usage: {sys.argv[0]} FOLDER, which holds {' and '.join(FILES.values())}")
    try:
        REPORT.write_text(json.dumps(report(Path(sys.argv[1])), indent=1) + "\n")
    except (OSError, ValueError) as error:
        sys.exit(str(error))
