"""The commands."""

import sys
from typing import Annotated

import typer

from schoolsim.cli import options
from schoolsim.errors import InputError
from schoolsim.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"schoolsim {__version__}")
        raise typer.Exit


@app.callback()
def schoolsim(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Fisheries data whose truth is known, for testing stock assessments."""


@app.command()
def scenarios(name: Annotated[str | None, typer.Argument(help="The scenario to print.")] = None) -> None:
    """List the built-in scenarios, or print one as commented TOML to edit."""
    from schoolsim.scenario.layers import built_in_names
    from schoolsim.scenario.load import load_scenario
    from schoolsim.scenario.write import scenario_toml

    if name is not None:
        print(scenario_toml(load_scenario(name)), end="")
        return
    for built_in in built_in_names():
        print(f"{built_in:<8} {load_scenario(built_in).description}")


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
    from schoolsim.schools.size import load_inputs_within_limits

    chosen = options.chosen_scenario(scenario, set_, sst=sst, soi=soi, effort=effort, tags=tags)
    describe(chosen, load_inputs_within_limits(chosen))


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
) -> None:
    """Simulate a scenario into a run folder. Repeat the command to finish or extend a batch."""
    chosen = options.chosen_scenario(scenario, set_, seed, sst=sst, soi=soi, effort=effort, tags=tags)

    from schoolsim.batch.folder import RunFolder
    from schoolsim.batch.run import run_batch
    from schoolsim.cli.describe import print_inputs
    from schoolsim.schools.size import load_inputs_within_limits

    inputs = load_inputs_within_limits(chosen)
    print_inputs(inputs)
    made = run_batch(chosen, inputs, RunFolder(output), n)
    print(f"Wrote {len(made)} of {n} realisations of {chosen.name} to {output}.")


@app.command()
def observe(folder: options.Folder, output: options.Output, set_: options.Set = None) -> None:
    """Sample the truth of a run folder another way, without simulating it again."""
    from schoolsim.batch.folder import RunFolder
    from schoolsim.batch.run import observe_batch

    made = observe_batch(RunFolder.existing(folder), options.overrides(set_, {}), RunFolder(output))
    print(f"Observed {len(made)} realisations of {folder} again, into {output}.")


def main() -> None:
    """Bad input exits 2, and a fault of the machine 1, each with one message."""
    try:
        app()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"Error: {error}. What was finished is kept: mend this and repeat the command.", file=sys.stderr)
        sys.exit(1)
