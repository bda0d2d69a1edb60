"""Fits and scores every realisation of a run folder."""

import errno
import hashlib
import json
import logging
import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.assessment.result import Fit
from schoolsim.batch.assessors import SAVED, Assessor, Killed, RunMethod
from schoolsim.batch.diagnostics import COLUMNS as DIAGNOSTIC_COLUMNS
from schoolsim.batch.diagnostics import TABLE as DIAGNOSTICS
from schoolsim.batch.diagnostics import (
    judge_fits,
    refits_made,
    write_curves,
)
from schoolsim.batch.files import discard, join_tables
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.jobs import Job, do_jobs
from schoolsim.batch.netcdf import read_dataset, write_dataset
from schoolsim.batch.workers import Workers
from schoolsim.datasets.stocks import each_stock, stock_name, subfolder
from schoolsim.errors import InputError, suggest
from schoolsim.evaluation.scores import COLUMNS, score
from schoolsim.programs.evaluating import CONSOLE
from schoolsim.scenario.reference_points import RecentYears
from schoolsim.scenario.section import Section
from schoolsim.tables.write import csv_text, read_back

_DATA = ("truth.nc", "observed.nc")
_PREVIOUS = ".previous"
_TRIED_AGAIN = ("failed", "timed out")
log = logging.getLogger("schoolsim")


def assess_batch(
    folder: RunFolder,
    assessor: Assessor,
    workers: Workers,
    most: int | None = None,
    diagnostics: Diagnostics | None = None,
) -> None:
    """Fits what has no fit yet, failed, or was fitted another way, and writes scores.csv for all models.

    ``most`` is the last realisation to fit.
    """
    label = check_label(assessor.label)
    numbers = [number for number in folder.require_finished() if most is None or number <= most]
    targets = [fit_folder(folder, number, label) for number in numbers]
    if warning := folder.outdated():
        log.warning(warning)
    with folder.locked():
        jobs = []
        for number, target in zip(numbers, targets, strict=True):
            reads, previous = assessor.reads(folder, number), target.with_name(target.name + _PREVIOUS)
            key = _key(assessor, reads)
            is_undiagnosed = (
                diagnostics
                and assessor.may_have_diagnostics
                and _stored(target).get("refits") != refits_made(diagnostics)
            )
            if is_undiagnosed or _status(target, key) in (None, *_TRIED_AGAIN):
                if target.exists():  # a fit may have taken hours, so the one before the newest is kept
                    discard(previous)
                    target.rename(previous)
                saved = assessor.saved(previous) if _status(previous, key) == "timed out" else {}
                jobs.append(Job(number, target, reads | saved | folder.files(number, *_DATA)))
        try:
            maker, killed = (
                partial(_assess, one, folder.scenario.reference_points, diagnostics)
                for one in (assessor, Killed(label))
            )
            apart = isinstance(assessor, RunMethod) and assessor.method.is_named_own
            do_jobs(
                maker, jobs, workers, f"Fitting {label}", fork=assessor.can_fork, if_killed=killed, keep_apart=apart
            )
        finally:
            if diagnostics:
                judge_fits(targets, numbers, diagnostics)
            _gather(folder, "scores.csv", COLUMNS)
            if diagnostics or (folder.path / DIAGNOSTICS).exists():
                _gather(folder, DIAGNOSTICS, DIAGNOSTIC_COLUMNS)
    statuses = [_stored(target).get("status") for target in targets]
    if assessor.remedies and statuses and "converged" not in statuses:
        remedy = assessor.remedies.get(str(max(statuses, key=statuses.count)), assessor.remedies["failed"])
        log.warning(f"No fit of {label} converged. {remedy.format(log=targets[0] / CONSOLE)}")


def fit_folder(folder: RunFolder, number: int, label: str) -> Path:
    return folder.realisation(number) / "fits" / label


def is_standing(folder: RunFolder, assessor: Assessor, number: int) -> bool:
    """Whether a realisation's fit is there, and need not be made again."""
    key = _key(assessor, assessor.reads(folder, number))
    return _status(fit_folder(folder, number, assessor.label), key) not in (None, *_TRIED_AGAIN)


def check_label(label: str) -> str:
    if not re.fullmatch(r"\w[\w .,=+-]{0,99}", label) or label.endswith((".", " ", _PREVIOUS)):
        raise InputError(f"'{label}' cannot name a fit's folder. Give a --label of letters, digits and dashes.")
    return label


def read_scores(folder: RunFolder) -> pd.DataFrame | None:
    """scores.csv, if the folder has one."""
    path = folder.path / "scores.csv"
    if not path.is_file():
        return None
    text = dict.fromkeys(["model", "quantity", "time", "status", "reason", "stock"], "str")
    return read_back(path, text)


