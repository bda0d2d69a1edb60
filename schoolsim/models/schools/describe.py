"""What ``check`` says of a school scenario."""

import numpy as np

from schoolsim.models.engine import Description, TextTable
from schoolsim.models.schools.biology.life_table import LifeTable, life_table
from schoolsim.models.schools.inputs.environment.conditions import ocean_of
from schoolsim.models.schools.inputs.grid.files import zones_summary
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.kernel.spawning import fit_for_spawning
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.size import array_gigabytes, load_inputs_within_limits
from schoolsim.models.sources import input_summary


def describe(scenario: SchoolScenario) -> Description:
    inputs = load_inputs_within_limits(scenario)
    life, grid, time = life_table(scenario), inputs.grid, scenario.time
    ocean = ocean_of(scenario, inputs)
    fit = fit_for_spawning(scenario.spawning, grid.lat, ocean.sst).sum(axis=1).mean()
    lines = [
        f"Size: {time.first_year}-{time.last_year} ({time.months} months), {grid.n_cells} cells of "
        f"{grid.size_degrees:g} degrees, {grid.n_zones} zones, {len(scenario.fisheries)} fisheries; up to about "
        f"{fit * life.n_ages:,.0f} live schools and {1000 * array_gigabytes(scenario, grid):,.0f} MB of arrays.",
        zones_summary(scenario.grid, grid),
        f"Ocean: SST {ocean.sst.min():.1f} to {ocean.sst.max():.1f} C, SOI {inputs.soi.min():.1f} to "
        f"{inputs.soi.max():.1f}; {fit:.0f} cells are fit for spawning in an average month.",
        *(
            f"[environment] multiplies {name} by {getattr(ocean, name).min():.2f} to {getattr(ocean, name).max():.2f}."
            for name in scenario.environment.effects
        ),
        input_summary(inputs.sources, inputs.notes),
    ]
    return Description(lines, [_curves(life), _fisheries(scenario, inputs, life)])


def _curves(life: LifeTable) -> TextTable:
    curves = [
        (life.mean_length_cm, ".1f"),
        (life.weight_kg, ".1f"),
        (-12 * np.log(life.survival), ".2f"),
        (life.mature_weight_kg / life.weight_kg, ".2f"),
    ]
    rows = [
        [str(months), *(f"{curve[0, age]:{form}} / {curve[1, age]:{form}}" for curve, form in curves)]
        for age, months in enumerate(life.age_months)
        if age in (0, life.n_ages - 1) or months in (6, 18) or months % 12 == 0
    ]
    return TextTable(
        "Curves (male / female)", ["age, months", "length, cm", "weight, kg", "M per year", "mature"], rows
    )


def _fisheries(scenario: SchoolScenario, inputs: Inputs, life: LifeTable) -> TextTable:
    rows = []
    for number, (name, fishery) in enumerate(scenario.fisheries.items()):
        own = inputs.effort.fishery == number
        years = scenario.time.first_year + inputs.effort.month[own] // 12
        selected = life.length_cm[life.selectivity[number] >= 0.5]
        rows.append(
            [
                name,
                str(fishery.zone),
                f"{years.min()}-{years.max()}" if own.any() else "never",
                str(len(np.unique(inputs.effort.cell[own]))),
                f"{own.sum():,}",
                f"{selected.min():g}-{selected.max():g}" if len(selected) else "none",
            ]
        )
    return TextTable("Fisheries", ["name", "zone", "years fished", "cells", "cell-months", "50% selected, cm"], rows)
