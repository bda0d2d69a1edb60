"""Writes the built-in wcpo-yellowfin: python scripts/fit_yellowfin.py YFT2026_FOLDER

It conditions the schools on SPC's fit, and keeps only smooth curves that are fitted to the result.
"""

import argparse
import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit, least_squares, nnls
from scipy.special import expit

import schoolsim
from schoolsim.arrays import Floats, Ints
from schoolsim.biology.growth import mean_length_cm
from schoolsim.models.schools.biology.life_table import life_table
from schoolsim.models.schools.biology.selectivity import selectivity_curve
from schoolsim.models.schools.conditioning.life import rounded
from schoolsim.models.schools.settings.fisheries import DomeSelectivity
from schoolsim.resources import DATA
from schoolsim.scenario.growth_curve import GrowthCurve
from schoolsim.scenario.write import toml_value

YEARS = np.arange(1952, 2024)
CATCH_KNOT_YEARS, RECRUIT_KNOT_YEARS = 6, 4
HEAD = """\
# Smooth curves fitted by scripts/fit_yellowfin.py to a 2026 fit of MULTIFAN-CL by the Pacific Community (SPC), from its
# public repository ofp-sam-yft-2026-assessment. That fit is near, but not equal to, the year's diagnostic model.
# This is an imitation for testing methods, and says nothing of the real stock's status.
description = "Yellowfin of the western and central Pacific, 1952-2023, after SPC's five-region assessment"
"""


def knots(years: Ints, values: Floats, spacing: int, digits: int) -> list[list[float]]:
    """The broken line that fits best, with no value below 0."""
    at = np.linspace(years[0], years[-1], max(round((years[-1] - years[0]) / spacing), 1) + 1).round()
    basis = np.array([np.interp(years, at, row) for row in np.eye(len(at))]).T
    return [[int(year), value] for year, value in zip(at, rounded(nnls(basis, values)[0], digits), strict=True)]


def bells(length_cm: Floats, selected: Floats, fish: Floats) -> dict[str, Any]:
    """Three that give the same lengths in the catch, in fish and in weight."""

    def curve(logs: Floats) -> DomeSelectivity:
        peaks, widths, heights = rounded(np.exp(logs.reshape(3, 3)), 15)
        return DomeSelectivity(peaks_cm=peaks, log_widths=widths, heights=heights)

    def shares(values: Floats) -> Floats:
        caught = values * fish * np.array([np.ones_like(length_cm), length_cm**3])
        return (np.cumsum(caught, axis=1) / caught.sum(axis=1, keepdims=True)).ravel()

    middles = np.interp([0.1, 0.5, 0.9], shares(selected)[len(fish) :], length_cm)
    bounds = np.log(np.repeat([[15, 0.1, 1e-4], [200, 1, 1]], 3, axis=1))
    best = least_squares(
        lambda logs: shares(selectivity_curve(curve(logs), length_cm)) - shares(selected),
        np.log([*middles, *[0.2] * 3, *[0.5] * 3]),
        bounds=bounds,
    )
    return {"kind": "domes"} | {name: rounded(values, 3) for name, values in curve(best.x) if name != "kind"}


def biology(scenario: Any) -> dict[str, Any]:
    life, maturity = life_table(scenario), scenario.maturity

    def grown(months: Floats, first: float, last: float, k: float) -> Floats:
        curve = GrowthCurve(first_length_cm=first, last_length_cm=last, k_per_month=k)
        return mean_length_cm(curve, months)

    first, last, k = rounded(curve_fit(grown, life.age_months, life.mean_length_cm[0], [7, 130, 0.05])[0])
    growth = {"first_length_cm": first, "last_length_cm": last, "k_per_month": k}
    ogive = curve_fit(
        lambda age, half, width: expit((age - half) / width), maturity.ages_months, maturity.female, [26, 5]
    )
    ages = np.arange(6.0, 55, 4)
    mature = expit((ages - ogive[0][0]) / ogive[0][1]).round(3).tolist()
    spread = scenario.growth.sd
    return {
        "ages": scenario.ages.model_dump() | {"oldest_months": 157},  # for speed; it leaves out under 1% of spawners
        "bins": scenario.bins.model_dump(),
        "growth": {"male": growth, "female": growth},
        "growth.sd": {"kind": "table", "lengths_cm": spread.lengths_cm[::7], "sds_cm": spread.sds_cm[::7]},
        "weight": {"coefficient_kg": scenario.weight.coefficient_kg, "exponent": scenario.weight.exponent},
        "mortality": scenario.mortality.model_dump(),
        "maturity": {"kind": "table", "ages_months": ages.tolist(), "male": mature, "female": mature},
    }


