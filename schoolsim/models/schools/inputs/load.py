"""All the inputs of a scenario, from its files or from the stand-in."""

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.fields import field_sources, load_fields
from schoolsim.models.schools.inputs.environment.maps import read_deviations, read_habitat, with_smooth_habitat
from schoolsim.models.schools.inputs.environment.soi import read_soi
from schoolsim.models.schools.inputs.fishing.catches import with_catches
from schoolsim.models.schools.inputs.fishing.effort import load_effort, normalise
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.files import load_grid, zones_path
from schoolsim.models.schools.inputs.grid.zones import read_zones
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.inputs.stand_in.enso import stand_in_soi
from schoolsim.models.schools.inputs.stand_in.period import period_notes
from schoolsim.models.schools.inputs.stand_in.sst import climatology_notes, stand_in_sst
from schoolsim.models.schools.inputs.tags.load import load_tags, tag_sources
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.scenario.section import STAND_IN, is_file_name
from schoolsim.tables.files import fingerprint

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
    maps = {key: getattr(scenario.grid, key) for key in ("cells", "zones", "simulated_zones")}
    sources = {
        **{key: fingerprint(name) if is_file_name(name) else name for key, name in maps.items() if name},
        "sst": STAND_IN if files.sst == STAND_IN else fingerprint(files.sst),
        "soi": STAND_IN if files.soi == STAND_IN else fingerprint(files.soi),
        "effort": nominal.source,
        **tag_sources(scenario),
    }
    effort = normalise(nominal.effort, list(scenario.fisheries.values()))
    given = effort
    effort, quotas, catch_notes = with_catches(scenario, grid, given, sst.mean(axis=0))
    tags, tag_notes = load_tags(scenario, grid, effort if scenario.designs_past_tags else given)
    sources |= {key: fingerprint(path) for key in ("catch", "habitat") if (path := getattr(files, key))}
    habitat, deviations = read_habitat(files.habitat, grid) if files.habitat else None, None
    habitat = with_smooth_habitat(habitat, scenario.movement.habitat, grid)
    if scenario.recruitment.deviations == "given":
        deviations = read_deviations(files.recruitment, grid, scenario.time.years)
        sources["recruitment"] = fingerprint(files.recruitment)
    if len(scenario.recruitment.zone_shares) not in (0, grid.n_zones):
        raise InputError(f"recruitment.zone_shares: give one for each of the {grid.n_zones} zones, or none.")
    pooled = read_zones(zones_path(scenario.grid.zones), grid) if scenario.grid.simulated_zones else None
    fields, field_notes = load_fields(scenario, grid, scenario.time.years)
    sources |= field_sources(scenario)
    notes += tag_notes + catch_notes + field_notes
    return Inputs(grid, sst, soi, effort, sources, tuple(notes), tags, quotas, deviations, habitat, pooled, fields)


def _sst(scenario: SchoolScenario, grid: Grid) -> tuple[Floats, list[str]]:
    if scenario.inputs.sst == STAND_IN:
        return stand_in_sst(grid.lat, grid.lon, scenario.time.years), climatology_notes(grid.lat, grid.lon)
    from schoolsim.models.schools.inputs.environment.sst import read_sst

    return read_sst(scenario.inputs.sst, grid, scenario.time.years, repeat=scenario.inputs.sst_gaps == "climatology")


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
