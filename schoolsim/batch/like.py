"""Exporting to a user's own files, and fitting and scoring those."""

import logging
import math
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from glob import escape
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import psutil
import xarray as xr

from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.assessment.result import Fit
from schoolsim.batch.assess import assess_batch, check_label
from schoolsim.batch.assessors import REMEDIES, SAVED, AssessOptions, Assessor, ReadFits, seconds_allowed
from schoolsim.batch.export import write_export
from schoolsim.batch.files import write_files
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.like_folder import EVALUATED, LIKE, ORIGINAL, LikeFolder, like_folder
from schoolsim.batch.netcdf import read_dataset
from schoolsim.batch.workers import Workers, usable_cores
from schoolsim.datasets.steps import years_of
from schoolsim.errors import InputError
from schoolsim.evaluation.own_terms import score_in_own_terms, truth_like
from schoolsim.programs.like import NOTES, OwnRun, UserData, Values, class_months
from schoolsim.programs.registry import OWN_RUNS, own_program_of
from schoolsim.programs.report_file import files_in
from schoolsim.programs.running import Runner, saved_files
from schoolsim.scenario.reference_points import RecentYears

log = logging.getLogger("schoolsim")


class _InOwnTerms(Assessor):
    def scores(self, fit: Fit, truth: xr.Dataset, observed: xr.Dataset, recent: RecentYears) -> pd.DataFrame:
        true = truth_like(fit.estimates, truth, recent) if fit.estimates else xr.Dataset()
        return score_in_own_terms(fit, true, self.label, int(truth.attrs["realisation"]))


@dataclass(frozen=True)
class Original(_InOwnTerms):
    """The user's own fit of the real data. It is scored against each truth, as the baseline."""

    label: str
    path: Path

    @property
    def fingerprint(self) -> str:
        return "original"

    def reads(self, folder: RunFolder, number: int) -> dict[str, Path]:
        return {ORIGINAL: self.path}

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        return Fit(read_dataset(reads[ORIGINAL]))


