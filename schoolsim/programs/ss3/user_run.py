"""The inputs and parameters of someone's own SS3 run."""

import re
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from schoolsim.errors import InputError
from schoolsim.programs.evaluating import CONSOLE, copy_unpacked, last_lines, run_once
from schoolsim.programs.report_file import find_file, plain_name
from schoolsim.programs.ss3.starter import CONTROL_FILE, DATA_FILE, FROM_PAR_FILE, JITTER, REPORT_DETAIL, change_starter
from schoolsim.tables.number_stream import NumberStream

PARAMETER_FILES = ("ss3.par", "ss.par")


class UserRun(NamedTuple):
    starter: Path
    data: Path
    control: Path
    forecast: Path
    weights: Path | None
    parameters: Path | None

    @property
    def files(self) -> list[Path]:
        return [path for path in self if path]

    def copy_to(self, target: Path) -> "UserRun":
        """Unpacked, and named so that any SS3 finds them on any system."""
        copy_unpacked(self.files, target)
        for path in filter(None, (self.starter, self.forecast, self.weights, self.parameters)):
            (target / plain_name(path)).rename(target / plain_name(path).lower())
        change_starter(target, DATA_FILE, plain_name(self.data))
        change_starter(target, CONTROL_FILE, plain_name(self.control))
        return find_run(target)


def holds_run(folder: Path) -> bool:
    return bool(find_file(folder, "starter.ss")) and any(find_file(folder, name) for name in PARAMETER_FILES)


def find_run(folder: Path) -> UserRun:
    def needed(name: str, why: str) -> Path:
        if (path := find_file(folder, name)) is None:
            raise InputError(f"{folder}: it lacks {name}, {why}. Give the folder with all of the run's inputs.")
        return path

    starter = NumberStream(needed("starter.ss", "which SS3 reads first"), "Correct it.")
    starter.skip("the names of the data and control files", 2)
    data, control = (needed(PureWindowsPath(starter.word(place)).name, "which starter.ss names") for place in (0, 1))
    parameters = next(filter(None, (find_file(folder, name) for name in PARAMETER_FILES)), None)
    forecast = needed("forecast.ss", "which SS3 always reads")
    return UserRun(starter.path, data, control, forecast, find_file(folder, "wtatage.ss"), parameters)


def evaluate(executable: Path, folder: Path, copy: Path) -> tuple[list[Path], list[str]]:
    """Writes the full report of the run's own parameters into ``copy``. Gives the files used, and notes."""
    run, notes = find_run(folder), []
    parameters = run.copy_to(copy).parameters
    assert parameters is not None
    for place, value in ((FROM_PAR_FILE, 1), (REPORT_DETAIL, 1), (JITTER, 0)):
        change_starter(copy, place, value)
    text = parameters.read_text(encoding="latin-1")
    # Versions before 3.30.19 wrote this block even if it was not in use.
    shorter = re.sub(r"# Fcast_impl_error:\n[0. ]*\n", "", text)
    for attempt in dict.fromkeys((text, shorter)):
        for name in PARAMETER_FILES:
            (copy / name).write_text(attempt, encoding="latin-1")
        run_once([str(executable), "-stopph", "0", "-nohess"], copy)
        if "Run has completed" in (copy / CONSOLE).read_text(encoding="latin-1"):
            notes += [f"The unused Fcast_impl_error of {parameters.name} is left out."] * (attempt != text)
            return run.files, notes
    warned = (copy / "warning.sso").read_text(encoding="latin-1") if (copy / "warning.sso").exists() else ""
    fatal = re.search(r"Fatal Error!(.*)", warned)
    raise InputError(
        f"{folder}: SS3 cannot evaluate this run from {parameters.name}. It said: "
        f"{fatal[1].strip() if fatal else last_lines(copy / CONSOLE, 2)}. Probably the parameters are of another "
        "control file, or of a version that lays them out otherwise. Give --exe the version that made them."
    )
