"""Running a program's fit: under a time limit, in view, and again from other starting values if it goes wrong."""

import logging
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil
import xarray as xr

from schoolsim.assessment.result import Fit
from schoolsim.processes import kill_with_children
from schoolsim.programs import evaluating
from schoolsim.programs.evaluating import CONSOLE, last_lines
from schoolsim.programs.program import Program, Progress
from schoolsim.programs.verdict import confirmed

MOST_ATTEMPTS = 3
UNFINISHED_MARK = "timed-out.txt"
REPORT_EVERY_SECONDS = 30.0
log = logging.getLogger("schoolsim")


def saved_files(program: Program, folder: Path) -> list[Path]:
    """Those from which a fit that timed out can go on; none for any other."""
    if not (folder / UNFINISHED_MARK).is_file():
        return []
    return sorted({path for pattern in program.saved_files for path in folder.glob(pattern)})


@dataclass(frozen=True)
class Runner:
    program: Program
    executable: Path
    seconds: float
    """For all the attempts at one fit together."""
    hessian: bool = False

    def fit(self, folder: Path, observed: xr.Dataset, saved: Iterable[Path] = ()) -> Fit:
        """Fits the inputs in ``folder``, which must hold nothing else. Other attempts are kept in subfolders."""
        inputs, began = {path.name: path.read_bytes() for path in folder.iterdir()}, time.monotonic()
        copies = [shutil.copyfile(path, folder / path.name) for path in saved]
        start, record, fits = "went on from an earlier fit" if copies else "as exported", [], list[Fit]()
        for attempt in range(1, MOST_ATTEMPTS + 1):
            fit, searched = self._attempt(folder, observed, began, resume=bool(copies) and attempt == 1)
            record.append({"start": start, "status": fit.status, "reason": fit.reason})
            if (fit := confirmed(fit, fits)).converged:
                break
            fits.append(fit)
            stalled = abs(fit.estimates.attrs.get("gradient", 0)) > self.program.largest_gradient
            if attempt == MOST_ATTEMPTS or not (stalled or (fit.status == "failed" and searched)):
                break
            _move_outputs(folder, folder / f"attempt{attempt}")
            for name, content in inputs.items():
                (folder / name).write_bytes(content)
            if not (start := self.program.change_start(folder, attempt + 1)):
                _bring_back(folder, attempt)
                break
            log.info(f"{self._name(observed)}: {fit.status} ({fit.reason}). Trying again: {start}.")
        if fit.status == "failed" and (kept := [number for number, one in enumerate(fits, 1) if one.estimates]):
            _move_outputs(folder, folder / f"attempt{len(fits)}")
            _bring_back(folder, kept[-1])
            fit = fits[kept[-1] - 1]
        return replace(fit, details=fit.details | {"attempts": record, "seconds": round(time.monotonic() - began)})

    def _name(self, observed: xr.Dataset) -> str:
        number = observed.attrs.get("realisation")
        return f"{self.program.name}, realisation {number}" if number else self.program.name

    def _attempt(self, folder: Path, observed: xr.Dataset, began: float, *, resume: bool) -> tuple[Fit, bool]:
        """The fit, and whether its search began: a fault in reading the files would only come again."""
        arguments, environment = self.program.command(self.executable, folder, resume=resume, hessian=self.hessian)
        with (folder / CONSOLE).open("wb") as console:
            process = evaluating.start(arguments, folder, environment, console)
        try:
            code, progress = self._watch(process, folder / CONSOLE, self._name(observed), began)
        finally:
            kill_with_children(process)
            process.wait()
        if code is None:
            reason = f"stopped after {self.seconds:g} s" + (f", in {progress}" if progress else "")
            for link in filter(Path.is_symlink, folder.iterdir()):  # to the program, which was stopped before tidying
                link.unlink()
            (folder / UNFINISHED_MARK).write_text(f"{reason}\n", encoding="utf-8")
            return Fit(status="timed out", reason=reason), False
        fit = self.program.read(folder, observed)
        if code and not self.program.exits_badly_by_design(folder):
            fit = Fit(status="failed", reason=f"exit code {code}: {fit.reason or last_lines(folder / CONSOLE)}")
        return fit, progress is not None and progress.gradient is not None

    def _watch(
        self, process: psutil.Popen, console: Path, name: str, began: float
    ) -> tuple[int | None, Progress | None]:
        """The exit code, or None if time ran out; and how far it came."""
        code, progress, unfinished_line = None, None, ""
        with console.open(encoding="latin-1") as printed:
            while code is None and (left := began + self.seconds - time.monotonic()) > 0:
                with suppress(psutil.TimeoutExpired):
                    code = int(process.wait(min(REPORT_EVERY_SECONDS, left)))
                lines, _, unfinished_line = (unfinished_line + printed.read()).rpartition("\n")
                progress = self.program.progress(lines, progress)
                if code is None:
                    minutes, seconds = divmod(round(time.monotonic() - began), 60)
                    log.info(f"{name}: {progress or 'starting'}, after {minutes}:{seconds:02}. Its log is {console}")
        return code, progress


def _move_outputs(folder: Path, target: Path) -> None:
    paths = [path for path in folder.iterdir() if not (path.is_dir() and path.name.startswith("attempt"))]
    target.mkdir()
    for path in paths:
        path.rename(target / path.name)


def _bring_back(folder: Path, attempt: int) -> None:
    source = folder / f"attempt{attempt}"
    for path in list(source.iterdir()):
        path.replace(folder / path.name)
    source.rmdir()