def recruitment(scenario: Any) -> dict[str, Any]:
    """A trend, and yearly noise as large as what it leaves. That is levelled, as the catches suit no other history."""
    rule, given = scenario.recruitment, pd.read_csv(scenario.inputs.recruitment).query(f"year <= {YEARS[-1]}")
    weights = np.array(rule.zone_shares)[given["zone"] - 1] * np.array(rule.quarter_shares)[given["quarter"] - 1]
    yearly = (given["multiplier"] * weights).groupby(given["year"]).sum().to_numpy()
    trend = knots(YEARS, yearly, RECRUIT_KNOT_YEARS, 3)
    left = np.log(yearly / np.interp(YEARS, *np.transpose(trend)))
    noise = {"ocean_sd": round(float(left.std()), 2), "zone_sd": 0.5, "level_years": 2}
    kept = ("curve", "ceiling_fish", "half_saturation_tonnes", "zone_shares", "quarter_shares")
    return rule.model_dump(include=set(kept)) | {"trend": [*trend, [2024, 1.0]]} | noise  # the future is on the curve


def fisheries(scenario: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    life, catch = life_table(scenario), pd.read_csv(scenario.inputs.catch).query(f"year <= {YEARS[-1]}")
    fish = np.einsum("sa,sal->l", life.unfished_per_recruit, life.length_given_age)
    for (name, fishery), selected in zip(scenario.fisheries.items(), life.selectivity, strict=True):
        yearly = catch[catch["fishery"] == name].groupby("year")["catch"].sum()
        years = np.arange(yearly.index[0], yearly.index[-1] + 1)
        table = fishery.model_dump(include={"gear", "zone", "driven_by"}) | {
            "yearly_catch": knots(years, yearly.reindex(years, fill_value=0).to_numpy(), CATCH_KNOT_YEARS, 3),
            "reporting_rate": round(fishery.reporting_rate, 2),
            "selectivity": bells(life.length_cm, selected, fish),
        }
        if fishery.index:
            name = f"Index {fishery.zone}"
            table |= {"yearly_catch": [[1952, 404], [2023, 404]], "index": True}
            table |= {key: round(getattr(fishery, key), 2) for key in ("index_sd", "index_autocorrelation")}
        yield f"fisheries.{name.replace(' ', '_')}", table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yft2026", type=Path, help="folder that holds mfcl/ and mfcl_june/labels.tmp")
    source = parser.parse_args().yft2026
    with TemporaryDirectory() as draft:
        folder = shutil.copytree(source / "mfcl", Path(draft) / "fit", copy_function=shutil.copyfile)
        folder.chmod(0o700)
        shutil.copyfile(source / "mfcl_june" / "labels.tmp", folder / "labels.tmp")
        scenario: Any = schoolsim.condition(output=Path(draft) / "yellowfin.toml", fit=folder, zones="spc-5")
        tables = {
            "time": {"first_year": 1952, "last_year": 2023, "run_in_years": 20},
            "grid": {"cells": "ocean", "zones": "spc-5"},
            **biology(scenario),
            "recruitment": recruitment(scenario),
            "movement": {"drift": scenario.movement.drift},
            "sampling": {"size": 100, "second_stage": 1.0, "weights": False},
            **dict(fisheries(scenario)),
        }
    lines = [
        line
        for name, table in tables.items()
        for line in (f"\n[{name}]", *(f"{key} = {toml_value(value)}" for key, value in table.items()))
    ]
    (DATA / "scenarios" / "wcpo-yellowfin.toml").write_text(HEAD + "\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
