"""Plants one fault at a time in the well-mixed ocean, and sees which cause explain names.

python scripts/verify_explain.py FOLDER [-n 10] [--seeds 10] [--seed 101]
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import schoolsim
from schoolsim.evaluation.causes import headlines, largest_causes, sentence

PLANTED: dict[str, dict[str, Any]] = {
    "index": {"errors.hyperstability": 0.5},
    "sizes": {"movement.top_speed_km_per_day": 0.0, "tagging.mixed": True, "fishing.effort_multiplier": 1.5},
    "tags": {"tagging.early_exposure": 3.0, "tagging.early_half_life_months": 12.0},
    "biology": {"assessment.mortality_per_year": 1.2},
    "noise": {"errors.under_reporting.share": 0.3},
}
"""Fished cells can differ from the rest only if the fish do not mix. So for sizes they stay put, and only tags mix."""


def named(folder: Path, changes: dict[str, Any], n: int, workers: int | None) -> list[list[str]]:
    """For each headline quantity."""
    schoolsim.run(schoolsim.load_scenario("well-mixed", changes), folder, n=n, workers=workers, report=False)
    table = schoolsim.explain(folder, "integrated", workers=workers, report=False)
    rows = {name: table[table["quantity"] == quantity] for quantity, name in headlines(table).items()}
    print(f"{folder.name}: {next(sentence(one, name) for name, one in rows.items())}", flush=True)
    return [list(largest_causes(one)["cause"]) for one in rows.values()]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    for flag, default in (("-n", 10), ("--seeds", 10), ("--seed", 101), ("--workers", None)):
        parser.add_argument(flag, type=int, default=default)
    given = parser.parse_args()
    found = [
        named(given.folder / cause, changes | {"seed": given.seed}, given.n, given.workers)[0][:1] == [cause]
        for cause, changes in PLANTED.items()
    ]
    clear = [
        not any(named(given.folder / f"none-{seed}", {"seed": seed}, given.n, given.workers))
        for seed in range(given.seed, given.seed + given.seeds)
    ]
    print(f"{sum(found)} of 5 planted causes are named as the largest.")
    print(f"With none planted, none is named for any headline quantity in {sum(clear)} of {len(clear)} seeds.")
    sys.exit(not all(found) or sum(clear) < 0.9 * len(clear))
