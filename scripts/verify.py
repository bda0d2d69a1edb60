"""The slow checks behind the page on validation, on the real inputs. Prints its tables, and exits 1 if one fails.

Usage: python scripts/verify.py PACIFIC_DATA_FOLDER [CHECK...], with the checks named at the end of this file
"""

import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pacific import SCENARIOS, load_school_scenario, published_catch, real_inputs, wcpfc_rows
from validation_figure import draw_against_real

from schoolsim import assess, load_scenario, observe, run, simulate
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.simulator import Simulator

REPOSITORY = Path(__file__).parents[1]


def simulator(name: str, overrides: Mapping[str, Any]) -> Simulator:
    scenario = load_school_scenario(name, overrides)
    return Simulator.prepare(scenario, load_inputs(scenario))


def truths(name: str, overrides: Mapping[str, Any], count: int = 10) -> xr.Dataset:
    each = map(simulator(name, overrides).truth, range(1, count + 1))
    return xr.concat([truth.drop_dims("caught_tag") for truth in each], "realisation", data_vars="all")


def scenarios(folder: Path) -> bool:
    """Against the paper, in what was not calibrated: scenario 1's recruits, and 1-4 ending within 35% of Bmsy."""
    rows = {}
    for name in SCENARIOS:
        truth = truths(name, real_inputs(folder))
        recruits, mortality = truth.recruitment.sum("zone") / 1e6, truth.natural_mortality.mean()
        rows[name] = {
            **{f"recruits {share:.0%}": recruits.quantile(share) for share in (0.05, 0.5, 0.95)},
            "harvest/M weight": truth.harvest_rate_weight.mean() / mortality,
            "harvest/M fish": truth.harvest_rate.mean() / mortality,
            "B/Bmsy": truth.b_over_b_msy[:, -4:].mean(),
            "F/Fmsy": truth.f_over_f_msy[:, -4:].mean(),
            "MSY kt": truth.msy.mean() / 1000,
            "steepness": truth.steepness.mean(),
        }
    table = pd.DataFrame(rows).map(float).T
    print(table.round(2).to_string())
    recruits = table.loc["wcpo-1", ["recruits 5%", "recruits 50%", "recruits 95%"]]
    in_range = 70 < recruits.iloc[1] < 220 and np.allclose(recruits.iloc[[0, 2]], [70, 220], rtol=0.35)
    return bool(in_range and table["B/Bmsy"].drop("wcpo-5").between(0.65, 1.35).all())


def steady_start(folder: Path) -> bool:
    """Over 30 realisations, the twin's mean after year 15 is within 3% of its start, on the stand-in."""
    drifts = []
    for name in SCENARIOS:
        twin = truths(name, {"tagging.releases": 0}, 30).unfished_biomass.sum("zone").values
        changes = (twin[:, 60:].mean(axis=1) - twin[:, 0]) / twin[:, 0].mean()
        drifts.append(changes.mean())
        print(f"{name}: {changes.mean():+.1%}, with a Monte Carlo error of {changes.std(ddof=1) / 30**0.5:.1%}")
    return bool(np.abs(drifts).max() < 0.03)


def stand_in(folder: Path) -> bool:
    """The stand-in over the real inputs."""
    made, real = truths("wcpo-5", {}), truths("wcpo-5", real_inputs(folder))
    ratios = {
        name: round(float(made[name].mean() / real[name].mean()), 3) for name in ("biomass", "recruitment", "catch")
    }
    print(ratios)
    return all(abs(ratio - 1) < 0.15 for ratio in ratios.values())


def catches(folder: Path) -> bool:
    """wcpo-5 against the catch that is published for the whole box. Also draws the figure."""
    scenario, rows, truth = load_school_scenario("wcpo-5"), wcpfc_rows(folder), truths("wcpo-5", real_inputs(folder))
    years, gear_of = list(scenario.time.years), truth.fishery_gear.values
    yearly = truth.catch.groupby("time.year").sum().transpose("realisation", ...)
    by_gear = rows.groupby(["year", "gear"]).yellowfin_tonnes.sum().unstack().reindex(years).fillna(0)
    by_gear["small_scale"] = published_catch(folder, rows, scenario).iloc[:, :3].sum(axis=1, min_count=1)
    simulated, passed = {}, True
    for gear, published in by_gear.items():
        own = ~np.isin(gear_of, ["longline", "purse_seine"]) if gear == "small_scale" else gear_of == gear
        simulated[gear] = yearly.isel(fishery=own).sum("fishery").to_pandas().T
        level = simulated[gear][published.notna()].mean(axis=None) / published.mean()
        correlation = simulated[gear].corrwith(published)
        print(f"{gear}: published mean {published.mean():,.0f} t, simulated / published {level:.2f}, ", end="")
        print(f"correlation {correlation.min():.2f} to {correlation.max():.2f}")
        passed &= (gear == "small_scale" or abs(level - 1) < 0.3) and (
            gear != "purse_seine" or correlation.min() >= 0.8
        )
    draw_against_real(folder, simulated, by_gear, truth, REPOSITORY / "docs/figures/against_real.png")
    return bool(passed)


