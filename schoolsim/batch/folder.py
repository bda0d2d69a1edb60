"""The run folder: what is in it, and who may write to it.

    DIR/scenario.toml        every setting; running it again gives the same numbers
    DIR/run.json             format version, the source of each input, and what was dropped from them
    DIR/report.html
    DIR/scores.csv           from assess
    DIR/r0001/truth.nc       the true stock
    DIR/r0001/observed.nc    what an assessment gets; it can be handed over alone
    DIR/r0001/schools.h5     with --set output.schools=true
    DIR/r0001/mfcl/ ss3/ csv/    from export
    DIR/r0001/fits/MODEL/    from assess

The netCDF files follow CF. Each variable has `units` and a `long_name`. The files carry `format_version`, the seed,
the realisation and, for each input, `stand-in` or the file's name and SHA-256. `truth.nc` also holds its whole
scenario.

Amounts are tonnes or fish. `time` is the first day of a quarter. Stocks are those on that day, after movement and
recruitment, and catches are the quarter's. Age class 1 is 2-4 months, class 2 is 5-7, and class 20 is 59-84.

`open_run` leaves out the tables of single fish and of records by cell, whose lengths differ. Open a single file for
those.

A class's true M is minus the log of its survival in a steady unfished stock, and the plus group's includes the fish
that leave. Its true F is minus the log of its survivors over those that M alone would have left.

The report's map replays the first realisation from the seed, so it needs the run's input files. It draws every cell,
but only a sample of the schools and tags, with positions and colours rounded to 255 levels. A very large ocean skips
months. Coasts are drawn only in the western and central Pacific.
"""

import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray as xr
from filelock import FileLock, Timeout

from schoolsim.batch.files import UNFINISHED, discard, write_text
from schoolsim.batch.netcdf import opened, read_dataset
from schoolsim.errors import InputError
from schoolsim.models.registry import engine_of, load_scenario
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.compare import differences
from schoolsim.scenario.sweep import case_settings
from schoolsim.scenario.write import scenario_toml
from schoolsim.version import FORMAT_VERSION

_MANIFEST, _SCENARIO, _LOCK = "run.json", "scenario.toml", ".lock"
IMITATION = "imitation"


