"""How much memory a scenario needs, known before any is taken."""

from schoolsim.errors import InputError
from schoolsim.models.memory import require_memory
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.files import load_grid
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.settings.scenario import SchoolScenario


def array_gigabytes(scenario: SchoolScenario, grid: Grid) -> float:
    """A rough upper figure for the arrays of one worker. Python and its libraries take about 0.3 GB more."""
    months = max(scenario.time.months, 12 * scenario.time.run_in_years)
    ages, bins, fisheries = scenario.ages.oldest_months, scenario.bins, len(scenario.fisheries)
    by_month = 10 * grid.n_cells + 10 * ages
    by_quarter = 3 * grid.n_zones * (ages + grid.n_zones) + fisheries * (
        3 * (bins.length_count + bins.weight_count) + 2 * ages
    )
    by_cell = 12 * ages + 16 * max(ages, bins.length_count)
    return 8e-9 * (months * (by_month + by_quarter / 3) + grid.n_cells * by_cell)


def load_inputs_within_limits(scenario: SchoolScenario) -> Inputs:
    grid = load_grid(scenario.grid)
    what = f"{scenario.name}: {grid.n_cells:,} cells over {len(scenario.time.years):,} years"
    require_memory(what, array_gigabytes(scenario, grid), "years, cells, ages or bins")
    _require_bins_that_fit_the_fish(scenario)
    return load_inputs(scenario)


def _require_bins_that_fit_the_fish(scenario: SchoolScenario) -> None:
    """A fish weighs, dies and is caught as one at the middle of its bin, so bins that miss it change the stock."""
    bins, growth = scenario.bins, scenario.growth
    grown_cm = max(growth.male.grown_cm, growth.female.grown_cm)
    if not bins.length_width_cm < grown_cm <= bins.length_width_cm * bins.length_count:
        raise InputError(
            f"{scenario.name}: bins: {bins.length_count} length bins of {bins.length_width_cm:g} cm cannot sort fish "
            f"that grow to {grown_cm:g} cm. Change bins.length_width_cm or bins.length_count."
        )
