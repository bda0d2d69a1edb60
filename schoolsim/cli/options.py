"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

if TYPE_CHECKING:
    from schoolsim.scenario.base import Scenario

_REAL = "Real inputs, in place of the stand-in"

ScenarioName = Annotated[str, Argument(metavar="SCENARIO", help="A TOML file, or a built-in name.")]
Folder = Annotated[Path, Argument(metavar="DIR", help="A run folder.")]
Output = Annotated[Path, Option("--output", "-o", metavar="DIR", help="The run folder to write.")]
Count = Annotated[int, Option("-n", metavar="N", min=1, help="Number of realisations.")]
Seed = Annotated[int | None, Option(metavar="S", help="Replaces the scenario's seed.")]
Set = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="Changes a setting. Repeatable.")]
Workers = Annotated[int | None, Option(metavar="W", min=1, help="Processes to use. By default, all cores.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")]
Report = Annotated[bool, Option(help="Write report.html at the end.")]
Control = Annotated[Path | None, Option(metavar="FILE", help="Your own MFCL doitall or SS3 control file.")]
Exe = Annotated[Path | None, Option(metavar="PATH", help="The program. By default, MFCL_EXE or SS3_EXE.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="For one fit. By default, 3600.")]
Fits = Annotated[Path | None, Option(metavar="DIR", help="Score the fits that you ran in this folder.")]
Label = Annotated[str | None, Option(metavar="NAME", help="The model's name in the scores.")]
Like = Annotated[Path | None, Option(metavar="FIT", help="Your own MFCL or SS3 run, to refill with simulated data.")]
Cold = Annotated[bool, Option("--cold", help="Start your run from its control file or doitall, not its parameters.")]
Diagnostics = Annotated[bool, Option("--diagnostics", help="Add peels, hindcasts, runs tests, an ASPM and a profile.")]
Density = Annotated[Path | None, Option(metavar="FILE", help="A map of how the fish are spread within zones.")]
RealTags = Annotated[
    list[Path] | None,
    Option("--tags", metavar="FILE", help="Releases and recaptures to fit the swimming to. Twice for two tables."),
]
Sst = Annotated[Path | None, Option(metavar="FILE", help="Monthly SST in netCDF.", rich_help_panel=_REAL)]
Soi = Annotated[Path | None, Option(metavar="FILE", help="NOAA's SOI table.", rich_help_panel=_REAL)]
Effort = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="A WCPFC monthly file or a plain table. Repeatable.", rich_help_panel=_REAL),
]
Tags = Annotated[
    Path | None, Option(metavar="FILE", help="Tag releases: a table or an MFCL .tag file.", rich_help_panel=_REAL)
]


def overrides(assignments: list[str] | None, flags: dict[str, Any]) -> dict[str, Any]:
    """Joins ``--set`` with the flags that stand for settings, which are given by their keys."""
    from schoolsim.errors import InputError
    from schoolsim.scenario.layers import parse_assignment

    joined: dict[str, Any] = {}
    given = [(key, value) for key, value in flags.items() if value is not None]
    for key, value in [*map(parse_assignment, assignments or []), *given]:
        if joined.setdefault(key, value) != value:
            raise InputError(f"{key} is given twice, as {joined[key]} and as {value}. Give it once.")
    return joined


def chosen_scenario(name: str, assignments: list[str] | None, seed: int | None = None, **files: Any) -> "Scenario":
    from schoolsim.models.registry import load_scenario

    flags = {"seed": seed} | {f"inputs.{key}": value for key, value in files.items()}
    return load_scenario(name, overrides(assignments, flags))
