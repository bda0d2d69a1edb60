"""The doitall: a shell script that fits the model in phases."""

import numpy as np
import xarray as xr

from schoolsim.assessment.observed import is_estimated, size_kinds
from schoolsim.datasets.steps import step_of
from schoolsim.programs.mfcl.fisheries import Fishery, fishery_key
from schoolsim.programs.mfcl.text import comment, file_of
from schoolsim.scenario.assessment import Assessment

Settings = list[tuple[str, str]]
"""Flags as MFCL reads them, each with its meaning."""

POOL_TAGS_AFTER_QUARTERS = 12
SPLINE_NODES = 5
_OPENING_CATCH_WEIGHT = 10_000
"""Where MFCL's opening stages leave age flag 144."""

_HEAD = """\
#!/bin/sh
# A phased catch-errors fit with MULTIFAN-CL, written by schoolsim. Run it in this folder: sh doitall
# A setting is three integers: target, flag, value. The targets are 1 (parest flags), 2 (age flags),
# -f (fishery f), -999 (every fishery) and -100000 (regions). Settings last into the later phases."""

_START = """
set -e
MFCL=${MFCL:-mfclo64}

# MFCL can fail and still exit with 0, so each step must be seen to write its parameters.
step() {
    rm -f "$2" "plot-$2.rep"
    "$MFCL" sim.frq "$@"
    test -s "$2" || { echo "MFCL did not write $2" >&2; exit 1; }
}

step sim.ini 00.par -makepar"""


def doitall_text(observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery], has_tags: bool) -> str:
    growth = is_estimated(observed, "growth")
    phases = {
        "Scale, recruits, catchability and selectivity, through MFCL's opening stages": [
            *_population(observed),
            *_fishing(rule, fisheries, observed.sizes["age"]),
            *(_tagging(rule) if has_tags else []),
        ],
        "Let the fit settle": _settling(observed),
        "Mean length at age": [("1 12 1  1 13 1  1 14 1", "estimate the first and last lengths, and K")] * growth,
        "Spread of length at age, once the mean is near": [("1 15 1  1 16 1", "estimate the SD and its trend")]
        * growth,
        "Natural mortality": [("2 33 1", "estimate its mean"), ("2 73 1", "and smooth offsets by age")]
        * is_estimated(observed, "mortality"),
        "The stock-recruitment curve": _recruitment_curve(observed),
        "Converge, and report": _closing(observed),
    }
    parts = [_HEAD, *fishery_key(fisheries), _START]
    for number, (title, settings) in enumerate(((title, one) for title, one in phases.items() if one), 1):
        parts += [
            "",
            comment(f"Phase {number}. {title}"),
            f"step {number - 1:02}.par {number:02}.par -file - <<'FLAGS'",
        ]
        parts += [f"{flags:<26} # {meaning}" for flags, meaning in settings]
        parts.append("FLAGS")
    return file_of(parts)


def catch_weight(observed: xr.Dataset) -> int:
    """Age flag 144, which is 100 / (2 SD^2) as an integer."""
    return round(float(np.clip(50 / observed["told_catch_sd"].values ** 2, 1, 1e9)))


def _population(observed: xr.Dataset) -> Settings:
    settings = [
        ("1 32 7", "opening stages that hold growth still"),
        ("2 32 1", "estimate the population scale"),
        ("2 94 1  2 128 100", f"the first {step_of(observed).name} is an unfished equilibrium"),
        ("1 190 0", "no report until the last phase"),
    ]
    if not is_estimated(observed, "growth"):
        settings.append((f"1 173 {observed.sizes['age'] - 1}", "add the .ini file's offsets to the growth curve"))
    if observed.sizes["zone"] > 1:
        settings.append(("2 69 1", "fish move between regions"))
    return settings


def _fishing(rule: Assessment, fisheries: list[Fishery], ages: int) -> Settings:
    nodes = min(SPLINE_NODES, ages - 2)  # MFCL allows no more
    settings = [("1 141 3  -999 49 1", "lengths: robust normal likelihood, sample sizes as written")]
    if "weight" in size_kinds(rule):
        settings.append(("1 139 3  -999 50 1", "weights: likewise"))
    settings += [
        ("-999 13 1  -999 66 1", "each record of the .frq file gives the penalty on its effort deviate"),
        ("-999 26 2", "selectivity at age is smooth in length"),
    ]
    for number, fishery in enumerate(fisheries, 1):
        if fishery.logistic:
            settings.append((f"-{number} 57 1", f"fishery {number}: logistic selectivity"))
        else:
            settings.append((f"-{number} 57 3  -{number} 61 {nodes}", f"fishery {number}: a spline with {nodes} nodes"))
    return settings


def _tagging(rule: Assessment) -> Settings:
    return [
        ("1 111 4", "tags: negative binomial likelihood"),
        (f"2 96 {max(POOL_TAGS_AFTER_QUARTERS, rule.mixing_quarters + 1)}", "pool the groups after this many quarters"),
        ("2 198 1  1 33 99", "reporting rates are those of the .ini file; estimates stay under 0.99"),
    ]


def _settling(observed: xr.Dataset) -> Settings:
    settings = [
        ("1 1 300  1 50 -1", "stop after this many evaluations, or at a gradient of 0.1"),
        ("1 149 20", "hold recruits to their mean with an SD of 0.5"),
        ("2 113 0", f"the first {step_of(observed).name}'s stock has no scale of its own"),
        ("2 35 10", "room for effort deviates where the effort is unknown"),
        (f"2 144 {min(catch_weight(observed), _OPENING_CATCH_WEIGHT)}", "weight of the catch for now"),
    ]
    if observed.sizes["zone"] > 1:
        settings.append(("2 68 1", "estimate movement"))
        settings += [
            (f"-100000 {zone} 1", f"estimate region {zone}'s share of recruits") for zone in observed["zone"].values
        ]
    return settings


def _recruitment_curve(observed: xr.Dataset) -> Settings:
    # The true MSY rests on the three years before the last, or as many of them as there are.
    step = step_of(observed)
    recent, final = min(4 * step.per_year, observed.sizes["time"] - 1), step.per_year
    return [
        ("2 145 2  1 149 0", "hold recruits to a Beverton-Holt curve instead, with an SD of 0.5"),
        ("2 146 1  2 147 1", f"estimate its scale; recruits follow spawning by a {step.name}"),
        (f"2 162 {int(is_estimated(observed, 'steepness'))}", "1 estimates steepness"),
        (
            f"2 148 {recent}  2 155 {final}",
            f"MSY takes F at age from the last {recent} {step.name}s, less the final {final}",
        ),
    ]


def _closing(observed: xr.Dataset) -> Settings:
    return [
        (f"2 144 {catch_weight(observed)}", "weight of the catch, 100 / (2 SD^2)"),
        ("1 1 10000  1 50 -2", "stop after this many evaluations, or at a gradient of 0.01"),
        ("-999 55 1  2 171 1", "rerun without fishing, with recruits raised along the curve"),
        ("1 190 1", "write the plot report"),
    ]
