"""The commands."""

import errno
import io
import logging
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

import schoolsim as api
from schoolsim.cli import options
from schoolsim.errors import InputError
from schoolsim.version import __version__

_MODELS = "integrated, schaefer, fox, pella-tomlinson, delay-difference, xsa, adapt, m3"
_PROCEDURES = "no-fishing, status-quo, index-target, hockey-stick or wcpfc (each may add /MODEL), one of mse.measures"

_Model = Annotated[
    str, typer.Option(metavar="NAME", help=f"{_MODELS}, close-kin, index, mfcl, ss3, or your module:function.")
]

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"schoolsim {__version__}")
        raise typer.Exit


@app.callback()
def top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Fisheries data whose truth is known, for testing stock assessments."""


@app.command()
def scenarios(name: Annotated[str | None, typer.Argument(help="The scenario to print.")] = None) -> None:
    """List the built-in scenarios, or print one as commented TOML to edit."""
    from schoolsim.scenario.layers import built_in_names, file_layers, find_scenario

    if name is not None:
        from schoolsim.models.registry import load_scenario
        from schoolsim.scenario.write import scenario_toml

        print(scenario_toml(load_scenario(name)), end="")
        return
    names = built_in_names()
    for built_in in names:
        print(f"{built_in:<{max(map(len, names))}}  {file_layers(find_scenario(built_in))[-1].table['description']}")


@app.command()
def check(
    scenario: options.ScenarioName,
    set_: options.Set = None,
    sst: options.Sst = None,
    soi: options.Soi = None,
    effort: options.Effort = None,
    tags: options.Tags = None,
) -> None:
    """Validate a scenario and its inputs, and show its curves, coverage and size without running it."""
    from schoolsim.cli.describe import describe

    chosen = options.chosen_scenario(scenario, set_, sst=sst, soi=soi, effort=effort, tags=tags)
    describe(chosen)


@app.command()
def run(
    output: options.Output,
    scenario: options.ScenarioName = "wcpo-5",
    n: options.Count = 1,
    seed: options.Seed = None,
    set_: options.Set = None,
    sst: options.Sst = None,
    soi: options.Soi = None,
    effort: options.Effort = None,
    tags: options.Tags = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    report: options.Report = True,
) -> None:
    """Simulate a scenario into a run folder. Repeat the command to finish or extend a batch."""
    chosen = options.chosen_scenario(scenario, set_, seed, sst=sst, soi=soi, effort=effort, tags=tags)
    api.run(chosen, output, n=n, workers=workers, scheduler=scheduler, report=report)


@app.command()
def observe(
    folder: options.Folder,
    output: options.Output,
    set_: options.Set = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    report: options.Report = True,
) -> None:
    """Sample the truth of a run folder another way, or pool it into other zones with --set grid.zones=..."""
    api.observe_run(folder, output, options.overrides(set_, {}), workers=workers, scheduler=scheduler, report=report)


@app.command()
def export(
    folder: options.Folder,
    to: Annotated[str, typer.Option(metavar="mfcl|ss3|csv|slick", help="The kind of files to write.")],
    control: options.Control = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace exported files that were edited.")] = False,
    like: options.Like = None,
    label: Annotated[str | None, typer.Option(metavar="NAME", help="With --like, the name of its folders.")] = None,
    cold: options.Cold = False,
    workers: options.Workers = None,
) -> None:
    """Write each realisation's observed data for MULTIFAN-CL, Stock Synthesis or R, or a loop's results for Slick."""
    api.export(folder, to, control=control, overwrite=overwrite, like=like, label=label, cold=cold, workers=workers)


@app.command()
def assess(
    folder: options.Folder,
    model: _Model,
    set_: options.Set = None,
    exe: options.Exe = None,
    control: options.Control = None,
    time_limit: options.TimeLimit = None,
    fits: options.Fits = None,
    label: options.Label = None,
    like: options.Like = None,
    cold: options.Cold = False,
    hessian: Annotated[bool, typer.Option("--hessian", help="Have MFCL or SS3 give intervals too.")] = False,
    diagnostics: options.Diagnostics = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    report: options.Report = True,
) -> None:
    """Fit an assessment model to every realisation, and score it against the truth."""
    from schoolsim.cli.scores import print_diagnostics, print_scores, print_verdict

    scores = api.assess(
        folder, model, options.overrides(set_, {}), exe=exe, control=control, time_limit=time_limit, fits=fits,
        label=label, hessian=hessian, diagnostics=diagnostics, like=like, cold=cold, workers=workers,
        scheduler=scheduler, report=report,
    )  # fmt: skip
    print_scores(scores, folder) if like is None else print_verdict(scores, folder)
    if diagnostics:
        print_diagnostics(folder)


@app.command()
def explain(
    folder: options.Folder,
    model: _Model,
    n: Annotated[
        int | None, typer.Option("-n", metavar="N", min=1, help="Only the first so many realisations.")
    ] = None,
    set_: options.Set = None,
    exe: options.Exe = None,
    control: options.Control = None,
    time_limit: options.TimeLimit = None,
    label: options.Label = None,
    like: options.Like = None,
    cold: options.Cold = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    report: options.Report = True,
) -> None:
    """Say why a model is wrong: fit it again with each fault of the data taken away. Repeat the command to go on."""
    from schoolsim.cli.scores import print_causes

    api.explain(
        folder, model, options.overrides(set_, {}), n=n, exe=exe, control=control, time_limit=time_limit, label=label,
        like=like, cold=cold, workers=workers, scheduler=scheduler, report=report,
    )  # fmt: skip
    print_causes(folder)


@app.command()
def crosstest(
    fit: Annotated[
        list[Path], typer.Argument(metavar="FIT...", help="Your fitted MFCL or SS3 run, or a grid of them.")
    ],
    zones: Annotated[str, typer.Option(metavar="TABLE", help="Where its regions lie, or spc-5, spc-8, spc-9.")],
    output: options.Output,
    n: options.Count = 10,
    self_test: Annotated[
        bool, typer.Option("--self-test", help="Also fit SS3's own bootstrap, as a contrast.")
    ] = False,
    like: Annotated[
        Path | None, typer.Option(metavar="FIT", help="Another set-up of the same data, with --label.")
    ] = None,
    label: options.Label = None,
    cold: options.Cold = False,
    seed: options.Seed = None,
    set_: options.Set = None,
    sst: options.Sst = None,
    soi: options.Soi = None,
    effort: options.Effort = None,
    density: options.Density = None,
    tags: options.RealTags = None,
    exe: options.Exe = None,
    time_limit: options.TimeLimit = None,
    fits: options.Fits = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    report: options.Report = True,
) -> None:
    """Test your own assessment, unchanged, on schools that imitate it. Repeat the command to finish or extend it."""
    from schoolsim.cli.scores import print_verdict

    files = {"inputs.sst": sst, "inputs.soi": soi, "inputs.effort": effort, "conditioning.density": density}
    settings = options.overrides(set_, {"seed": seed, "conditioning.tags": tags or None} | files)
    scores = api.crosstest(
        fit, zones, output, settings, n=n, self_test=self_test, like=like, label=label, cold=cold, exe=exe,
        time_limit=time_limit, fits=fits, workers=workers, scheduler=scheduler, report=report,
    )  # fmt: skip
    if scores is not None:
        print_verdict(scores, output)


@app.command()
def fit(
    model: Annotated[str, typer.Argument(metavar="MODEL", help=f"{_MODELS}, vpa; or ss3, with --diagnostics.")],
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Your tables, or the folder of an MFCL or SS3 run.")
    ],
    set_: options.Set = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    plots: Annotated[Path | None, typer.Option(metavar="DIR", help="Write diagnostic plots into this folder.")] = None,
    diagnostics: options.Diagnostics = False,
    exe: options.Exe = None,
    time_limit: options.TimeLimit = None,
) -> None:
    """Fit an assessment model to your own data."""
    from schoolsim.cli.fitting import fit_text

    result = api.fit(
        model, *files, settings=options.overrides(set_, {}), diagnostics=diagnostics, exe=exe, time_limit=time_limit
    )
    print(fit_text(result, model, as_json=as_json))
    if plots:
        from schoolsim.report.fit_plots import write_plots

        written = ", ".join(map(str, write_plots(result, plots)))
        print(f"Wrote {written}." if written else "This fit has nothing to plot.", file=sys.stderr)


@app.command()
def condition(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="NEW.toml", help="The scenario to write.")],
    scenario: Annotated[
        str | None, typer.Argument(metavar="[SCENARIO]", help="A cohort scenario, with --catch.")
    ] = None,
    fit: Annotated[
        list[Path] | None, typer.Option(metavar="DIR", help="A fitted MFCL or SS3 run to imitate. Several make a set.")
    ] = None,
    zones: Annotated[
        str | None, typer.Option(metavar="TABLE", help="Where its regions lie, or spc-5, spc-8, spc-9.")
    ] = None,
    catch: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Tonnes by year: in all, by gear or by fleet.")
    ] = None,
    index: Annotated[Path | None, typer.Option(metavar="FILE", help="Abundance indices by year.")] = None,
    set_: options.Set = None,
    sst: options.Sst = None,
    soi: options.Soi = None,
    effort: options.Effort = None,
    density: options.Density = None,
    tags: options.RealTags = None,
    exe: Annotated[Path | None, typer.Option(metavar="FILE", help="MFCL or SS3, for a run with no report.")] = None,
) -> None:
    """Make schools that imitate your fitted assessment, or fit a cohort scenario to catches and an index or targets."""
    files = {"inputs.sst": sst, "inputs.soi": soi, "inputs.effort": effort, "conditioning.density": density}
    api.condition(
        scenario, output, catch=catch, index=index, fit=fit or None, zones=zones, tags=tags or None,
        settings=options.overrides(set_, files), exe=exe,
    )  # fmt: skip


@app.command()
def study(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="labelle, bigeye-m-uncertainty, catch-bias, m3-recovery, spatial-structure, changing-ocean, "
            "diagnostics or tag-mixing.",
        ),
    ],
    output: options.Output,
    n: Annotated[int | None, typer.Option("-n", metavar="N", min=1, help="By default, the paper's number.")] = None,
    seed: options.Seed = None,
    set_: options.Set = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Run a published experiment."""
    summary = api.study(
        name, output, options.overrides(set_, {"seed": seed}), n=n, workers=workers, scheduler=scheduler
    )
    print(summary.dropna(axis=1, how="all").to_string(index=False, na_rep="", float_format="{:.3g}".format))


