"""The public functions. Each is one arrow from scenario to truth, observations, scores and report.

Those that work through a run folder take ``workers``, a number of processes or None for all cores, and
``scheduler``, the address of a Dask cluster. They say what they do through the logger "schoolsim".
"""

import logging
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from schoolsim.assessment.diagnostics.settings import split_settings
from schoolsim.assessment.diagnostics.tests import diagnosed
from schoolsim.assessment.registry import UserModel, find_method
from schoolsim.assessment.result import Fit as Fit
from schoolsim.batch.assess import assess_batch, read_scores
from schoolsim.batch.assessors import AssessOptions, choose_assessor, seconds_allowed
from schoolsim.batch.export import export_batch, own_control, write_export
from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.lazy import open_batch
from schoolsim.batch.replay import observing_scenario, prepare_replay, replay
from schoolsim.batch.run import observe_batch, run_batch
from schoolsim.batch.sweeps import claimed_cases, gather_cases
from schoolsim.batch.workers import Workers
from schoolsim.datasets.variables import checked
from schoolsim.errors import InputError, require_count, require_realisations
from schoolsim.loop.advice import Advice as Advice
from schoolsim.loop.batch import run_loop
from schoolsim.loop.procedures import UserProcedure
from schoolsim.models.memo import prepared_once
from schoolsim.models.registry import DEFAULT_SCENARIO, ScenarioSource, engine_of, load_scenario, scenario_from_toml
from schoolsim.programs.registry import PROGRAMS, fits_in, fitted_assessment, own_program_of
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.compare import needs_replay, require_same_truth
from schoolsim.scenario.imitation import Imitation
from schoolsim.scenario.load import cases_of, load_settings
from schoolsim.scenario.management import Closure as Closure
from schoolsim.scenario.write import scenario_toml

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from schoolsim.report.player import OceanMap

for _public in (Scenario, Closure):
    _public.model_rebuild()  # settings are built on first use, and until then help() shows no signature


def simulate(scenario: ScenarioSource = DEFAULT_SCENARIO, *, realisation: int = 1) -> xr.Dataset:
    """The true stock of one realisation, as in truth.nc. Nothing is written."""
    require_count("realisation", realisation)
    scenario = _one_case(load_scenario(scenario))
    return checked(prepared_once(scenario).truth(realisation)).copy(deep=True)


def observe(truth: xr.Dataset, overrides: Mapping[str, Any] | None = None) -> xr.Dataset:
    """The data that an assessment would be given, as in observed.nc.

    ``overrides`` may change how the truth is sampled and reported, as in ``{"sampling.fraction": 0.001}``.
    """
    if "scenario" not in truth.attrs:
        raise InputError("observe needs one truth: the result of simulate, or an opened truth.nc.")
    stored = scenario_from_toml(truth.attrs["scenario"])
    scenario = _one_case(observing_scenario(stored, overrides))
    require_same_truth(stored, scenario)
    if needs_replay(stored, scenario):
        sources = {key.removeprefix("input_"): value for key, value in truth.attrs.items()}
        return replay(scenario, prepare_replay(scenario, sources), truth)[1]
    return engine_of(scenario).observer(scenario).observe(truth)


def run(
    scenario: ScenarioSource,
    folder: str | Path,
    *,
    n: int = 1,
    workers: int | None = 1,
    scheduler: str | None = None,
    report: bool = True,
) -> Path:
    """Writes realisations 1 to ``n`` into a run folder. Those that are there already are kept."""
    require_realisations(n)
    where = _workers(workers, scheduler)
    with claimed_cases(load_scenario(scenario), RunFolder(Path(folder))) as cases:
        for case, case_folder in cases:
            run_batch(case, case_folder, n, where)
    if report:
        write_report(folder, workers=where.count)
    return Path(folder)


