"""What ``check`` prints."""

import numpy as np
from rich.console import Console
from rich.table import Table

from schoolsim.biology.life_table import LifeTable, life_table
from schoolsim.biology.recruitment import fit_for_spawning
from schoolsim.bluefin.build import draw
from schoolsim.cohorts.equilibrium import steepness
from schoolsim.cohorts.model import Stock
from schoolsim.engines.cohorts import prepare
from schoolsim.inputs.bundle import Inputs
from schoolsim.inputs.summary import input_summary
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.bluefin import BluefinScenario
from schoolsim.scenario.cohorts import CohortScenario
from schoolsim.scenario.settings import SchoolScenario
from schoolsim.scenario.sweep import case_settings
from schoolsim.schools.size import array_gigabytes, load_inputs_within_limits


def describe(scenario: Scenario) -> None:
    if isinstance(scenario, CohortScenario):
        return _describe_cohorts(scenario)
    if isinstance(scenario, BluefinScenario):
        return _describe_bluefin(scenario)
    assert isinstance(scenario, SchoolScenario)
    inputs = load_inputs_within_limits(scenario)
    life, grid, time = life_table(scenario), inputs.grid, scenario.time
    fit = fit_for_spawning(scenario.spawning, grid.lat, inputs.sst).sum(axis=1).mean()
    print(f"{scenario.name} is valid. {scenario.description}".rstrip())
    print(
        f"Size: {time.first_year}-{time.last_year} ({time.months} months), {grid.n_cells} cells of "
        f"{grid.size_degrees:g} degrees, {grid.n_zones} zones, {len(scenario.fisheries)} fisheries; up to about "
        f"{fit * life.n_ages:,.0f} live schools and {1000 * array_gigabytes(scenario, grid):,.0f} MB of arrays."
    )
    print(
        f"Ocean: SST {inputs.sst.min():.1f} to {inputs.sst.max():.1f} C, SOI {inputs.soi.min():.1f} to "
        f"{inputs.soi.max():.1f}; {fit:.0f} cells are fit for spawning in an average month."
    )
    print(input_summary(inputs.sources, inputs.notes))
    _print_tables(scenario, [_curves(life), _fisheries(scenario, inputs, life)])


def _describe_cohorts(scenario: CohortScenario) -> None:
    prepared, time = prepare(scenario), scenario.time
    model = prepared.simulator.expected
    print(f"{scenario.name} is valid. {scenario.description}".rstrip())
    print(
        f"Size: {time.first_year}-{time.last_year} ({model.n_seasons} seasons a year), {len(scenario.zones.names)} "
        f"zones, ages 0-{scenario.ages.plus_age}+, {len(scenario.fisheries)} fleets in {len(model.fishery_area)} "
        f"fisheries; stocks: {', '.join(scenario.stocks)}."
    )
    print(input_summary(prepared.sources, prepared.notes))
    fleets = _table("Fleets", "name", "gear", "years fished", "zones")
    for number, (name, fleet) in enumerate(scenario.fisheries.items()):
        years = np.array(time.years)[model.effort[..., model.fishery_fleet == number].any(axis=(1, 2))]
        fished = f"{years.min()}-{years.max()}" if len(years) else "never"
        fleets.add_row(name, fleet.gear, fished, ", ".join(ground.zone for ground in fleet.pattern))
    _print_tables(scenario, [*map(_stock_curves, model.stocks), fleets])


def _describe_bluefin(scenario: BluefinScenario) -> None:
    (model, curves, depletion), time = draw(scenario, 1), scenario.time
    print(f"{scenario.name} is valid. {scenario.description}".rstrip())
    print(
        f"Size: {model.n_years} years from {time.first_year}, of {model.n_seasons} seasons; zones: "
        f"{', '.join(scenario.zones.names)}; ages 0-{scenario.ages.plus_age}+."
    )
    ends = ", ".join(f"{name} {value:.2f}" for name, value in zip(scenario.stocks, depletion, strict=True))
    print(f"Each realisation draws its own parameters. These are the first one's. Its depletions: {ends}.")
    fleets = _table("Selectivity", "fleet", "inflection, cm", "precision per cm", "dome")
    for name, curve in zip(scenario.fisheries, curves, strict=True):
        fleets.add_row(name, *(f"{value:.3g}" for value in curve))
    _print_tables(scenario, [*map(_stock_curves, model.stocks), fleets])


def _stock_curves(stock: Stock) -> Table:
    life = stock.life
    title = f"{stock.name} (steepness {steepness(life):.2f})"
    table = _table(title, "age", "length, cm", "weight, kg", "M per year", "mature")
    for age, (length, weight, mortality, mature) in enumerate(
        zip(stock.length_cm, life.weight_kg, life.mortality_per_year, life.maturity, strict=True)
    ):
        table.add_row(str(age), f"{length:.1f}", f"{weight:.1f}", f"{mortality:.2f}", f"{mature:.2f}")
    return table


def _print_tables(scenario: Scenario, tables: list[Table]) -> None:
    if scenario.sweep:
        print(f"Sweep: {len(case_settings(scenario.sweep))} cases over {', '.join(scenario.sweep)}. This is the first.")
    console = Console(markup=False, highlight=False, emoji=False)
    for table in tables:
        console.print()
        console.print(table)


def _table(title: str, *columns: str) -> Table:
    table = Table(title=title, title_justify="left", box=None, pad_edge=False)
    for number, column in enumerate(columns):
        table.add_column(column, justify="right" if number else "left", overflow="fold")
    return table


def _curves(life: LifeTable) -> Table:
    table = _table("Curves (male / female)", "age, months", "length, cm", "weight, kg", "M per year", "mature")
    curves = [
        (life.mean_length_cm, ".1f"),
        (life.weight_kg, ".1f"),
        (-12 * np.log(life.survival), ".2f"),
        (life.mature_weight_kg / life.weight_kg, ".2f"),
    ]
    for age, months in enumerate(life.age_months):
        if age in (0, life.n_ages - 1) or months in (6, 18) or months % 12 == 0:
            table.add_row(str(months), *(f"{curve[0, age]:{form}} / {curve[1, age]:{form}}" for curve, form in curves))
    return table


def _fisheries(scenario: SchoolScenario, inputs: Inputs, life: LifeTable) -> Table:
    table = _table("Fisheries", "name", "zone", "years fished", "cells", "cell-months", "50% selected, cm")
    for number, (name, fishery) in enumerate(scenario.fisheries.items()):
        own = inputs.effort.fishery == number
        years = scenario.time.first_year + inputs.effort.month[own] // 12
        selected = life.length_cm[life.selectivity[number] >= 0.5]
        table.add_row(
            name,
            str(fishery.zone),
            f"{years.min()}-{years.max()}" if own.any() else "never",
            str(len(np.unique(inputs.effort.cell[own]))),
            f"{own.sum():,}",
            f"{selected.min():g}-{selected.max():g}" if len(selected) else "none",
        )
    return table
