"""Conditions the Atlantic scenarios on ICCAT's catches, and writes the fitted parameters into their files.

Usage: python scripts/condition_atlantic.py FOLDER, where FOLDER holds catch_by_flag.csv (ICCAT Task I),
catch_by_quarter_area.csv (ICCAT CATDIS) and bigeye_catch_cpue_2018.csv (from JABBA).
"""

import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from schoolsim.models.cohorts import model as engine
from schoolsim.models.cohorts.build import build_model
from schoolsim.models.cohorts.conditioning.condition import condition
from schoolsim.models.cohorts.conditioning.data import Catches, Index, read_indices
from schoolsim.models.cohorts.equilibrium import steepness
from schoolsim.models.cohorts.settings.conditioning import Conditioning, Targets
from schoolsim.models.cohorts.settings.scenario import CohortScenario
from schoolsim.models.registry import load_scenario
from schoolsim.scenario.layers import find_scenario

ICCAT_STOCKS = {"bigeye": "bigeye", "yellowfin": "yellowfin", "skipjack": "skipjack_east"}
SEASON_OF_QUARTER = {1: 0, 2: 1, 3: 1, 4: 2}
PATTERN_YEARS = (1991, 2001)
PATTERN_GEARS = {"ghana": "purse_seine"}
"""The tables by area have no flags. Ghana's fleet takes the seasons of purse seiners, in the equatorial zone."""
FITTED = {
    "alpha",
    "beta",
    "pattern",
    "effort",
    "catchability",
    "availability",
    "index_sd_in_loop",
    "index_autocorrelation",
}
SMALLEST_SHARE = 0.01
"""A fleet does not fish a zone that gives less of its catch."""
TROPICAL_TARGETS = {
    "bigeye": Targets(b_over_b_msy=0.96),
    "yellowfin": Targets(b_over_b_msy=0.9),
    "skipjack": Targets(depletion=0.6),
}
"""In 2001. The first two are the middles of the ranges in Soto et al. (2006); skipjack's is assumed."""
TROPICAL_STEEPNESS = {"bigeye": 0.7, "yellowfin": 0.8, "skipjack": 0.8}
"""Assumed. Bigeye's is that of atlantic-bigeye, rounded."""


def bigeye_fleet(flag: str, gear: str) -> str:
    if gear == "longline":
        return "usa_longline" if flag == "USA" else "asiatic_longline"
    return "ghana" if flag == "Ghana" and gear != "other" else gear


def tropical_fleet(flag: str, gear: str) -> str:
    if gear == "purse_seine" or (flag, gear) == ("Ghana", "baitboat"):
        return "fad_surface"
    return "longline" if gear == "longline" else "other"


def fleet_catches(folder: Path, scenario: CohortScenario, stock: str) -> Catches:
    rows = pd.read_csv(folder / "catch_by_flag.csv").query(f"stock == '{ICCAT_STOCKS[stock]}'")
    fleet_of = bigeye_fleet if len(scenario.stocks) == 1 else tropical_fleet
    rows["fleet"] = list(map(fleet_of, rows["flag"], rows["gear"]))
    tonnes = rows.pivot_table("catch_t", "year", "fleet", "sum")
    tonnes = tonnes.reindex(index=scenario.time.years, columns=list(scenario.fisheries)).fillna(0)
    return Catches(tonnes, np.arange(len(scenario.fisheries)))