def _key(assessor: Assessor, reads: Mapping[str, Path]) -> str:
    """Empty for a fit that can never be taken as standing."""
    contents = [
        hashlib.sha256(path.read_bytes()).hexdigest() for name, path in sorted(reads.items()) if SAVED not in name
    ]
    return assessor.fingerprint and hashlib.sha256(repr([assessor.fingerprint, contents]).encode()).hexdigest()


def _stored(target: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((target / "fit.json").read_text(encoding="utf-8")))
    except (OSError, ValueError):
        return {}


def _status(target: Path, key: str) -> str | None:
    """Of the fit in a folder, if it was made in the same way from the same files."""
    stored = _stored(target)
    return stored["status"] if key and stored.get("key") == key else None


def _assess(
    assessor: Assessor,
    recent: RecentYears,
    diagnostics: Diagnostics | None,
    number: int,
    reads: Mapping[str, Path],
    draft: Path,
) -> None:
    truth, observed = (read_dataset(reads[name]) for name in _DATA)
    own_reads = {name: path for name, path in reads.items() if name not in _DATA}
    tables, said, runs = [], [], {}
    for stock in each_stock(observed):
        prefix = subfolder(stock)
        inputs = {name.removeprefix(prefix): path for name, path in own_reads.items() if name.startswith(prefix)}
        fit, scores = _fit_and_score(assessor, recent, truth, stock, inputs, draft / prefix)
        tables.append(scores)
        if diagnostics:
            write_curves(fit, diagnostics, draft / prefix)
        if "attempts" in fit.details:
            runs[stock_name(stock)] = {name: fit.details[name] for name in ("attempts", "seconds")}
        if fit.reason or not fit.converged:
            said.append((fit.status, f"{stock_name(stock)}: {fit.reason}".removeprefix(": ")))
    status, reason = max(
        said, key=lambda one: (one[0] in _TRIED_AGAIN, one[0] != "converged"), default=("converged", "")
    )
    (draft / "scores.csv").write_text(csv_text(pd.concat(tables)), encoding="utf-8")
    stored = {"status": status, "reason": reason, "key": _key(assessor, own_reads)} | runs.get("", runs)
    stored |= {"refits": refits_made(diagnostics)} if diagnostics else {}
    (draft / "fit.json").write_text(json.dumps(stored, indent=2) + "\n", encoding="utf-8")


def _fit_and_score(
    assessor: Assessor,
    recent: RecentYears,
    truth: xr.Dataset,
    observed: xr.Dataset,
    reads: Mapping[str, Path],
    folder: Path,
) -> tuple[Fit, pd.DataFrame]:
    folder.mkdir(exist_ok=True)
    try:
        fit = assessor.fit(observed, reads, folder)
        scores = assessor.scores(fit, truth, observed, recent)
        if isinstance(assessor, RunMethod) and assessor.method.settings is Section:
            scores = _with_unscored(fit, scores, truth, assessor.label)
        if fit.estimates:
            write_dataset(fit.estimates, folder / "estimates.nc")
    except (Exception, SystemExit) as error:  # one failed fit must not stop the rest
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        fit = Fit(status="failed", reason=str(error) if isinstance(error, InputError) else repr(error))
        scores = score(fit, truth, observed, assessor.label)
        discard(folder / "estimates.nc")
    return fit, scores


def _with_unscored(fit: Fit, scores: pd.DataFrame, truth: xr.Dataset, label: str) -> pd.DataFrame:
    """The reason names what a user's model gave that could not be scored. If that is all, the fit has failed."""
    scored, known = set(scores["quantity"].dropna()), [str(name) for name in truth.data_vars]
    problems = []
    for name in map(str, fit.estimates):
        if name not in scored and not re.search("_(lower|upper|se|cv)$", name):
            nearest = [suggest(name, known)] if name not in known and get_close_matches(name.lower(), known) else []
            fault = (
                "cannot be matched to the truth's dimensions and dates"
                if name in known
                else "is no quantity of the truth"
            )
            problems += [f"{name} {fault}.", *nearest]
    if fit.converged and not scored:
        raise InputError(" ".join([f"{label} gave nothing that can be scored.", *problems]))
    return scores.assign(reason=" ".join(["Not scored:", *problems])) if problems and not fit.reason else scores


def _gather(folder: RunFolder, name: str, columns: list[str]) -> None:
    parts = [path for path in folder.path.glob(f"r*/fits/[!.]*/{name}") if not path.parent.name.endswith(_PREVIOUS)]
    parts.sort(key=lambda path: (path.parent.name, int(path.parents[2].name[1:])))
    join_tables([(path, {}) for path in parts], folder.path / name, columns)
