"""Running a program once, with no search, on a copy of someone's run."""

import os
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

from schoolsim.errors import InputError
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


def run_once(arguments: Sequence[str], folder: Path) -> None:
    """The caller judges by the files that it leaves, as both programs exit 0 from many a failure."""
    with (folder / CONSOLE).open("wb") as console:
        try:
            subprocess.run(
                arguments, cwd=folder, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, stdin=subprocess.DEVNULL,
                stdout=console, stderr=console, timeout=LONGEST_EVALUATION_SECONDS, check=False,
            )  # fmt: skip
        except subprocess.TimeoutExpired:
            console.write(f"\nIt was stopped after {LONGEST_EVALUATION_SECONDS} s.\n".encode())
        except OSError as error:
            raise InputError(f"{arguments[0]} cannot be started: {error.strerror}. Check --exe.") from None


def last_lines(path: Path, count: int = 1) -> str:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2000, 0))
        lines = [line.strip() for line in file.read().decode(errors="replace").splitlines() if line.strip()]
    return " ".join(line[:200] for line in lines[-count:])
