"""The files of someone's MFCL run, plain or gzipped: which belong to its last fit, and what its .frq file holds."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.programs.mfcl.report import BrokenFit
from schoolsim.tables.files import decode, read_bytes

_MOST_BINS = 100_000


def plain_name(path: Path) -> str:
    return path.name.removesuffix(".gz")


def files_in(folder: Path, pattern: str) -> list[Path]:
    """In the order of the numbers in their names. A plain file hides its gzipped copy."""
    paths = {plain_name(path): path for ending in (".gz", "") for path in folder.glob(pattern + ending)}
    order = sorted(paths, key=lambda name: ([float(number) for number in re.findall(r"\d+", name)] or [np.inf], name))
    return [paths[name] for name in order if paths[name].is_file()]


def reports_in(folder: Path) -> list[Path]:
    """The last is that of the last phase."""
    return files_in(folder, "plot-*.rep") or files_in(folder, "plot*.rep")


def companion(folder: Path, pattern: str, *names: str) -> Path | None:
    """The first of the names that is there, or else the only file of its kind."""
    found = {plain_name(path): path for path in files_in(folder, pattern)}
    only = next(iter(found.values())) if len(found) == 1 else None
    return next((found[name] for name in names if name in found), only)


def fishery_names(labels: Path | None, frq: Path | None, count: int) -> list[str]:
    """From labels.tmp, with lines such as '1. LL WEST 1', or from the comments of schoolsim's own .frq file."""
    for path, line in ((labels, r"\s*F?(\d+)[.:_\s]\s*(\S.*)"), (frq, r'# Fishery (\d+) = "?(.*?)"?: region')):
        found = re.findall(f"(?m)^{line}", decode(path, read_bytes(path))) if path else []
        names = {int(number): " ".join(name.split()) for number, name in found}
        if names and max(names) == len(names) <= count:  # index fisheries, which come last, are often not listed
            return [names.get(number, f"F{number}") for number in range(1, count + 1)]
    return []


class Samples(NamedTuple):
    """By record of a .frq file."""

    in_tonnes: Bools
    """By fishery."""
    zone: Ints
    """By fishery."""
    fishery: Ints
    """From 0."""
    year: Floats
    """With its fraction, and in the fit's own numbering."""
    lengths: Floats
    """How many were measured."""
    mean_length_cm: Floats
    weights: Floats


def read_samples(path: Path) -> Samples:
    """Raises BrokenFit unless the layout accounts for every number of the file."""
    try:
        numbers = np.array(re.sub("#.*", "", decode(path, read_bytes(path))).split(), float)
        return _samples(numbers)
    except (ValueError, IndexError):
        raise BrokenFit("it is cut short, or its layout is not that of versions 4 to 9 with one species") from None


def _samples(numbers: Floats) -> Samples:
    if not (abs(numbers) < 1e15).all():
        raise ValueError
    zones, fisheries, seasons, version = numbers[[0, 1, 7, 9]].astype(int)
    place = 10 + zones
    zone = numbers[place : place + fisheries].astype(int)
    place += fisheries + zones * (zones - 1) // 2
    in_tonnes = numbers[place : place + fisheries] == 1
    place += 5 * fisheries + seasons * zones * (version >= 6)
    place += 1 + int(numbers[place])
    count, length_bins, first_cm, width_cm, _, weight_bins = numbers[place : place + 6]
    if max(length_bins, weight_bins) > _MOST_BINS:
        raise ValueError
    place += 9 + 2 * (version >= 6)
    length_cm, rows = first_cm + width_cm * (np.arange(length_bins) + 0.5), []
    for _ in range(int(count)):
        year, month, _, fishery = numbers[place : place + 4]
        place += 6 + (version >= 6)
        counts = []
        for bins in (int(length_bins), int(weight_bins)):
            missing = not bins or numbers[place] == -1
            counts.append(np.zeros(bins) if missing else numbers[place : place + bins])
            place += min(bins, 1) if missing else bins
        measured = counts[0].sum()
        mean = counts[0] @ length_cm / measured if measured > 0 else np.nan
        rows.append((fishery - 1, year + (month - 0.5) / 12, measured, mean, counts[1].sum()))
    fishery, *columns = np.array(rows).T
    if place != len(numbers) or not np.isin(fishery, np.arange(fisheries)).all():
        raise ValueError
    return Samples(in_tonnes, zone, fishery.astype(int), *columns)