def with_real_shares(folder: Path, scenario: CohortScenario) -> CohortScenario:
    """Moves each pattern towards the real shares of catch by season and zone, in proportion to its misfit."""
    stocks = [ICCAT_STOCKS[name] for name in scenario.stocks]
    rows = pd.read_csv(folder / "catch_by_quarter_area.csv")
    rows = rows[rows["stock"].isin(stocks) & rows["year"].between(*PATTERN_YEARS)]
    rows["season"] = rows["quarter"].map(SEASON_OF_QUARTER)
    if len(stocks) > 1:
        rows["gear"] = rows["gear"].replace("baitboat", "other")
    model, table = build_model(scenario), scenario.model_dump()
    state, first = engine.run(model), scenario.time.years.index(PATTERN_YEARS[0])
    span = slice(first, first + PATTERN_YEARS[1] - PATTERN_YEARS[0] + 1)
    tonnes = np.sum([state.catch_at_age(n) @ one.life.weight_kg for n, one in enumerate(model.stocks)], axis=0)
    taken, effort = tonnes.reshape(model.effort.shape)[span].sum(axis=0), model.effort[span].sum(axis=0)
    for number, (name, fleet) in enumerate(table["fisheries"].items()):
        real = rows[rows["gear"] == PATTERN_GEARS.get(name, fleet["gear"])].pivot_table(
            "catch_t", "season", "area", "sum"
        )
        real = real.loc[:, real.sum() > SMALLEST_SHARE * real.sum().sum()]
        real = real[["equatorial"]] if name in PATTERN_GEARS else real
        own = np.flatnonzero(model.fishery_fleet == number)
        rate = pd.DataFrame(
            taken[:, own] / effort[:, own], columns=np.array(scenario.zones.names)[model.fishery_area[own]]
        )
        pattern = real / rate.reindex(columns=real.columns).fillna(rate.mean(axis=None))
        pattern = (pattern / pattern.sum().max()).round(3)
        fleet["pattern"] = [
            {"zone": zone, "seasons": pattern[zone].tolist()} for zone in scenario.zones.names if zone in pattern
        ]
    return scenario.model_validate(table)


def conditioned(folder: Path, scenario: CohortScenario, indices: list[Index]) -> CohortScenario:
    """Patterns and efforts depend on each other, so they are fitted in turn."""
    for turn in range(4):
        scenario = with_real_shares(folder, scenario) if turn else scenario
        for stock in scenario.stocks:
            rule = Conditioning(stock=stock, target=Targets() if indices else TROPICAL_TARGETS[stock])
            result = condition(scenario, rule, fleet_catches(folder, scenario, stock), indices)
            scenario, trial = result.scenario, result.trial
            print(
                f"{scenario.name}, {stock}: steepness {steepness(trial.life):.3f}, MSY {trial.msy:,.0f} t, "
                f"B/Bmsy {trial.b_over_b_msy:.3f}, depletion {trial.depletion:.3f}.",
                *result.warnings,
            )
    return scenario


def with_assumed_steepness(scenario: CohortScenario) -> CohortScenario:
    table = scenario.model_dump()
    for stock in build_model(scenario).stocks:
        factor = (1 / TROPICAL_STEEPNESS[stock.name] - 1) / (1 / steepness(stock.life) - 1)
        table["stocks"][stock.name]["recruitment"]["beta"] *= factor
    return scenario.model_validate(table)


def write_parameters(scenario: CohortScenario) -> None:
    """Replaces each fitted value under its table's header, and leaves the rest of the file as it is."""
    path, table = find_scenario(scenario.name), scenario.model_dump()
    parts = re.split(r"(?m)^(?=\[\w)", path.read_text(encoding="utf-8"))
    for number, part in enumerate(parts[1:], 1):
        values = table
        for key in part[1 : part.index("]")].split("."):
            values = values[key]
        for key in FITTED & set(values):
            old = rf"(?ms)^{key} = (\[\n.*?^\]|[^\n]*)"
            parts[number] = re.sub(old, f"{key} = {as_toml(key, values[key])}", parts[number])
    path.write_text("".join(parts), encoding="utf-8")


def as_toml(key: str, value: Any) -> str:
    """A yearly list has a decade on each line."""
    if not isinstance(value, list):
        return f"{value:.6g}"
    if key == "pattern":
        lines = [f'{{ zone = "{ground["zone"]}", seasons = {ground["seasons"]} }}' for ground in value]
    else:
        lines = [", ".join(f"{one:.5g}" for one in value[at : at + 10]) for at in range(0, len(value), 10)]
    return "[\n" + "".join(f"    {line},\n" for line in lines) + "]"


def built_in(name: str) -> CohortScenario:
    scenario = load_scenario(name)
    assert isinstance(scenario, CohortScenario)
    return scenario


def main(folder: Path) -> None:
    bigeye = built_in("atlantic-bigeye")
    write_parameters(conditioned(folder, bigeye, read_indices(folder / "bigeye_catch_cpue_2018.csv", bigeye)[0]))
    write_parameters(conditioned(folder, with_assumed_steepness(built_in("atlantic-tropical")), []))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
