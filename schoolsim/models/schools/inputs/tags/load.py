"""The tag releases of a scenario, from its file or from the stand-in.

Releases are an input, so they are the same in every realisation and for every seed. Fractional counts become whole
fish: the total is kept, and each month and cell is within one fish of its share. `tagging.releases = N` scales the
releases in the run's years and on the grid to exactly N fish; 0 tags none.

A plain table has `year, month, lat, lon, length_cm` and, if a row is not one fish, `count`. A row goes to the cell
that holds its position. `length`, `len`, `fl`, `fork_length`, `fork_length_cm` and `release_length` also name the
length; `number`, `n`, `n_fish`, `releases` and `released` also name the count. A column `group` may number
the release groups from 1, for `inputs.tag_reporting`.

    year,month,lat,lon,length_cm,count
    1990,5,-2.5,147.5,47,120

A file named `.tag` or `.tag.gz` is read as MULTIFAN-CL's. Its recaptures are skipped. A fish gets the middle of its
length bin and the month that the file gives, which in SPC's files is the middle one of the quarter.
`inputs.tag_regions` says where the regions lie:

| Value | Regions |
|---|---|
| `zones` | The scenario's zones |
| `spc-5`, `spc-9` | Those of SPC's 2023 and 2020 yellowfin assessments, as read from a published map (`grids/`) |
| A zone table | As for `grid.zones`, but it need not cover the grid |
| `auto` (default) | The one of `zones`, `spc-5` and `spc-9` whose number of regions is the file's highest region, with a note. If none or two fit, an error |

The file has no positions, so these are assumed. Each group is shared equally among three draws from its region's
cells, with chances in proportion to that year's normalised effort by the scenario's surface fisheries (all but
longline). Without any, longline effort is used, and then area. So changing the fisheries can move these releases.

| Case | Result |
|---|---|
| Releases are outside the run's years or off the grid | Dropped, with a note of the fish |
| No release of a file can be used, or none of the stand-in while `tagging.releases` is a number above 0 | Error |
| A file's length is beyond the scenario's last bin | Error |
| A `.tag` file holds fewer or more numbers than its top announces | Error |
| `inputs.tag_regions` is set without a `.tag` file, or lacks one of its regions | Error |
| A file is given and `tagging.releases` is 0 | Note |
| SPC's `tag_releases.csv`, by area and season | Error: give the `.tag` file of the same assessment |

SPC's counts are adjusted, not raw: its 2023 file has 21,869 fish in 1989-92, where Labelle (2003) quotes 40,000.
"""  # noqa: E501

from pathlib import Path

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.months import CHANGE_YEARS, describe_months
from schoolsim.models.schools.inputs.ready import NO_TAGS, Effort, TagReleases
from schoolsim.models.schools.inputs.stand_in.tags import stand_in_releases
from schoolsim.models.schools.inputs.tags.design import designed_releases
from schoolsim.models.schools.inputs.tags.mfcl_file import is_mfcl_tag_file, read_release_groups
from schoolsim.models.schools.inputs.tags.regions import AUTO, place_in_regions
from schoolsim.models.schools.inputs.tags.releases import MAX_FISH, Releases, whole_fish
from schoolsim.models.schools.inputs.tags.table import read_tag_table
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.scenario.section import STAND_IN, is_file_name
from schoolsim.tables.files import fingerprint


def tag_sources(scenario: SchoolScenario) -> dict[str, str]:
    files = scenario.inputs
    if scenario.designs_past_tags:
        return {"tags": "tagging.design"}
    sources = {"tags": STAND_IN if files.tags == STAND_IN else fingerprint(files.tags)}
    return sources | ({"tag_regions": fingerprint(files.tag_regions)} if is_file_name(files.tag_regions) else {})


