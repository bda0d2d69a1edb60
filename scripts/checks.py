"""The command line of a script of named checks."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory


def run_checks(checks: Mapping[str, Callable[[Path, Path], bool]], usage: str | None, within: str = "") -> None:
    """Runs those that are named, or all. Each gets a folder ``within`` the data's, and one for scratch."""
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(checks):
        sys.exit(usage)
    failed = []
    for check in sys.argv[2:] or checks:
        print(f"\n{check}", flush=True)
        with TemporaryDirectory() as draft:
            failed += [check] * (not checks[check](Path(sys.argv[1]) / within, Path(draft)))
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
