"""A user's own run, as a run folder keeps it while that is tested.

| Within the run folder | What |
|---|---|
| `imitation/` | From `crosstest`: the conditioned scenario, its tables, and `stock.html` |
| `like/LABEL/inputs/` | The user's files, ready to be fitted |
| `like/LABEL/original.nc` | The estimates of their own fit, which are the baseline |
| `like/LABEL/like.json` | What was not simulated, and what a fit costs |

With several fits, each has all this in its own case's folder.
"""

import hashlib
import json
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.batch.files import discard, whole
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.netcdf import write_dataset
from schoolsim.datasets.own_terms import estimates_of, names_in
from schoolsim.errors import InputError
from schoolsim.programs.like import Cost, OwnRun
from schoolsim.tables.files import fingerprint
from schoolsim.version import __version__

LIKE, ORIGINAL, EVALUATED = "like", "original.nc", "evaluated.nc"
_SAME_FIT = 0.01


@dataclass(frozen=True)
class LikeFolder:
    path: Path

    @classmethod
    def all_in(cls, folder: RunFolder) -> list["LikeFolder"]:
        """In the order in which they were first tested."""
        found = [cls(path.parent) for path in (folder.path / LIKE).glob("[!.]*/like.json")]
        return sorted(found, key=lambda one: (one.facts["order"], one.label))

    @property
    def label(self) -> str:
        return self.path.name

    @property
    def baseline_label(self) -> str:
        return f"{self.label} original"

    @property
    def self_test_label(self) -> str:
        return f"{self.label} self-test"

    @cached_property
    def facts(self) -> dict[str, Any]:
        try:
            return dict(json.loads((self.path / "like.json").read_text(encoding="utf-8")))
        except (OSError, ValueError):
            return {}

    @property
    def inputs(self) -> dict[str, Path]:
        return {path.name: path for path in sorted((self.path / "inputs").iterdir())}

    @property
    def cost(self) -> Cost | None:
        return Cost(*self.facts["cost"]) if self.facts.get("cost") else None


def like_folder(
    folder: RunFolder, label: str, program: OwnRun, source: Path, executable: Path | None, observed: xr.Dataset
) -> LikeFolder:
    """Made anew if the user's files have changed. With the program, the run is evaluated once, and timed."""
    target = folder.path / LIKE / label
    recipe = [__version__, program.name, program.cold, executable and executable.name]
    key = hashlib.sha256(repr([recipe, *map(fingerprint, program.source_files(source))]).encode()).hexdigest()
    if (stored := LikeFolder(target).facts).get("key") == key:
        return LikeFolder(target)
    data = program.user_data(source, program.class_months)
    notes = data.refilled(data.simulated(observed)).notes
    facts = {"key": key, "order": stored.get("order", len(LikeFolder.all_in(folder))), "program": program.name}
    facts |= {"rows_taken_out": data.rows_taken_out, "cold": program.cold}
    with folder.locked(), TemporaryDirectory() as scratch:
        target.parent.mkdir(exist_ok=True)
        evaluated = Path(scratch, "evaluated") if executable and program.holds_run(source) else None
        if executable and evaluated:
            notes += program.evaluate(executable, source, evaluated)[1]
        with whole(target) as draft:
            notes += program.set_up(source, draft / "inputs", evaluated)
            facts |= _write_originals(program, source, evaluated, draft, notes)
            if executable and evaluated:
                facts["cost"] = program.cost(executable, shutil.copytree(draft / "inputs", Path(scratch, "timed")))
            facts["notes"] = list(dict.fromkeys(notes))
            (draft / "like.json").write_text(json.dumps(facts, indent=2) + "\n", encoding="utf-8")
            discard(target)
    return LikeFolder(target)


def _write_originals(
    program: OwnRun, source: Path, evaluated: Path | None, draft: Path, notes: list[str]
) -> dict[str, Any]:
    """The stored report is the original, if there is one. Gives what the page needs to know of it."""
    reports = {ORIGINAL: source if program.holds_fit(source) else evaluated, EVALUATED: evaluated}
    try:
        fits = {name: program.refitted(path) for name, path in reports.items() if path}
    except InputError as fault:
        raise InputError(str(fault).replace(str(evaluated), f"{source}, as evaluated")) from None
    for name, fit in fits.items():
        write_dataset(estimates_of(fit, program.recent), draft / name)
    if ORIGINAL not in fits:
        notes.append("The run has no report or evaluated parameters, so there is no original fit to be the baseline.")
        return {}
    original = fits[ORIGINAL]
    moved = fits.get(EVALUATED, original).spawners[-1].sum() / original.spawners[-1].sum() - 1
    if np.abs(moved) > _SAME_FIT:
        notes.append(
            f"From the run's own parameters, this {program.name} gives last spawners {moved:+.1%} from the stored "
            "report's, so its fits may differ from the original by as much. --exe can name the version that made it."
        )
    return {"names": names_in(original.terms), "caveats": original.benchmarks.caveats}