def load_tags(scenario: SchoolScenario, grid: Grid, effort: Effort) -> tuple[TagReleases, list[str]]:
    """The fish, and notes on what was assumed or dropped. They do not depend on the seed."""
    path, wanted, years = scenario.inputs.tags, scenario.tagging.releases, scenario.time.years
    is_file = path != STAND_IN
    if scenario.inputs.tag_regions != AUTO and not is_mfcl_tag_file(path):
        raise InputError(
            "inputs.tag_regions places the regions of a .tag file, but the releases are from "
            f"{f'the table {path}' if is_file else 'the stand-in'}. Give a .tag file as inputs.tags, "
            "or remove the setting."
        )
    if wanted == 0:
        unused = f"{Path(path).name}: no fish is tagged, because tagging.releases is 0."
        return NO_TAGS, [unused] if is_file else []
    if scenario.designs_past_tags:
        return designed_tags(scenario, grid, effort, years, wanted), []
    given, notes = _read(scenario, grid, effort)
    in_run = (given.month >= 12 * years.start) & (given.month < 12 * years.stop)
    used = given.only(in_run & (given.cell >= 0))
    total = round(float(used.count.sum())) if wanted == "as-given" else wanted
    is_cut_short = scenario.imitates_a_fit and wanted == "as-given" and not in_run.any()
    if not ((used.count.size and total) or is_cut_short) and (is_file or wanted != "as-given"):
        raise _nothing_to_release(scenario, given, in_run=bool(in_run.any()), on_grid=bool(used.count.size))
    if is_file:
        _check_lengths(used, scenario)
    if total > MAX_FISH:
        raise InputError(
            f"{path}: it releases {total:,} fish in this run, and the limit is {MAX_FISH:,}. "
            "Set tagging.releases to scale them down."
        )
    dropped = {"outside the run's years": ~in_run, "off the grid": in_run & (given.cell < 0)}
    if reasons := [f"{_fish(float(given.count[rows].sum()))} {why}" for why, rows in dropped.items() if rows.any()]:
        source = Path(path).name if is_file else f"The stand-in's tag releases ({_years_of(given)})"
        notes.append(f"{source}: dropped {'; '.join(reasons)}. The run tags {_fish(total)}.")
    return (whole_fish(used, total, years.start) if total else NO_TAGS), notes


def designed_tags(scenario: SchoolScenario, grid: Grid, effort: Effort, years: range, wanted: int | str) -> TagReleases:
    releases = designed_releases(scenario, grid, effort, years)
    total = round(float(releases.count.sum())) if isinstance(wanted, str) else wanted
    if total > MAX_FISH:
        raise InputError(f"tagging.design releases {total:,} fish, and the limit is {MAX_FISH:,}. Release fewer.")
    return whole_fish(releases, total, scenario.time.first_year) if releases.count.size and total else NO_TAGS


def _read(scenario: SchoolScenario, grid: Grid, effort: Effort) -> tuple[Releases, list[str]]:
    path = scenario.inputs.tags
    if path == STAND_IN:
        return stand_in_releases(grid), []
    if is_mfcl_tag_file(path):
        return place_in_regions(read_release_groups(path), scenario, grid, effort)
    return read_tag_table(path, grid, scenario.time.years)


def _check_lengths(used: Releases, scenario: SchoolScenario) -> None:
    top_cm = scenario.bins.length_width_cm * scenario.bins.length_count
    if (beyond := used.length_cm > top_cm).any():
        row = beyond.argmax()
        raise InputError(
            f"{scenario.inputs.tags}, line {used.line[row]}: a length of {used.length_cm[row]:g} cm is beyond the "
            f"scenario's bins, which end at {top_cm:g} cm. Give lengths in cm, or raise bins.length_count."
        )


def _nothing_to_release(scenario: SchoolScenario, given: Releases, *, in_run: bool, on_grid: bool) -> InputError:
    path, time = scenario.inputs.tags, scenario.time
    source = f"tagging.releases is {scenario.tagging.releases}, but in the stand-in" if path == STAND_IN else f"{path}:"
    if on_grid or not given.count.size:
        return InputError(f"{source} the counts that can be used add up to no whole fish. Give numbers of fish.")
    if in_run:
        return InputError(
            f"{source} every release in the run's years is off the grid. "
            "Give inputs.tags a file with releases in the grid's cells."
        )
    return InputError(
        f"{source} no release is in {time.first_year}-{time.last_year}; they are in {_years_of(given)}. "
        f"Give inputs.tags a file for the run's years, {CHANGE_YEARS}."
    )


def _years_of(releases: Releases) -> str:
    return describe_months(range(releases.month.min() // 12 * 12, (releases.month.max() // 12 + 1) * 12))


def _fish(count: float) -> str:
    return "under 1 fish" if 0 < count < 1 else f"{count:,.0f} fish"