@dataclass(frozen=True)
class Refit(_InOwnTerms):
    """Runs the program on the user's files, refilled."""

    label: str
    program: OwnRun
    inputs: Mapping[str, Path]
    executable: str | Path | None
    seconds: float

    remedies = REMEDIES | {"not converged": "Their estimates are in scores.csv. Try --cold, and see {log}."}

    @property
    def may_have_diagnostics(self) -> bool:
        return self.program.has_diagnostics

    @property
    def fingerprint(self) -> str:
        return repr((type(self).__name__, Path(self.executable or "").name, self.program.cold))

    def reads(self, folder: RunFolder, number: int) -> dict[str, Path]:
        return dict(self.inputs)

    def saved(self, earlier: Path) -> dict[str, Path]:
        return {f"{SAVED}{path.name}": path for path in saved_files(self.program, earlier)}

    def values(self, data: UserData, observed: xr.Dataset, folder: Path) -> Values:
        return data.simulated(observed)

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        for name in self.inputs:
            shutil.copyfile(reads[name], scratch / name)
        data = self.program.user_data(scratch, self.program.class_months)
        write_files(data.refilled(self.values(data, observed, scratch)).files, scratch)
        saved = [path for name, path in reads.items() if name.startswith(SAVED)]
        runner = Runner(self.program, self.program.find(self.executable), self.seconds)
        fit, calendar = runner.fit(scratch, observed, saved), (self.program.first_year, 12 // self.program.class_months)
        return self.program.with_refits(fit, scratch, runner.executable, self.seconds, calendar)


@dataclass(frozen=True)
class SelfTest(Refit):
    """The same on data from the fit's own equations, whose truth is that fit."""

    truth: xr.Dataset

    def values(self, data: UserData, observed: xr.Dataset, folder: Path) -> Values:
        seed = (int(observed.attrs["seed"]) + 100_003 * int(observed.attrs["realisation"])) % 2**30 + 1
        with TemporaryDirectory() as scratch:
            return self.program.bootstrap(
                self.program.find(self.executable), shutil.copytree(folder, Path(scratch, "run")), seed
            )

    def scores(self, fit: Fit, truth: xr.Dataset, observed: xr.Dataset, recent: RecentYears) -> pd.DataFrame:
        return score_in_own_terms(fit, self.truth, self.label, int(truth.attrs["realisation"]))


@dataclass(frozen=True)
class ReadRefits(_InOwnTerms, ReadFits):
    """Reads the fits that the user made of refilled files."""


def own_run(folder: RunFolder, name: str, source: Path, *, cold: bool) -> tuple[OwnRun, xr.Dataset]:
    """The program, and the first realisation's data."""
    if name not in OWN_RUNS:
        raise InputError(f"--like is for {' and '.join(OWN_RUNS)}, not {name}. Leave it out.")
    if (found := own_program_of(source)) != name:
        raise InputError(f"{source} is a run of {found}, not of {name}. Name that program.")
    observed = folder.observed(folder.require_finished()[0])
    recent = folder.scenario.reference_points
    return OWN_RUNS[name](int(years_of(observed)[0]), class_months(observed), recent, cold=cold), observed


def export_like(
    folder: RunFolder, to: str, source: Path, label: str | None, *, cold: bool, overwrite: bool, workers: Workers
) -> None:
    (program, observed), label = own_run(folder, to, source, cold=cold), check_label(label or to)
    data, numbers = program.user_data(source, program.class_months), folder.require_finished()
    notes = data.refilled(data.simulated(observed)).notes
    with TemporaryDirectory() as scratch, folder.locked():
        notes += program.set_up(source, Path(scratch), None)
        kept = {path.name: path.read_bytes() for path in Path(scratch).iterdir()}
        named = f"--like {source} --fits {folder.path}" + f" --label '{label}'" * (label != to) + " --cold" * cold
        later = (
            f"Fit each with: {program.how_to_fit(Path(scratch))}\n"
            f"Then score them with: schoolsim assess {folder.path} --model {to} {named}"
        )
        for _ in workers.map(partial(_export, folder, data, kept, label, later, overwrite), numbers, "Refilling"):
            pass
    for note in notes:
        log.warning(note)
    first = folder.realisation(numbers[0]) / label
    log.info(f"Refilled {source} {len(numbers)} time{'s' * (len(numbers) != 1)}: see {first}.\n{later}")


def _export(
    folder: RunFolder, data: UserData, kept: Mapping[str, bytes], label: str, later: str, overwrite: bool, number: int
) -> None:
    files, notes = data.refilled(data.simulated(folder.observed(number)))
    said = "\n".join([f"Realisation {number} of schoolsim, in the files of a real assessment.", *notes, later, ""])
    write_export({**kept, **files, NOTES: said}, folder.realisation(number) / label, overwrite)


def assess_like(
    folder: RunFolder,
    model: str,
    options: AssessOptions,
    workers: Workers,
    *,
    self_test: bool = False,
    diagnostics: Diagnostics | None = None,
) -> None:
    """Scores the original fit first, so that a run which is interrupted has its baseline."""
    like, program, exe = prepare_like(folder, model, options, workers, self_test=self_test)
    for note in like.facts["notes"]:
        log.warning(note)
    if (like.path / ORIGINAL).is_file():
        assess_batch(folder, Original(like.baseline_label, like.path / ORIGINAL), Workers(workers.count))
    if options.fits:
        only_one = len(folder.require_finished()) == 1
        assess_batch(folder, ReadRefits(like.label, program, Path(options.fits), only_one), Workers(workers.count))
        return
    workers, refit = (
        _within_memory(workers, like),
        Refit(like.label, program, like.inputs, exe, seconds_allowed(options)),
    )
    assess_batch(folder, refit, workers, diagnostics=diagnostics)
    if self_test:
        truth = read_dataset(like.path / EVALUATED)
        assess_batch(folder, SelfTest(like.self_test_label, program, like.inputs, exe, refit.seconds, truth), workers)


def own_refit(
    folder: RunFolder, model: object, options: AssessOptions, workers: Workers
) -> tuple[Refit, Workers] | None:
    """Of ``like``, or else of the files that the folder keeps under this label; and the workers there is room for."""
    if options.like is not None:
        like, program, exe = prepare_like(folder, str(model), options, workers)
    elif (like := LikeFolder(folder.path / LIKE / (options.label or str(model)))).facts.get("program") == model:
        options.refuse("settings control", "on your own files, which keep their set-up")
        cold = like.facts.get("cold", options.cold)
        program = own_run(folder, str(model), like.path / "inputs", cold=cold)[0]
        exe = options.exe if workers.scheduler else program.find(options.exe)
    else:
        return None
    return Refit(like.label, program, like.inputs, exe, seconds_allowed(options)), _within_memory(workers, like)


def prepare_like(
    folder: RunFolder, model: str, options: AssessOptions, workers: Workers, *, self_test: bool = False
) -> tuple[LikeFolder, OwnRun, str | Path | None]:
    """With the executable as the workers are to look for it. On a cluster, this machine need not have one."""
    source = Path(options.like or "")
    program, observed = own_run(folder, model, source, cold=options.cold)
    options.refuse("settings control hessian", "with --like, which keeps your own set-up")
    options.refuse("exe time_limit" if options.fits else "", "on fits that were run elsewhere")
    seconds_allowed(options)
    try:
        here: Path | None = program.find(options.exe)
    except InputError:
        if self_test or not (options.fits or workers.scheduler):
            raise
        here = None
    if self_test:
        program.require_bootstrap(source)
    label = check_label(options.label or model)
    is_needed = not (options.fits and program.holds_fit(source))
    like = like_folder(folder, label, program, source, here if is_needed else None, observed)
    return like, program, options.exe if workers.scheduler else here


def _within_memory(workers: Workers, like: LikeFolder) -> Workers:
    if workers.scheduler or not like.cost:
        return workers
    free, each = psutil.virtual_memory().available, like.cost.bytes
    room, wanted = int(free // max(each, 1)), workers.count or usable_cores()
    if not room:
        raise InputError(
            f"One fit takes {each / 1e9:.1f} GB, and {free / 1e9:.1f} GB are free. Free some, or use --scheduler."
        )
    if room < wanted:
        log.warning(
            f"One fit takes {each / 1e9:.1f} GB, and {free / 1e9:.1f} GB are free, so only {room} run at a time."
        )
    return replace(workers, count=min(room, wanted))


def checked_program(fit: Path, options: AssessOptions, folder: Path, *, self_test: bool) -> str:
    """The name of a cross-test's program. What can be refused is, before any time is spent."""
    like = Path(options.like or fit)
    name = own_program_of(like)
    own_program_of(fit)
    if like.resolve() != fit.resolve() and options.label in (None, name):
        raise InputError("--like tests a second set-up beside the first, so it needs a --label of its own. Give one.")
    if any(folder.resolve().is_relative_to(one.resolve()) for one in (fit, like)):
        raise InputError(f"{folder} is inside your own run, which is never written to. Give another folder.")
    check_label(options.label or name)
    seconds_allowed(options)
    program = OWN_RUNS[name](0, 0, RecentYears(), cold=options.cold)
    if options.exe or self_test:
        program.find(options.exe)
    if self_test:
        options.refuse("fits", "on a self-test")
        program.require_bootstrap(like)
    return name


def fit_files(fit: Path) -> list[Path]:
    """Those whose change would change the schools."""
    inputs = OWN_RUNS[own_program_of(fit)](0, 0, RecentYears()).source_files(fit)
    return [*inputs, *files_in(fit, "Report.sso"), *files_in(fit, "plot*.rep")]


def say_what_is_ahead(
    folder: RunFolder, model: str, options: AssessOptions, workers: Workers, fits: int, *, self_test: bool
) -> None:
    like = prepare_like(folder, model, options, workers, self_test=self_test)[0]
    done = sum(
        len(list(folder.path.glob(f"r*/fits/{escape(label)}/estimates.nc")))
        for label in (like.label, *[like.self_test_label] * self_test)
    )
    if fits > done and not options.fits:
        log.info(_expected_time(like, fits - done, workers))


def _expected_time(like: LikeFolder, fits: int, workers: Workers) -> str:
    if not like.cost:
        return "How long a fit takes is not known, as the run could not be evaluated here."
    each = f"A fit should take roughly {_in_words(like.cost.seconds)} and {like.cost.bytes / 1e9:.1f} GB"
    if workers.scheduler:
        return f"{each}, and {fits} are to be made."
    count = min(_within_memory(workers, like).count or 1, fits)
    return f"{each}, so {fits} should take {_in_words(math.ceil(fits / count) * like.cost.seconds)}, {count} at a time."


def _in_words(seconds: float) -> str:
    unit, name = next((pair for pair in ((3600, "hours"), (60, "minutes")) if seconds >= 1.5 * pair[0]), (1, "seconds"))
    return f"{max(float(f'{seconds / unit:.2g}'), 2):.0f} {name}"
