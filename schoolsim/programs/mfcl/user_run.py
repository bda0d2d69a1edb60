"""The inputs and parameters of someone's own MFCL run."""

import re
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from schoolsim.errors import InputError
from schoolsim.programs.evaluating import CONSOLE, copy_unpacked, last_lines, run_once
from schoolsim.programs.mfcl.report import BrokenFit, Labelled
from schoolsim.programs.mfcl.run_files import companion, reports_in
from schoolsim.programs.report_file import files_in, find_file, plain_name

EVALUATED = "evaluated.par"
_MATURITIES = re.compile(r"# (maturity at length|percent maturity) *\r?\n[^#]*")
_JUST_OVER_1 = re.compile(r"(?<!\S)1\.0\d*[1-9]\d*(e\+00)?(?!\S)")
_BUFFERS = "30000000\n2000000000\n1500000000\n"
"""For mfcl.cfg: enough for SPC's largest runs. Memory is taken only as it is used."""
_OTHER_INPUTS = ("*.ini", "*.dat", "mfcl.cfg", "labels.tmp", "*doitall*")
NO_SEARCH = {1: 1, 50: 9}
"""Parest flags: one evaluation, at a gradient that any meets. With none at all, MFCL skips the run without fishing."""
REPORT_ONLY = {190: 1, 145: 0, 186: 0, 187: 0, 188: 0, 189: 0}
"""Likewise: the plot report, with no Hessian and none of the larger reports."""


def switches(parest_flags: dict[int, int]) -> list[str]:
    return ["-switch", str(len(parest_flags)), *(str(word) for flag in parest_flags.items() for word in (1, *flag))]


class UserRun(NamedTuple):
    frq: Path
    parameters: Path | None
    others: list[Path]

    @property
    def files(self) -> list[Path]:
        return [self.frq, *filter(None, [self.parameters]), *self.others]

    def copy_to(self, target: Path) -> list[str]:
        """Unpacked, and so that this version of MFCL takes them. Gives notes on what that needed."""
        copy_unpacked(self.files, target)
        if not find_file(target, "mfcl.cfg"):
            (target / "mfcl.cfg").write_text(_BUFFERS, encoding="ascii")
        return _clip_maturity(target / plain_name(self.parameters)) if self.parameters else []


def holds_run(folder: Path) -> bool:
    return bool(files_in(folder, "*.frq") and files_in(folder, "*.par"))


def find_run(folder: Path) -> UserRun:
    """The parameters are those of the last report, or else the last by number. A name with none counts as last."""
    frq_name = par_name = ""
    if reports := reports_in(folder):
        par_name = plain_name(reports[-1])[len("plot-") : -len(".rep")]
        try:
            frq_name = Labelled.read(reports[-1]).file_named("Frq file")
        except BrokenFit as fault:
            raise InputError(f"{folder}: {fault}. Give the whole report, or remove it.") from None
    if (frq := companion(folder, "*.frq", frq_name)) is None:
        raise InputError(f"{folder}: it must hold one .frq file, and has {len(files_in(folder, '*.frq'))}.")
    parameters = find_file(folder, par_name) or next(iter(files_in(folder, "*.par")[::-1]), None)
    own = f"{plain_name(frq)[: -len('.frq')].lower()}."
    others = [
        path
        for path in files_in(folder, "*")
        if (name := plain_name(path).lower()).startswith(own) or any(fnmatchcase(name, one) for one in _OTHER_INPUTS)
        if not name.endswith((".frq", ".par", ".hes", ".var", ".dep", ".dp2", ".rep", ".cor"))
    ]
    return UserRun(frq, parameters, others)


def _clip_maturity(path: Path) -> list[str]:
    """Older versions wrote values a little over 1, which later ones refuse."""
    text = path.read_text(encoding="latin-1")
    clipped = _MATURITIES.sub(lambda block: _JUST_OVER_1.sub("1", block[0]), text)
    if clipped == text:
        return []
    path.write_text(clipped, encoding="latin-1")
    return [f"Maturities just over 1 in {path.name} are taken as 1."]


def evaluate(executable: Path, folder: Path, copy: Path) -> tuple[list[Path], list[str]]:
    """Writes the report of the run's own parameters into ``copy``. Gives the files used, and notes."""
    run = find_run(folder)
    assert run.parameters is not None
    notes, names = run.copy_to(copy), [plain_name(run.frq), plain_name(run.parameters)]
    run_once([str(executable), *names, EVALUATED, *switches(NO_SEARCH | REPORT_ONLY)], copy)
    if not (copy / EVALUATED).is_file() or not reports_in(copy):
        raise InputError(
            f"{folder}: MFCL cannot evaluate this run from {names[1]}. It said: {last_lines(copy / CONSOLE, 2)}. "
            "Probably an input is missing, or the parameters are of a later version. Give --exe the one that made them."
        )
    return run.files, notes