def long_run_yield(folder: Path) -> bool:
    """MSY of one pool is within 10% of the spatial model's own, where longline is spread over the whole ocean."""
    over_projected = {}
    for name in ("wcpo-1", "wcpo-5"):
        overrides = real_inputs(folder) | {"tagging.releases": 0}
        pool = truths(name, overrides)[["msy", "b_msy", "msy_multiplier"]].mean()
        spatial = simulator(name, overrides | {"reference_points.method": "projection"}).truth(1)
        over_projected[name] = float(pool.msy / spatial.msy)
        print(name, {key: f"{float(pool[key]):.3g} against {float(spatial[key]):.3g}" for key in pool})
    print("wcpo-5 is a measurement, with no limit: its unfished cells are a refuge that one pool cannot have.")
    return abs(over_projected["wcpo-1"] - 1) < 0.1


def schools(folder: Path) -> bool:
    """The effective size of 1,000 fish taken as 20 schools of 50 lies between the schools and the fish."""
    design = {"sampling": {"size": 1000, "fish_per_school": 50, "second_stage": 1}}
    size = observe(simulate(load_scenario("wcpo-5", real_inputs(folder))), design).length_effective_size
    medians = size.where(size > 0).median("time").round().to_series()
    print(medians.to_dict())
    return bool(medians.between(20, 1000, inclusive="neither").all())


def kin(folder: Path) -> bool:
    """The close-kin estimate / truth of spawning biomass, in wcpo-3 at a hundredth of its size, by speed."""
    small = {"recruitment.ceiling_fish": 5500.0, "recruitment.half_saturation_tonnes": 23.0, "tagging.releases": 0}
    design, rows = {"sampling.kin": 5000, "sampling.kin_years": [1989, 1998]}, {}
    for speed in (1300.0, 131.5, 13.0, 1.3):
        scenario = load_scenario(
            "wcpo-3", real_inputs(folder) | small | design | {"movement.top_speed_km_per_day": speed}
        )
        with tempfile.TemporaryDirectory() as scratch:
            scores = assess(run(scenario, scratch, n=10, report=False), "close-kin", report=False)
        ratios = scores.query("quantity == 'spawning_biomass'").groupby("realisation")["ratio"].median()
        rows[speed] = {"mean": ratios.mean(), "error": ratios.sem(), "fits": len(ratios)}
    print(pd.DataFrame(rows).T.rename_axis("km a day").round(2))
    return bool(abs(rows[1300.0]["mean"] - 1) < 0.1)


def reference(folder: Path) -> bool:
    """All of wcpo-5, by the kernel and by the literal loop. It takes some minutes."""
    sys.path.insert(0, str(REPOSITORY))
    from tests.reference import Reference, largest_differences

    prepared = simulator("wcpo-5", real_inputs(folder))
    plain = Reference(prepared.model, prepared.first_schools(1), 1)
    differences = largest_differences(prepared.run(1), plain, prepared.model.months)
    print({name: f"{value:.0e}" for name, value in differences.items()})
    return bool(max(differences.values()) < 1e-9)


CHECKS: dict[str, Callable[[Path], bool]] = {
    "scenarios": scenarios,
    "start": steady_start,
    "stand_in": stand_in,
    "catches": catches,
    "yield": long_run_yield,
    "schools": schools,
    "kin": kin,
    "reference": reference,
}

if __name__ == "__main__":
    failed = []
    for check in sys.argv[2:] or CHECKS:
        print(f"\n{check}: {CHECKS[check].__doc__}", flush=True)
        if not CHECKS[check](Path(sys.argv[1])):
            failed.append(check)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
