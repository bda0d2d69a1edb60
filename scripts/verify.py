"""The slow checks behind docs/validation.md, on the real inputs. Prints its tables, and exits 1 if a check fails.

Usage: python scripts/verify.py PACIFIC_DATA_FOLDER [scenarios | stand_in | catches | yield | schools | reference]...
"""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pacific import load_school_scenario, published_catch, real_inputs, wcpfc_rows
from validation_figure import draw_against_real

from schoolsim.models.schools.kernel.future import with_future
from schoolsim.models.schools.kernel.model import start, step
from schoolsim.models.schools.observation.observer import Observer
from schoolsim.models.schools.ocean.load import load_inputs
from schoolsim.models.schools.simulator import Simulator
from schoolsim.models.schools.truth.reference_points import recent_months

REALISATIONS = range(1, 11)
REPOSITORY = Path(__file__).parents[1]


def simulator(name: str, overrides: Mapping[str, Any]) -> Simulator:
    scenario = load_school_scenario(name, overrides)
    return Simulator.prepare(scenario, load_inputs(scenario))


def truths(name: str, overrides: Mapping[str, Any]) -> xr.Dataset:
    each = map(simulator(name, overrides).truth, REALISATIONS)
    return xr.concat([truth.drop_dims("caught_tag") for truth in each], "realisation", data_vars="all")


def scenarios(folder: Path) -> bool:
    """Recruitment, harvest rate and final state of each scenario."""
    rows = {}
    for name in (f"wcpo-{number}" for number in range(1, 6)):
        truth = truths(name, real_inputs(folder))
        recruits, mortality = truth.recruitment.sum("zone") / 1e6, truth.natural_mortality.mean()
        twin = truth.unfished_biomass.sum("zone")
        rows[name] = {
            **{f"recruits {share:.0%}": recruits.quantile(share) for share in (0.05, 0.5, 0.95)},
            "harvest/M weight": truth.harvest_rate_weight.mean() / mortality,
            "harvest/M fish": truth.harvest_rate.mean() / mortality,
            "B/Bmsy": truth.b_over_b_msy[:, -4:].mean(),
            "F/Fmsy": truth.f_over_f_msy[:, -4:].mean(),
            "MSY kt": truth.msy.mean() / 1000,
            "steepness": truth.steepness.mean(),
            "twin late/start": twin[:, 40:].mean() / twin[:, 0].mean(),
        }
    table = pd.DataFrame(rows).map(float).T
    print(table.round(2).to_string())
    return bool(table["harvest/M weight"][:4].between(0.2, 0.3).all())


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
    """MSY against the most that the spatial model yields when its recent years repeat at scaled effort."""
    for name in ("wcpo-1", "wcpo-5"):
        history = simulator(name, real_inputs(folder) | {"tagging.releases": 0})
        msy = np.mean([history.truth(number).msy for number in REALISATIONS])
        model, recent = history.model, recent_months(history.model.months)
        years = np.tile(np.arange(recent.start // 12, recent.stop // 12), 50)
        future = with_future(model, years, years)
        yields = {}
        for multiplier in np.geomspace(0.5, 16, 11):
            state = start(future, history.equilibrium, 1)
            past = state.catchability[: model.months]
            state.catchability[model.months :] = past.reshape(-1, 12, past.shape[1])[years].reshape(-1, past.shape[1])
            step(state, model.months)
            step(state, 12 * len(years), effort_multiplier=multiplier)
            last_century = state.records.catch_at_length[-400:].sum(axis=(0, 1))
            yields[round(float(multiplier), 2)] = round(last_century @ model.life.weight_at_length_kg / 1e8)
        print(f"{name}: MSY {msy / 1000:.0f} kt; spatial yield in kt by multiple of effort: {yields}")
    return True


def schools(folder: Path) -> bool:
    """The effective size of 1,000 fish taken as 20 schools of 50."""
    design = {"sampling": {"size": 1000, "fish_per_school": 50, "second_stage": 1}}
    prepared = simulator("wcpo-5", real_inputs(folder) | design)
    size = Observer.prepare(prepared.model.scenario, prepared).observe(prepared.truth(1)).length_effective_size
    print(size.where(size > 0).median("time").round().to_series().to_dict())
    return True


def reference(folder: Path) -> bool:
    """All of wcpo-5, by the kernel and by the literal loop. It takes some minutes."""
    sys.path.insert(0, str(REPOSITORY))
    from tests.reference import Reference, largest_differences

    prepared = simulator("wcpo-5", real_inputs(folder))
    plain = Reference(prepared.model, prepared.equilibrium, 1)
    differences = largest_differences(prepared.run(1), plain, prepared.model.months)
    print({name: f"{value:.0e}" for name, value in differences.items()})
    return bool(max(differences.values()) < 1e-9)


CHECKS: dict[str, Callable[[Path], bool]] = {
    "scenarios": scenarios,
    "stand_in": stand_in,
    "catches": catches,
    "yield": long_run_yield,
    "schools": schools,
    "reference": reference,
}

if __name__ == "__main__":
    failed = []
    for check in sys.argv[2:] or CHECKS:
        print(f"\n{check}: {CHECKS[check].__doc__}", flush=True)
        if not CHECKS[check](Path(sys.argv[1])):
            failed.append(check)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