def observe_run(
    source: str | Path,
    folder: str | Path,
    overrides: Mapping[str, Any] | None = None,
    *,
    workers: int | None = 1,
    scheduler: str | None = None,
    report: bool = True,
) -> Path:
    """Samples every truth of the run folder ``source`` another way, or in other zones, into ``folder``."""
    stored, where = RunFolder.existing(source), _workers(workers, scheduler)
    if Path(folder).resolve() == stored.path.resolve():
        raise InputError(f"{folder} holds the run that is to be sampled. Give another folder to write to.")
    scenario, sources = observing_scenario(stored.scenario, overrides), stored.cases()
    if list(scenario.sweep.items())[: len(stored.scenario.sweep)] != list(stored.scenario.sweep.items()):
        raise InputError(f"{source} is a sweep, whose own keys cannot be changed. Observe one case's folder.")
    new_cases = cases_of(scenario)
    sources = [source for source in sources for _ in range(len(new_cases) // len(sources))]
    for case, case_source in zip(new_cases, sources, strict=True):
        require_same_truth(case_source.scenario, case)
    with claimed_cases(scenario, RunFolder(Path(folder))) as cases:
        for (case, case_folder), case_source in zip(cases, sources, strict=True):
            observe_batch(case, case_source, case_folder, where)
    if report:
        write_report(folder, workers=where.count)
    return Path(folder)


def open_run(folder: str | Path, which: str = "truth") -> xr.Dataset:
    """All of a folder's "truth" or "observed" files as one lazy dataset, with a ``realisation`` dimension.

    A sweep adds a ``case`` dimension. The tables of tag recaptures differ in length, and are left out.
    """
    return open_batch(RunFolder.existing(folder), which)


def export(
    folder: str | Path,
    to: str,
    *,
    control: str | Path | None = None,
    overwrite: bool = False,
    like: str | Path | None = None,
    label: str | None = None,
    cold: bool = False,
    workers: int | None = 1,
) -> None:
    """Writes each realisation's observed data for "mfcl", "ss3" or "csv".

    ``control`` is a doitall or control file of your own. Edited files are replaced only with ``overwrite``.
    With "slick" it writes a closed loop's results for that viewer. ``like`` is the folder of your own run, which is
    copied with its observed values replaced, into a folder named by ``label``, to be fitted from ``cold`` or not.
    """
    if like is not None:
        from schoolsim.batch.like import export_like

        AssessOptions(control=control).refuse("control", "with --like, which keeps your own set-up")
        for case in RunFolder.existing(folder).cases():
            export_like(case, to, Path(like), label, cold=cold, overwrite=overwrite, workers=Workers(workers))
        return
    AssessOptions(label=label, cold=cold).refuse("label cold", "without --like")
    if to == "slick":
        from schoolsim.loop.slick import slick_files

        existing = RunFolder.existing(folder)
        own_control(to, control)
        with existing.locked():
            write_export(slick_files(existing), existing.path / to, overwrite)
        logging.getLogger("schoolsim").info(f"Exported the results: see {existing.path / to / 'slick.R'}.")
        return
    for case in RunFolder.existing(folder).cases():
        export_batch(case, to, control, overwrite, Workers(workers))


def assess(
    folder: str | Path,
    model: str | UserModel,
    settings: Mapping[str, Any] | None = None,
    *,
    exe: str | Path | None = None,
    control: str | Path | None = None,
    time_limit: float | None = None,
    fits: str | Path | None = None,
    label: str | None = None,
    hessian: bool = False,
    diagnostics: bool = False,
    like: str | Path | None = None,
    cold: bool = False,
    workers: int | None = 1,
    scheduler: str | None = None,
    report: bool = True,
) -> pd.DataFrame:
    """Fits every realisation, and returns scores.csv, which holds all the models fitted so far.

    ``model`` is a built-in's name, with its ``settings``, or your own function from observed data to a Fit.
    For "mfcl" and "ss3": ``exe`` is the program, ``control`` a doitall or control file of your own, and
    ``time_limit`` the seconds allowed for a fit (an hour by default). ``fits`` is a folder of fits that were
    run elsewhere, to score in place of running the program. ``hessian`` adds intervals.
    ``label`` names the model in the scores. ``like`` is the folder of your own run, whose files are fitted with their
    observed values replaced: from its own parameters, or from ``cold``. ``diagnostics`` also writes diagnostics.csv,
    with the limits that ``settings`` give under that name.
    """
    top, where = RunFolder.existing(folder), _workers(workers, scheduler)
    settings, checks = split_settings(settings, diagnostics)
    if diagnostics and fits:
        raise InputError("--diagnostics needs further fits, so it cannot be had with --fits. Leave one out.")
    for case in top.cases():
        case_fits = fits and Path(fits) / case.path.relative_to(top.path)
        options = AssessOptions(settings, exe, control, time_limit, case_fits, label, hessian, like, cold)
        if like is None:
            assess_batch(
                case,
                choose_assessor(case, model, options, where),
                Workers(where.count) if fits else where,
                diagnostics=checks,
            )
        else:
            from schoolsim.batch.like import assess_like

            assess_like(case, str(model), options, where, diagnostics=checks)
    if top.scenario.sweep:
        gather_cases(top, "scores.csv", "diagnostics.csv")
    if report:
        write_report(folder, workers=where.count)
    return read_scores(top)


def explain(
    folder: str | Path,
    model: str | UserModel,
    settings: Mapping[str, Any] | None = None,
    *,
    n: int | None = None,
    exe: str | Path | None = None,
    control: str | Path | None = None,
    time_limit: float | None = None,
    label: str | None = None,
    like: str | Path | None = None,
    cold: bool = False,
    workers: int | None = 1,
    scheduler: str | None = None,
    report: bool = True,
) -> pd.DataFrame:
    """Says why a model is wrong, and returns causes.csv.

    It fits the first ``n`` realisations, or all, with each fault of their data taken away in turn, and then with all
    gone. Repeating it goes on where it stopped. The other arguments are those of ``assess``. In the folder of a
    cross-test, "mfcl" and "ss3" mean your own files.
    """
    from schoolsim.batch.explain import explain_run

    if n is not None:
        require_realisations(n)
    options, where = (
        AssessOptions(settings, exe, control, time_limit, None, label, like=like, cold=cold),
        _workers(workers, scheduler),
    )
    table = explain_run(RunFolder.existing(folder), model, options, where, n)
    if report:
        write_report(folder, workers=where.count)
    return table


def crosstest(
    fit: str | Path | Sequence[str | Path],
    zones: str | Path,
    folder: str | Path,
    settings: Mapping[str, Any] | None = None,
    *,
    n: int = 10,
    self_test: bool = False,
    like: str | Path | None = None,
    label: str | None = None,
    cold: bool = False,
    exe: str | Path | None = None,
    time_limit: float | None = None,
    fits: str | Path | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    report: bool = True,
) -> pd.DataFrame | None:
    """Tests your own MFCL or SS3 run on schools that imitate it, and returns scores.csv.

    It conditions the schools on ``fit`` with ``settings``, runs ``n`` realisations into ``folder``, puts their data
    into your files, fits those and scores them. Repeating it goes on where it stopped. ``like`` is another set-up of
    the same data, to test under a ``label``. ``self_test`` adds fits to SS3's own bootstrap. Without the program, the
    files are written to be fitted elsewhere, and nothing is returned. Several fits, or a folder of them, are each
    tested on their own schools, and pooled by ``mse.weights``.
    """
    from schoolsim.batch import like as own
    from schoolsim.batch.imitation import imitations_in
    from schoolsim.report.conditioning_page import imitate_and_report

    require_realisations(n)
    top, where, sources = RunFolder(Path(folder)), _workers(workers, scheduler), fits_in(fit)
    cases = [top] if len(sources) == 1 else [top.case(number + 1) for number in range(len(sources))]
    tests = []
    for case, source in zip(cases, sources, strict=True):
        own_fits = fits and Path(fits) / case.path.relative_to(top.path)
        options = AssessOptions(None, exe, None, time_limit, own_fits, label, like=like or source, cold=cold)
        tests.append((case, own.checked_program(source, options, top.path, self_test=self_test), options))
    condition = partial(imitate_and_report, exe=exe)
    scenario = imitations_in(top, dict(zip(sources, cases, strict=True)), _zone_table(zones), settings or {}, condition)
    if not (fits or scheduler or exe or self_test) and not all(PROGRAMS[model].is_found() for _, model, _ in tests):
        run(scenario, folder, n=n, workers=workers, report=report)
        logging.getLogger("schoolsim").warning(f"{tests[0][1]} is not installed here, so its files are only written.")
        for case, model, options in tests:
            export(case.path, model, like=options.like, label=label, cold=cold, workers=workers)
        return None
    if not all(case.realisation(1).is_dir() for case in cases):  # the time ahead is judged on its data
        run(scenario, folder, report=False)
    for case, model, options in tests:
        own.say_what_is_ahead(case, model, options, where, n * (1 + self_test), self_test=self_test)
    run(scenario, folder, n=n, workers=workers, scheduler=scheduler, report=False)
    for case, model, options in tests:
        own.assess_like(case, model, options, where, self_test=self_test)
    if scenario.sweep:
        gather_cases(top, "scores.csv", "diagnostics.csv")
    if report:
        write_report(folder, workers=where.count)
    return read_scores(top)


def fit(
    model: str,
    *files: str | Path,
    settings: Mapping[str, Any] | None = None,
    diagnostics: bool = False,
    exe: str | Path | None = None,
    time_limit: float | None = None,
) -> Fit:
    """Fits a built-in model to your own tables, or "integrated" to the data in the folder of your MFCL or SS3 run.

    ``diagnostics`` fills in those of the result. "ss3" then makes them for your run, with ``exe`` and ``time_limit``.
    """
    (settings, checks), paths = split_settings(settings, diagnostics), [Path(file) for file in files]
    options = AssessOptions(settings, exe, time_limit=time_limit)
    if model == "ss3" and checks:
        from schoolsim.programs.ss3.refits import diagnose_run

        options.refuse("settings", "on your own run, which keeps its set-up")
        if len(paths) != 1 or own_program_of(paths[0]) != model:
            raise InputError("ss3 takes the folder of one run of Stock Synthesis. Give that.")
        return diagnose_run(paths[0], checks, exe, seconds_allowed(options))
    method = find_method(model, PROGRAMS)
    options.refuse("exe time_limit", f"on {model}")
    chosen = load_settings(method.settings, settings, model)
    if method.fit_run and len(paths) == 1 and not paths[0].is_file():
        found = method.fit_run(fitted_assessment(paths[0], Imitation()), chosen)
    else:
        found = method.fit_files(paths, chosen)
    return diagnosed(found, checks) if checks else found


def condition(
    scenario: ScenarioSource | None = None,
    output: str | Path | None = None,
    *,
    catch: str | Path | None = None,
    index: str | Path | None = None,
    fit: str | Path | Sequence[str | Path] | None = None,
    zones: str | Path | None = None,
    tags: str | Path | Sequence[str | Path] | None = None,
    settings: Mapping[str, Any] | None = None,
    exe: str | Path | None = None,
) -> Scenario:
    """Makes a scenario from real data, and writes it to ``output``, a new TOML file, with a page on the fit beside it.

    With ``fit``, the folder of a fitted MFCL or SS3 run, and ``zones``, a table of where its regions lie, it makes
    schools that imitate that assessment. With a cohort ``scenario`` and a table of ``catch``, it fits that to a table
    of indices or to target reference points. ``settings`` may hold the scenario's keys and those of the fit, as in
    ``{"inputs.sst": "sst.nc"}`` or ``{"conditioning.target.b_over_b_msy": 0.8}``. A run with no report is
    evaluated once, in a copy, by the program: ``exe``, or the one that is found as for ``assess``. Several fits, or
    a folder of them, make a set of truths, with the weights in ``mse.weights``. ``tags`` is a table of real releases
    and recaptures, or two, to which the schools' swimming is fitted.
    """
    from schoolsim.report.conditioning_page import condition_and_report, imitate_each

    if output is None:
        raise InputError("Give an output: the name of a new file that ends in .toml.")
    if fit is not None and zones is not None and scenario is None and not (catch or index):
        tables = {"conditioning.tags": [tags] if isinstance(tags, str | Path) else list(tags)} if tags else {}
        imitate_each(fits_in(fit), _zone_table(zones), Path(output), {**(settings or {}), **tables}, exe)
        return load_scenario(Path(output))
    if scenario is None or catch is None or fit is not None or zones is not None or tags:
        raise InputError("Give either --fit and --zones, or a cohort scenario and --catch, and nothing of the other.")
    files = {"catch": Path(catch)} | ({"index": Path(index)} if index else {})
    return condition_and_report(scenario, Path(output), files, settings or {})


def study(
    name: str,
    folder: str | Path,
    settings: Mapping[str, Any] | None = None,
    *,
    n: int | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Runs a published experiment, by default at its paper's size, and returns summary.csv."""
    from schoolsim.studies.study import run_study

    return run_study(name, RunFolder(Path(folder)), n, settings, _workers(workers, scheduler))


def mse(
    scenario: ScenarioSource,
    folder: str | Path,
    procedures: Sequence[str | UserProcedure] | UserProcedure,
    *,
    n: int = 1,
    workers: int | None = 1,
    scheduler: str | None = None,
    report: bool = True,
) -> pd.DataFrame:
    """Runs management procedures in a closed loop, on the same random numbers, and returns summary.csv.

    A procedure is a built-in's name, or your own function from observed data to an Advice.
    """
    require_realisations(n)
    where, given = (
        _workers(workers, scheduler),
        [procedures] if isinstance(procedures, str) or callable(procedures) else procedures,
    )
    summary = run_loop(load_scenario(scenario), RunFolder(Path(folder)), given, n, where)
    if report:
        write_report(folder, workers=where.count)
    return summary


def tune(
    scenario: ScenarioSource,
    procedure: str | UserProcedure,
    setting: str,
    between: tuple[float, float],
    *,
    statistic: str = "kobe_green",
    target: float = 0.6,
    n: int = 50,
    output: str | Path | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
) -> Scenario:
    """Finds the value of a ``setting`` under mse at which a ``statistic`` of summary.csv meets a ``target``.

    It returns the scenario with that value, and writes it to ``output``, a new TOML file, if that is given.
    """
    from schoolsim.loop import tuning

    require_realisations(n)
    if output is not None and (Path(output).exists() or not Path(output).parent.is_dir()):
        raise InputError(f"{output} is there already, or its folder is not. Give the name of a new file.")
    tuned = tuning.tune(
        load_scenario(scenario), procedure, setting, between, statistic, target, n, _workers(workers, scheduler)
    )
    logging.getLogger("schoolsim").info(tuned.summary)
    if output is not None:
        write_text(Path(output), f"# {tuned.summary}\n{scenario_toml(tuned.scenario)}")
    return tuned.scenario


def write_report(folder: str | Path, *, workers: int | None = 1) -> Path:
    """Writes report.html into a run folder, and returns its path."""
    from schoolsim.report.page import write_reports
    from schoolsim.studies.study import write_study_report

    existing = RunFolder.existing(folder)
    return (write_study_report if existing.is_study else write_reports)(existing, Workers(workers))


def figures(folder: str | Path) -> dict[str, "Figure"]:
    """The figures of a run folder's report, by name."""
    from schoolsim.report import catalogue

    return catalogue.figures(RunFolder.existing(folder))


def watch(source: ScenarioSource = DEFAULT_SCENARIO, *, realisation: int = 1) -> "OceanMap":
    """The map that plays, of a run folder or a scenario. A notebook shows it, and its ``html`` is a whole page."""
    from schoolsim.report.player import ocean_map

    require_count("realisation", realisation)
    if isinstance(source, str | Path) and (Path(source) / "run.json").is_file():
        folder = RunFolder.existing(source)
        stored = folder.truth(realisation) if realisation in folder.finished() else None
        return ocean_map(_one_case(folder.scenario), realisation, stored)
    return ocean_map(_one_case(load_scenario(source)), realisation)


def _zone_table(zones: str | Path) -> str:
    return str(zones.absolute()) if isinstance(zones, Path) else zones


def _workers(count: int | None, scheduler: str | None) -> Workers:
    return Workers(None if scheduler and count == 1 else count, scheduler)


def _one_case(scenario: Scenario) -> Scenario:
    if scenario.sweep:
        raise InputError(f"{', '.join(scenario.sweep)}: a sweep needs a run folder. Give one value, or use run.")
    return scenario