@app.command()
def mse(
    scenario: options.ScenarioName,
    output: options.Output,
    procedure: Annotated[list[str], typer.Option(metavar="NAME...", help=f"{_PROCEDURES}, or your module:function.")],
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    n: options.Count = 1,
    seed: options.Seed = None,
    set_: options.Set = None,
    sst: options.Sst = None,
    soi: options.Soi = None,
    effort: options.Effort = None,
    tags: options.Tags = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    report: options.Report = True,
) -> None:
    """Compare management procedures in a closed loop."""
    from schoolsim.cli.scores import print_performance

    chosen = options.chosen_scenario(scenario, set_, seed, sst=sst, soi=soi, effort=effort, tags=tags)
    summary = api.mse(
        chosen, output, procedure + (more or []), n=n, workers=workers, scheduler=scheduler, report=report
    )
    print_performance(summary)


@app.command()
def tune(
    scenario: options.ScenarioName,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="NEW.toml", help="The tuned scenario to write.")],
    procedure: Annotated[str, typer.Option(metavar="NAME", help=f"{_PROCEDURES}, or your module:function.")],
    setting: Annotated[
        str, typer.Option(metavar="KEY", help="The one to solve for, such as mse.hockey_stick.harvest.")
    ],
    between: Annotated[tuple[float, float], typer.Option(metavar="LOW HIGH", help="Its range.")],
    statistic: Annotated[str, typer.Option(metavar="NAME", help="A quantity of summary.csv.")] = "kobe_green",
    target: Annotated[float, typer.Option(metavar="VALUE", help="What it should be.")] = 0.6,
    n: options.Count = 50,
    seed: options.Seed = None,
    set_: options.Set = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Solve one setting of a management procedure for a target."""
    api.tune(
        options.chosen_scenario(scenario, set_, seed), procedure, setting, between, statistic=statistic, target=target,
        n=n, output=output, workers=workers, scheduler=scheduler,
    )  # fmt: skip


@app.command("report")
def report_(folder: options.Folder, workers: options.Workers = None) -> None:
    """Write a run folder's report.html."""
    api.write_report(folder, workers=workers)


class _Printer(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr if record.levelno > logging.INFO else sys.stdout, flush=True)


def main() -> None:
    """Bad input exits 2, and a fault of the machine 1, each with one message."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # cores are spent across realisations
    if isinstance(sys.stdout, io.TextIOWrapper):  # redirected TOML and JSON must be UTF-8 in any locale
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    log, printer = logging.getLogger("schoolsim"), _Printer()
    log.setLevel(logging.INFO)
    log.addHandler(printer)
    try:
        app()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        if error.errno == errno.ENAMETOOLONG:
            print(f"Error: the path {str(error.filename)[:60]}... is too long. Give a shorter one.", file=sys.stderr)
            sys.exit(2)
        print(f"Error: {error}. What was finished is kept: mend this and repeat the command.", file=sys.stderr)
        sys.exit(1)
    finally:
        log.removeHandler(printer)
