"""Starting a fit where an earlier one, of fewer years of the same fishery, ended."""

import re
from pathlib import Path

from schoolsim.programs.ss3.report import Report
from schoolsim.programs.ss3.text import row

_PARAMETER = re.compile(r"(?m)^((?:\S+ ){14})# (.*)$")
_LOW, _HIGH, _START, _PHASE = 0, 1, 2, 6
_INSIDE = 1e-3  # of the range: SS3 cannot start on a bound


def start_from(earlier: Path, folder: Path) -> None:
    """For our own control files, whose comments name the parameters. Those found then have no phases to wait for."""
    table = Report.open(earlier).table("PARAMETERS", "Num")
    rows = list(zip(table.words("Label"), table.numbers("Value"), table.numbers("Phase"), strict=True))
    deviations = [
        (int(label.rpartition("_")[2]), value) for label, value, _ in rows if label.startswith("Main_RecrDev_")
    ]
    values = [value for label, value, phase in rows if phase > 0 and not re.search("RecrDev|ForeRecr|_DEV", label)]
    lines = _PARAMETER.findall((earlier / "control.ss").read_text(encoding="utf-8"))
    names = [name for numbers, name in lines if float(numbers.split()[_PHASE]) > 0]
    if len(names) != len(values):
        return
    found = dict(zip(names, values, strict=True))

    def started(line: re.Match[str]) -> str:
        numbers = [float(word) for word in line[1].split()]
        if numbers[_PHASE] > 0 and line[2] in found:
            margin = _INSIDE * (numbers[_HIGH] - numbers[_LOW])
            numbers[_START] = min(max(found[line[2]], numbers[_LOW] + margin), numbers[_HIGH] - margin)
            numbers[_PHASE] = min(numbers[_PHASE], 2)
        return row(*numbers, note=line[2])

    control = folder / "control.ss"
    listed = "\n".join([row(len(deviations), note="starting values listed"), *(row(*one) for one in deviations)])
    text = _PARAMETER.sub(started, control.read_text(encoding="utf-8"))
    control.write_text(text.replace(row(0, note="starting values listed"), listed), encoding="utf-8")
