"""How much memory a scenario needs, known before any is taken."""

from schoolsim.errors import InputError
from schoolsim.inputs.bundle import Inputs
from schoolsim.inputs.grid import Grid
from schoolsim.inputs.grid_files import load_grid
from schoolsim.inputs.load import load_inputs
from schoolsim.scenario.settings import SchoolScenario

LIMIT_GB = 16


def array_gigabytes(scenario: SchoolScenario, grid: Grid) -> float:
    """A rough upper figure for the arrays of one worker. Python and its libraries take about 0.3 GB more."""
    months = max(scenario.time.months, 12 * scenario.time.run_in_years)
    ages, bins, fisheries = scenario.ages.oldest_months, scenario.bins, len(scenario.fisheries)
    by_month = 10 * grid.n_cells + 10 * ages
    by_quarter = 3 * grid.n_zones * (ages + grid.n_zones) + 3 * fisheries * (bins.length_count + bins.weight_count)
    by_cell = 12 * ages + 16 * max(ages, bins.length_count)
    return 8e-9 * (months * (by_month + by_quarter / 3) + grid.n_cells * by_cell)


def load_inputs_within_limits(scenario: SchoolScenario) -> Inputs:
    grid = load_grid(scenario.grid)
    if (needed := array_gigabytes(scenario, grid)) > LIMIT_GB:
        raise InputError(
            f"{scenario.name}: {grid.n_cells:,} cells over {len(scenario.time.years):,} years would need about "
            f"{needed:,.0f} GB a worker; the limit is {LIMIT_GB} GB. Use fewer years, cells, ages or bins."
        )
    return load_inputs(scenario)
