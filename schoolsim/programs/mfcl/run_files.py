"""The files of someone's MFCL run: which belong to its last fit, and what its fisheries are called."""

import re
from pathlib import Path

from schoolsim.programs.report_file import files_in, plain_name
from schoolsim.tables.files import decode, read_bytes


def reports_in(folder: Path) -> list[Path]:
    """The last is that of the last phase."""
    return files_in(folder, "plot-*.rep") or files_in(folder, "plot*.rep")


def companion(folder: Path, pattern: str, *names: str) -> Path | None:
    """The first of the names that is there, or else the only file of its kind."""
    found = {plain_name(path).lower(): path for path in files_in(folder, pattern)}
    only = next(iter(found.values())) if len(found) == 1 else None
    return next((found[name.lower()] for name in names if name.lower() in found), only)


def fishery_names(labels: Path | None, frq: Path | None) -> list[str]:
    """From labels.tmp, with lines such as '1. LL WEST 1', or from the comments of schoolsim's own .frq file."""
    for path, line in ((labels, r"\s*F?(\d+)[.:_\s]\s*(\S.*)"), (frq, r'# Fishery (\d+) = "?(.*?)"?: region')):
        found = re.findall(f"(?m)^{line}", decode(path, read_bytes(path))) if path else []
        names = {int(number): " ".join(name.split()) for number, name in found}
        if names and sorted(names) == list(range(1, len(names) + 1)):
            return [names[number] for number in sorted(names)]
    return []
