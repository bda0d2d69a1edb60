"""Writes each realisation's observed data in another program's files."""

import logging
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import xarray as xr

from schoolsim.assessment.m3.data import from_observed, is_for_m3
from schoolsim.assessment.m3.layout import m3_files
from schoolsim.batch.files import whole, write_files
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import Workers
from schoolsim.datasets.stocks import each_stock, stock_name, subfolder
from schoolsim.errors import InputError, suggest
from schoolsim.programs.csv import csv_files
from schoolsim.programs.like import NOTES
from schoolsim.programs.registry import PROGRAMS
from schoolsim.scenario.assessment import Assessment
from schoolsim.tables.files import decode, read_bytes

log = logging.getLogger("schoolsim")


def own_control(to: str, path: str | Path | None) -> dict[str, str]:
    """A user's doitall or control file, under the name that the export gives it."""
    if path is None:
        return {}
    if to not in PROGRAMS:
        raise InputError(f"--control is for {' and '.join(PROGRAMS)}, not {to}. Leave it out.")
    return {PROGRAMS[to].control_file: decode(Path(path), read_bytes(Path(path))).replace("\r\n", "\n")}


def rule_for(rule: Assessment, control: Mapping[str, str]) -> Assessment:
    """A user's own doitall or control file was written for the basic layout, unless they say otherwise."""
    return rule.model_copy(update={"layout": "basic"}) if control and rule.layout == "auto" else rule


def exported_files(to: str, observed: xr.Dataset, rule: Assessment, control: Mapping[str, str]) -> dict[str, str]:
    """By their paths in the export's folder. A stock that cannot be exported is an error only if all are such."""
    if to == "csv" and is_for_m3(observed):
        return m3_files(from_observed(observed, rule))
    files: dict[str, str] = {}
    faults = []
    for stock in each_stock(observed):
        try:
            own = csv_files(stock) if to == "csv" else PROGRAMS[to].input_files(stock, rule_for(rule, control))
        except InputError as error:
            faults.append(f"{stock_name(stock)}: {error}".removeprefix(": "))
        else:
            files |= {subfolder(stock) + name: text for name, text in (own | dict(control)).items()}
    if not files:
        raise InputError(faults[0])
    for fault in faults:
        log.warning(f"Left out of the export to {to}: {fault}")
    return files


def export_batch(folder: RunFolder, to: str, control: str | Path | None, overwrite: bool, workers: Workers) -> None:
    if to not in (*PROGRAMS, "csv"):
        raise InputError(f"There is no export to '{to}'. {suggest(to, [*PROGRAMS, 'csv', 'slick'])}")
    numbers = folder.require_finished()
    with folder.locked():
        for _ in workers.map(partial(_export, folder, to, own_control(to, control), overwrite), numbers, "Exporting"):
            pass
    log.info(
        f"Exported {len(numbers)} realisation{'s' * (len(numbers) != 1)}: see {folder.realisation(numbers[0]) / to}."
    )


def _export(folder: RunFolder, to: str, control: Mapping[str, str], overwrite: bool, number: int) -> None:
    files = exported_files(to, folder.observed(number), folder.scenario.assessment, control)
    write_export(files, folder.realisation(number) / to, overwrite)


def write_export(files: Mapping[str, str | bytes], target: Path, overwrite: bool) -> None:
    if not target.exists():
        with whole(target) as draft:
            draft.mkdir()
            write_files(files, draft)
        return
    if (NOTES in files) != (target / NOTES).exists():  # one is of a user's own files, and the other is not
        if not overwrite:
            raise InputError(f"{target} holds another kind of export. Move it, or pass --overwrite.")
        (target / NOTES).unlink(missing_ok=True)
    changed = {name: text for name, text in files.items() if not holds(target / name, text)}
    if not overwrite and (edited := [name for name in changed if (target / name).exists()]):
        raise InputError(f"{target / edited[0]} differs from what would be written. Move it, or pass --overwrite.")
    write_files(changed, target)


def holds(path: Path, text: str | bytes) -> bool:
    return path.is_file() and path.read_bytes() == (text.encode() if isinstance(text, str) else text)
