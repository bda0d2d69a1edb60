"""Prints the cost of each Atlantic study at its paper's size, in draws: the whole command, with start-up and page."""

import resource
import subprocess
import sys
import tempfile

from draws import draw_seconds

STUDIES = ("bigeye-m-uncertainty", "catch-bias")


def study_seconds(*words: str) -> float:
    """CPU seconds of the command and its workers."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.executable, "-m", "schoolsim", "study", *words, "-o", folder]
        subprocess.run(line, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    draw = draw_seconds()
    print(f"one draw: {draw:.3f} s")
    for study in STUDIES:
        study_seconds(study, "-n", "1")  # compiles the kernels, if they are not yet cached
        print(f"{study}: {study_seconds(study) / draw:.0f} draws")


if __name__ == "__main__":
    main()