@dataclass(frozen=True)
class RunFolder:
    """A folder of realisations of one scenario."""

    path: Path

    @classmethod
    def existing(cls, path: str | Path) -> "RunFolder":
        folder = cls(Path(path))
        if not (folder.path / _MANIFEST).is_file():
            raise InputError(f"{path} is not a run folder: it has no {_MANIFEST}. Make one with schoolsim run -o.")
        return folder

    @cached_property
    def scenario(self) -> Scenario:
        if self.is_study:
            raise InputError(f"{self.path} holds a study, not one run. Give a run folder, such as one inside it.")
        return load_scenario(self.path / _SCENARIO)

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """The ``sources`` of the inputs, and ``notes`` on what was dropped from them."""
        path = self.path / _MANIFEST
        try:
            manifest = json.loads(path.read_text(encoding="utf-8"))
            is_later = manifest["format_version"] > FORMAT_VERSION
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged or not schoolsim's. Choose another folder.") from None
        if is_later:
            raise InputError(f"{self.path} is from a later schoolsim. Upgrade it.")
        return dict(manifest)

    @property
    def is_study(self) -> bool:
        return (self.path / _MANIFEST).exists() and "study" in self.manifest["sources"]

    def realisation(self, number: int) -> Path:
        return self.path / f"r{number:04d}"

    def files(self, number: int, *names: str) -> dict[str, Path]:
        """Those of a realisation's files that are there. Only schools.h5 may be absent."""
        paths = {name: self.realisation(number) / name for name in names}
        return {name: path for name, path in paths.items() if name != "schools.h5" or path.exists()}

    def cases(self) -> list["RunFolder"]:
        """The folders of a sweep's cases, or else just this one."""
        if not self.scenario.sweep:
            return [self]
        return [self.case(number) for number in range(1, len(case_settings(self.scenario.sweep)) + 1)]

    def case(self, number: int) -> "RunFolder":
        return RunFolder(self.path / f"case{number:03d}")

    def missing(self, numbers: Iterable[int]) -> list[int]:
        return sorted(set(numbers) - set(self.finished()))

    def finished(self) -> list[int]:
        """The numbers of the realisations that are there."""
        names = (re.fullmatch(r"r(\d{4,})", path.name) for path in self.path.glob("r*") if path.is_dir())
        return sorted(int(name[1]) for name in names if name)

    def require_finished(self) -> list[int]:
        if numbers := self.finished():
            return numbers
        raise InputError(f"{self.path} has no finished realisation. Repeat the command that made it.")

    def truth(self, number: int) -> xr.Dataset:
        return read_dataset(self.realisation(number) / "truth.nc")

    def observed(self, number: int) -> xr.Dataset:
        return read_dataset(self.realisation(number) / "observed.nc")

    def outdated(self) -> str:
        """What has been corrected since its truths were made, with the remedy; empty if nothing has."""
        if not (numbers := self.finished()) or not (self.path / _SCENARIO).exists():
            return ""
        with opened(self.realisation(numbers[0]) / "truth.nc") as file:
            made_in = getattr(file, "format_version", FORMAT_VERSION)
        if not (faults := engine_of(self.scenario).corrected_since(made_in, self.scenario)):
            return ""
        return (
            f"{self.path} holds truths of format {made_in}, with {' and '.join(faults)}. For the same stocks and data "
            f"with correct ones, use: schoolsim run {self.path / _SCENARIO} -o NEW_FOLDER -n {numbers[-1]}"
        )

    def require_same_kind_of_truth(self, numbers: Iterable[int], outdated: bool = False) -> None:
        """Refuses to add truths to a folder whose own are of another age."""
        is_there = os.path.isdir(self.path)  # noqa: PTH112  (unlike Path's, it never raises)
        if is_there and self.missing(numbers) and self.finished() and bool(self.outdated()) != outdated:
            reason = self.outdated() or f"{self.path} holds corrected ones. Choose another folder."
            raise InputError(f"One folder cannot mix old and corrected truths. {reason}")

    def check_fits(self, scenario: Scenario | None, sources: dict[str, str]) -> None:
        """Refuses, without touching it, a folder that holds anything but this scenario on these inputs."""
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file. Give a new or empty folder.")
        if (self.path / _MANIFEST).exists():
            theirs = self.manifest["sources"]
            changed = [
                f"the {name}{'' if name.startswith('study') else ' input'}"
                for name in sources | theirs
                if sources.get(name) != theirs.get(name)
            ]
            if scenario and ((self.path / _SCENARIO).exists() or self.finished()):
                is_loop = "procedures" in theirs or bool(scenario.sweep)
                changed += [key for key in differences(self.scenario, scenario) if is_loop or key != "mse.ocean_years"]
            if changed:
                raise InputError(
                    f"{self.path} was made with other settings: {', '.join(changed[:3])} "
                    f"{'differs' if len(changed) == 1 else 'differ'}. Choose another folder."
                )
        elif self.path.exists() and any(
            path.name != IMITATION and not path.name.startswith((_LOCK, UNFINISHED)) and not (path / IMITATION).is_dir()
            for path in self.path.iterdir()
        ):
            raise InputError(f"{self.path} is not empty and is not a run folder. Give a new or empty folder.")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other writers out, and clears what an interrupted one left."""
        try:
            lock = FileLock(self.path / _LOCK, timeout=0).acquire()
        except Timeout:
            raise InputError(f"{self.path} is in use by another schoolsim command. Wait for it to end.") from None
        except PermissionError:
            raise InputError(f"{self.path} cannot be written to. Change its permissions, or use another.") from None
        with lock:
            try:
                self._clear_unfinished()
                yield
            finally:
                self._clear_unfinished()

    def _clear_unfinished(self) -> None:
        for parents in ("", "like/", "r*/", "r*/*/"):
            for leftover in list(self.path.glob(f"{parents}{UNFINISHED}*")):
                discard(leftover)

    @contextmanager
    def claimed(self, scenario: Scenario | None, sources: dict[str, str], notes: tuple[str, ...]) -> Iterator[None]:
        """Makes the folder, or takes up one of the same scenario, and holds it."""
        if re.search("[\ud800-\udfff]", str(self.path)):  # bytes that the netCDF library cannot take
            raise InputError(f"{str(self.path)!a} is not a name in UTF-8. Choose another folder.")
        try:
            self.check_fits(scenario, sources)
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self.path} cannot be made: {error.strerror}. Choose another folder.") from None
        with self.locked():
            self.check_fits(scenario, sources)  # another command may have come first
            if not (self.path / _MANIFEST).exists():
                manifest = {"format_version": FORMAT_VERSION, "sources": sources, "notes": notes}
                write_text(self.path / _MANIFEST, json.dumps(manifest, indent=2) + "\n")
            if scenario and not (self.path / _SCENARIO).exists():
                write_text(self.path / _SCENARIO, scenario_toml(scenario))
            yield
