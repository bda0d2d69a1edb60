"""starter.ss: what to run and what to report."""

import re
from pathlib import Path

from schoolsim.datasets.steps import Step
from schoolsim.errors import InputError
from schoolsim.programs.ss3.text import comment, joined, row

DATA_FILE, CONTROL_FILE, FROM_PAR_FILE, REPORT_DETAIL, JITTER = 0, 1, 2, 4, 14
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


def change_starter(folder: Path, place: int, value: float | str) -> None:
    """Replaces one value of anyone's starter.ss, by its place among them."""
    path = folder / "starter.ss"
    text = path.read_bytes().decode("latin-1").removeprefix("\xef\xbb\xbf")
    words = [word for word in re.finditer(r"#.*|[^\s#]+", text) if not word[0].startswith("#")]
    if place > REPORT_DETAIL < len(words) and words[REPORT_DETAIL][0] == "3":  # a list of tables follows, up to -999
        place += next((count for count, word in enumerate(words[REPORT_DETAIL:]) if word[0] == "-999"), 0)
    if place >= len(words):
        raise InputError(f"{path}: it is cut short, with only {len(words)} values. Give the whole file.")
    start, end = words[place].span()
    if place == REPORT_DETAIL and words[place][0] == "3":
        end = next((word.end() for word in words if word[0] == "-999"), end)
    path.write_bytes(f"{text[:start]}{value}{text[end:]}".encode("latin-1"))
