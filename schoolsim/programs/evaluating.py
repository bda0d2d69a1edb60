"""Running a program once, with no search, on a copy of someone's run."""

import os
import subprocess
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import psutil

from schoolsim.errors import InputError
from schoolsim.processes import kill_with_children
from schoolsim.programs.report_file import plain_name, report_bytes

CONSOLE = "console.log"
"""All that the program printed."""
LONGEST_EVALUATION_SECONDS = 900


def copy_unpacked(paths: Iterable[Path], target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for path in paths:
        try:
            content = report_bytes(path)
        except OSError as error:
            raise InputError(f"{path} cannot be read ({error}). Give the whole file.") from None
        (target / plain_name(path)).write_bytes(content)


class Spent(NamedTuple):
    seconds: float
    bytes: int
    """The most that was in memory."""


def run_once(arguments: Sequence[str], folder: Path) -> Spent:
    """The caller judges by the files that it leaves, as both programs exit 0 from many a failure."""
    began, most = time.monotonic(), 0
    with (folder / CONSOLE).open("wb") as console:
        process = start(arguments, folder, {}, console)
        try:
            while process.poll() is None and time.monotonic() - began < LONGEST_EVALUATION_SECONDS:
                with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
                    most = max(most, process.memory_info().rss)
                    process.wait(0.05)
            if process.poll() is None:
                console.write(f"\nIt was stopped after {LONGEST_EVALUATION_SECONDS} s.\n".encode())
        finally:
            kill_with_children(process)
            process.wait()
    return Spent(time.monotonic() - began, most)


def start(arguments: Sequence[str], folder: Path, environment: Mapping[str, str], console: BinaryIO) -> psutil.Popen:
    try:
        return psutil.Popen(
            arguments, cwd=folder, env=os.environ | {"OPENBLAS_NUM_THREADS": "1", **environment},
            stdin=subprocess.DEVNULL, stdout=console, stderr=console,
        )  # fmt: skip
    except OSError as error:
        raise InputError(f"{arguments[0]} cannot be started: {error.strerror}. Check --exe.") from None


def last_lines(path: Path, count: int = 1) -> str:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2000, 0))
        lines = [line.strip() for line in file.read().decode(errors="replace").splitlines() if line.strip()]
    return " ".join(line[:200] for line in lines[-count:])
