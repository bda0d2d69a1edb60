"""starter.ss: what to run and what to report."""

import re
from pathlib import Path

from schoolsim.datasets.steps import Step
from schoolsim.errors import InputError
from schoolsim.programs.ss3.report import number
from schoolsim.programs.ss3.text import comment, joined, row

DATA_FILE, CONTROL_FILE, FROM_PAR_FILE, DISPLAY, REPORT_DETAIL = range(5)
DATA_FILES, LAST_PHASE, JITTER, _EXTRA_YEARS = 10, 11, 14, 17
"""Places among the file's values."""


def starter_file(step: Step) -> str:
    return joined(
        [
            comment("Written by schoolsim for Stock Synthesis 3.30. Fit with: ss3 -nohess"),
            "data.ss",
            "control.ss",
            row(0, note="begin at the control file's values (1: at those of ss3.par)"),
            row(1, note="print the phase and gradient while running"),
            row(1, note="full Report.sso; schoolsim reads its tables by age"),
            row(0, note="check-up output: off"),
            row(0, note="trace of parameters: off"),
            row(0, note="CumReport.sso: off"),
            row(0, note="priors count only for estimated parameters"),
            row(1, note="a slight penalty near bounds"),
            row(1, note="write the .ss_new files, and no bootstrap data"),
            row(10, note="highest phase"),
            row(0, 1, note="MCMC: draws to discard, and interval between those kept"),
            row(0, note="jitter of starting values"),
            row(-1, -1, note="derived quantities span the steps of the data"),
            row(0, note="further steps with derived quantities"),
            row(0.0001, note="the search stops at this gradient"),
            row(0, note="steps to peel off for a retrospective"),
            row(0, note="summary biomass starts at this age; schoolsim needs 0 to find biomass at MSY"),
            row(2, 1, note="Bratio is spawning biomass over 1 x that at MSY"),
            row(4, note="report fishing intensity as 1 - SPR"),
            row(1, note=f"F is a {step.name}'s catch over biomass; schoolsim needs 1 to find biomass at MSY"),
            row(0, note="F is not divided by a reference point"),
            row(0, note="extra MCMC output: off"),
            row(0, note="no longer used"),
            row(1, note="seed"),
            row(1, note="reference points follow the rules of 3.30.24 and later"),
            row("3.30", note="version of the format"),
        ]
    )


def _values(folder: Path) -> tuple[str, list[tuple[int, int]]]:
    """The text of anyone's starter.ss, and the span of each value. A list of tables to report counts as one."""
    text = (folder / "starter.ss").read_bytes().decode("latin-1").removeprefix("\xef\xbb\xbf")
    words = [word for word in re.finditer(r"#.*|[^\s#]+", text) if not word[0].startswith("#")]
    spans, listed = [word.span() for word in words], [word[0] for word in words]
    if listed[REPORT_DETAIL : REPORT_DETAIL + 1] == ["3"] and "-999" in listed:
        end = listed.index("-999")
        spans[REPORT_DETAIL : end + 1] = [(spans[REPORT_DETAIL][0], spans[end][1])]
    return text, spans


def _span(folder: Path, spans: list[tuple[int, int]], place: int) -> tuple[int, int]:
    if place >= len(spans):
        raise InputError(
            f"{folder / 'starter.ss'}: it is cut short, with only {len(spans)} values. Give the whole file."
        )
    return spans[place]


def starter_value(folder: Path, place: int) -> float:
    text, spans = _values(folder)
    return number(text[slice(*_span(folder, spans, place))])


def change_starter(folder: Path, place: int, value: float | str) -> None:
    """Replaces one value, by its place among them."""
    text, spans = _values(folder)
    start, end = _span(folder, spans, place)
    (folder / "starter.ss").write_bytes(f"{text[:start]}{value}{text[end:]}".encode("latin-1"))


def peel(folder: Path, steps: int) -> None:
    """Takes so many more of SS3's years off the data. Its place is after the extra years and the gradient."""
    place = _EXTRA_YEARS + int(starter_value(folder, _EXTRA_YEARS)) + 2
    change_starter(folder, place, int(starter_value(folder, place)) - steps)


def set_seed(folder: Path, seed: int) -> None:
    """It comes after the units of F, their ages if any, and three more values. An old file has 3.30 there."""
    f_units = _EXTRA_YEARS + int(starter_value(folder, _EXTRA_YEARS)) + 7
    place = f_units + 2 * (starter_value(folder, f_units) in (4, 5)) + 4
    change_starter(folder, place, f"{seed}\n3.30" if starter_value(folder, place) == 3.3 else seed)
