"""Checks the fit of swimming to tags, on simulated ones and on real years that it was not fitted to.

Usage: python scripts/verify_tags.py DATA_FOLDER [speed|pacific|indian|built-in]...
"""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from checks import run_checks
from draws import draw_seconds
from fit_built_ins import TAG_FILES, returns_by_quarter
from pacific import load_school_scenario

import schoolsim
from schoolsim.models.schools.conditioning.real_tags import TagComparison, fitted_to
from schoolsim.models.schools.conditioning.swimming import with_lengths
from schoolsim.models.schools.inputs.tags.records import read_tag_records
from schoolsim.models.schools.kernel.movement import daily_travel_km
from schoolsim.models.schools.prepared import prepare

SEED = 2040


def as_programmes_keep_them(observed: Any, model: Any, folder: Path) -> list[str]:
    tags, grid = model.inputs.tags, model.inputs.grid
    releases = {"year": model.scenario.time.first_year + tags.month // 12, "month": tags.month % 12 + 1}
    y, x = (grid.size_degrees * one for one in model.release_places[:2])
    releases |= {"lat": grid.lat_south + y, "lon": grid.lon_west + x, "length": tags.length_cm}
    names = {"rel_date": "release_time", "rel_lat": "release_lat", "rel_lon": "release_lon", "rel_length": "length"}
    names |= {"rec_date": "time", "rec_lat": "lat", "rec_lon": "lon"}
    pd.DataFrame(releases).to_csv(folder / "releases.csv", index=False)
    pd.DataFrame({new: observed[f"returned_tag_{old}"].values for new, old in names.items()}).to_csv(
        folder / "back.csv", index=False
    )
    return [str(folder / "releases.csv"), str(folder / "back.csv")]


def speed(_: Path, draft: Path) -> bool:
    """On wcpo-2, whose fishing is uneven. The fit starts from the paper's speed."""
    start, errors = (
        load_school_scenario(
            "wcpo-2", {"time.first_year": 1985, "tagging": {"releases": 200_000, "together_months": 3.0}}
        ),
        [],
    )
    for number, true in enumerate((40.0, 80.0, 250.0)):
        prepared = prepare(load_school_scenario(start, {"movement.top_speed_km_per_day": true, "seed": SEED + number}))
        model, truth = prepared.simulator.model, prepared.truth(1)
        paths, began = as_programmes_keep_them(prepared.observer.observe(truth), model, draft), time.process_time()
        records, found = read_tag_records(paths, model.inputs.grid, 200), start
        for _round in range(2):
            found = fitted_to(records, found, model.inputs, ())
        usual = np.array(np.median(model.inputs.tags.length_cm))
        errors.append(
            float(daily_travel_km(found.movement, usual) / daily_travel_km(model.scenario.movement, usual)) - 1
        )
        print(
            f"true {true:g} km a day: {errors[-1]:+.1%}; journeys {found.movement.journey_chance:g}; exposure "
            f"{found.tagging.early_exposure:g}; {(time.process_time() - began) / draw_seconds():.0f} draws"
        )
    return bool(np.abs(errors).max() < 0.15)


def _held_out(fit: Path, zones: str, tables: dict[Path, str], draft: Path, species: str = "") -> bool:
    """Fitted to the releases of even years, and judged on the others. ``tables`` name their column of release."""
    halves: list[list[str]] = [[], []]
    for path, column in tables.items():
        rows = pd.read_csv(path, dtype="str")
        for odd, half in enumerate(halves):
            half.append(str(draft / f"{odd}-{path.name}"))
            rows[rows[column].str[:4].astype(int) % 2 == odd].to_csv(half[-1], index=False)
    settings = {"conditioning.tag_species": species, "seed": SEED}
    scenario: Any = schoolsim.condition(
        output=draft / "new.toml", fit=fit, zones=zones, tags=halves[0], settings=settings
    )
    simulator = prepare(scenario).simulator
    usual_cm = float(np.median(simulator.model.inputs.tags.length_cm))
    print(scenario.movement.model_dump(exclude_defaults=True, exclude={"habitat"}), scenario.tagging)
    for name, half in zip(("fitted", "held out"), halves, strict=True):
        records = with_lengths(read_tag_records(half, simulator.model.inputs.grid, 200, species), usual_cm)
        tags = TagComparison.of(records, simulator)
        print(
            f"{name}:\n{tags.displacements().round()}\nshare in the quarter of release",
            *(f"{one[0]:.2f}" for one in tags.attrition()),
        )
        print("\n".join(f"MISS: {one}" for one in tags.misses()))
    return not tags.misses()


def pacific(data: Path, draft: Path) -> bool:
    tables = {data / "tags" / "ssap_releases.csv": "year", data / "tags" / "ssap_recaptures.csv.gz": "release_year"}
    return _held_out(data / "skj2022" / "mfcl", "spc-8", tables, draft)


def indian(data: Path, draft: Path) -> bool:
    (zones := draft / "zones.csv").write_text("zone,lat_south,lat_north,lon_west,lon_east\n1,-30,25,35,115\n")
    return _held_out(
        data / "ss3_io_skipjack", str(zones), {data / "tags" / "indian_ocean_tags.csv.gz": "rel_date"}, draft, "SKJ"
    )


def built_in(data: Path, _: Path) -> bool:
    """The share of the returns that come in the quarter of release."""
    gaps = []
    for name, path in TAG_FILES.items():
        prepared = prepare(load_school_scenario(f"wcpo-{name}", {"seed": SEED}))
        seen = [prepared.observer.observe(prepared.truth(number), samples=False) for number in (1, 2, 3)]
        at_once = [
            one["recapture_time"].values == one["tag_group_time"].values[one["recapture_group"] - 1] for one in seen
        ]
        shares = [np.average(rows, weights=one["tag_recaptures"]) for rows, one in zip(at_once, seen, strict=True)]
        real = returns_by_quarter(data / path)
        print(f"wcpo-{name}: {np.round(shares, 2)}, against a real {real[0] / real.sum():.2f}")
        gaps.append(np.mean(shares) - real[0] / real.sum())
    return bool(np.abs(gaps).max() < 0.1)


CHECKS: dict[str, Callable[[Path, Path], bool]] = {
    "speed": speed,
    "pacific": pacific,
    "indian": indian,
    "built-in": built_in,
}

if __name__ == "__main__":
    run_checks(CHECKS, __doc__, within="today")
