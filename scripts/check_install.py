"""Installs schoolsim as a stranger would, and runs every built-in scenario from a folder outside the checkout.

Each Python tries a wheel built here, and then pip's install of the last commit through git.

Usage: python scripts/check_install.py PYTHON...
"""

import subprocess
import sys
import tempfile
from pathlib import Path

REPOSITORY = Path(__file__).parents[1].resolve()


def run(folder: Path, *words: object) -> str:
    return subprocess.run(list(map(str, words)), cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def check(python: str, folder: Path) -> None:
    run(folder, python, "-m", "venv", "venv")
    pip, schoolsim = folder / "venv/bin/pip", folder / "venv/bin/schoolsim"
    run(folder, pip, "wheel", "--quiet", "--no-deps", REPOSITORY)
    for way, source in (("wheel", next(folder.glob("*.whl"))), ("git", f"git+{REPOSITORY.as_uri()}")):
        run(folder, pip, "install", "--quiet", source)
        names = [line.split()[0] for line in run(folder, schoolsim, "scenarios").splitlines()]
        for name in names:
            run(folder, schoolsim, "run", name, "-o", f"{way}/{name}")
        print(f"{run(folder, python, '--version').strip()}, {way}: ran {', '.join(names)}", flush=True)
        run(folder, pip, "uninstall", "--quiet", "--yes", "schoolsim")


if __name__ == "__main__":
    for interpreter in sys.argv[1:] or [sys.executable]:
        with tempfile.TemporaryDirectory() as scratch:
            check(interpreter, Path(scratch))
