"""All the inputs of a scenario, from its files or from the stand-in."""

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.inputs.bundle import Inputs
from schoolsim.inputs.effort import load_effort, normalise
from schoolsim.inputs.files import fingerprint
from schoolsim.inputs.grid import Grid
from schoolsim.inputs.grid_files import load_grid
from schoolsim.inputs.soi import read_soi
from schoolsim.inputs.stand_in.enso import stand_in_soi
from schoolsim.inputs.stand_in.period import period_notes
from schoolsim.inputs.stand_in.sst import stand_in_sst
from schoolsim.inputs.tags import load_tags, tag_sources
from schoolsim.scenario.section import STAND_IN, is_file_name
from schoolsim.scenario.settings import SchoolScenario

MAX_CELL_MONTHS = 100_000_000


def load_inputs(scenario: SchoolScenario) -> Inputs:
    """The grid, SST, raw SOI, normalised effort and tag releases. ``fishing.effort_multiplier`` is not applied."""
    files = scenario.inputs
    grid = load_grid(scenario.grid)
    if (size := grid.n_cells * scenario.time.months) > MAX_CELL_MONTHS:
        raise InputError(
            f"{grid.n_cells:,} cells over {scenario.time.months:,} months make {size:,} strata "
            f"({size * 8e-9:.1f} GB of SST), and the limit is {MAX_CELL_MONTHS:,}. "
            "Use fewer years, or larger cells in grid.cells."
        )
    soi, soi_notes = _soi(scenario)
    sst, sst_notes = _sst(scenario, grid)
    nominal = load_effort(scenario, grid)
    notes = [*sst_notes, *soi_notes, *nominal.notes]
    soi_matters = scenario.movement.soi_push > 0
    if nominal.uses_stand_in or files.sst == STAND_IN or (files.soi == STAND_IN and soi_matters):
        notes += period_notes(scenario.time.years)
    sources = {
        **{key: fingerprint(name) if is_file_name(name) else name for key, name in scenario.grid},
        "sst": STAND_IN if files.sst == STAND_IN else fingerprint(files.sst),
        "soi": STAND_IN if files.soi == STAND_IN else fingerprint(files.soi),
        "effort": nominal.source,
        **tag_sources(files),
    }
    effort = normalise(nominal.effort, list(scenario.fisheries.values()))
    tags, tag_notes = load_tags(scenario, grid, effort)
    return Inputs(grid, sst, soi, effort, sources, (*notes, *tag_notes), tags)


def _sst(scenario: SchoolScenario, grid: Grid) -> tuple[Floats, list[str]]:
    if scenario.inputs.sst == STAND_IN:
        return stand_in_sst(grid.lat, grid.lon, scenario.time.years), []
    from schoolsim.inputs.sst import read_sst  # slow to import, and not needed by the stand-in

    return read_sst(scenario.inputs.sst, grid, scenario.time.years)


def _soi(scenario: SchoolScenario) -> tuple[Floats, list[str]]:
    files, years = scenario.inputs, scenario.time.years
    if files.soi != STAND_IN:
        unused = ["The SOI file has no effect, because movement.soi_push is 0."]
        return read_soi(files.soi, years, files.soi_table), [] if scenario.movement.soi_push else unused
    if files.soi_table != "anomaly":
        raise InputError(
            "inputs.soi_table chooses between the tables of NOAA's file, but the SOI is the stand-in. "
            "Give the file as inputs.soi, or remove the setting."
        )
    return stand_in_soi(years), []
