"""What ``check`` says of a cohort scenario."""

import numpy as np

from schoolsim.models.cohorts.equilibrium import steepness
from schoolsim.models.cohorts.model import Stock
from schoolsim.models.cohorts.prepared import prepare
from schoolsim.models.cohorts.settings.scenario import CohortScenario
from schoolsim.models.engine import Description, TextTable
from schoolsim.models.sources import input_summary


def describe(scenario: CohortScenario) -> Description:
    prepared, time = prepare(scenario), scenario.time
    model = prepared.simulator.expected
    lines = [
        f"Size: {time.first_year}-{time.last_year} ({model.n_seasons} seasons a year), {len(scenario.zones.names)} "
        f"zones, ages 0-{scenario.ages.plus_age}+, {len(scenario.fisheries)} fleets in {len(model.fishery_area)} "
        f"fisheries; stocks: {', '.join(scenario.stocks)}.",
        input_summary(prepared.sources, prepared.notes),
    ]
    rows = []
    for number, (name, fleet) in enumerate(scenario.fisheries.items()):
        years = np.array(time.years)[model.effort[..., model.fishery_fleet == number].any(axis=(1, 2))]
        fished = f"{years.min()}-{years.max()}" if len(years) else "never"
        rows.append([name, fleet.gear, fished, ", ".join(ground.zone for ground in fleet.pattern)])
    fleets = TextTable("Fleets", ["name", "gear", "years fished", "zones"], rows)
    return Description(lines, [*map(stock_curves, model.stocks), fleets])


def stock_curves(stock: Stock) -> TextTable:
    life = stock.life
    rows = [
        [str(age), f"{length:.1f}", f"{weight:.1f}", f"{mortality:.2f}", f"{mature:.2f}"]
        for age, (length, weight, mortality, mature) in enumerate(
            zip(stock.length_cm, life.weight_kg, life.mortality_per_year, life.maturity, strict=True)
        )
    ]
    title = f"{stock.name} (steepness {steepness(life):.2f})"
    return TextTable(title, ["age", "length, cm", "weight, kg", "M per year", "mature"], rows)
