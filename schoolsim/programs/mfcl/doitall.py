"""The doitall: a shell script that fits the model in phases."""

import numpy as np
import xarray as xr

from schoolsim.assessment.observed import is_estimated, size_kinds
from schoolsim.assessment.regions import (
    REGIONAL_RECRUITMENT_SD,
    is_regional,
    shares_catchability,
    varying_recruit_shares,
)
from schoolsim.datasets.steps import step_of
from schoolsim.programs.mfcl.fisheries import Fishery, fishery_key
from schoolsim.programs.mfcl.ini import FIRST_WITH_RICHARDS, FIRST_WITH_SCALE, FIRST_WITH_TAG_FLAGS, starting_scale
from schoolsim.programs.mfcl.text import comment, file_of
from schoolsim.scenario.assessment import Assessment

Settings = list[tuple[str, str]]
"""Flags as MFCL reads them, each with its meaning."""

POOL_TAGS_AFTER_QUARTERS = 12
SPLINE_NODES = 5
VERSION_LABEL = "MULTIFAN-CL compilation version number"
"""In the .par files of 2.2.7.2 and later."""
TOO_OLD_FOR_INDICES = (
    "this MFCL is older than 2.2.7.2, and would take the SD of each index (fish flag 92) for a weight. "
    "Use a later one, or set assessment.layout to basic"
)
_OPENING_CATCH_WEIGHT = 10_000
"""Where MFCL's opening stages leave age flag 144."""
_EFFORT_DEVIATES = [("-999 13 1  -999 66 1", "each record of the .frq file gives the penalty on its effort deviate")]
_REGIONAL_RECRUITS = [
    ("2 70 1  2 71 1  2 178 1", "let the regions' shares of recruits vary in time"),
    (f"2 110 {round(5 / REGIONAL_RECRUITMENT_SD**2)}", f"with an SD of {REGIONAL_RECRUITMENT_SD}"),
]

_HEAD = """\
#!/bin/sh
# A phased {kind} fit with MULTIFAN-CL, written by schoolsim. Run it in this folder: sh doitall
# A setting is three integers: target, flag, value. The targets are 1 (parest flags), 2 (age flags),
# -f (fishery f), -999 (every fishery) and -100000 (regions). Settings last into the later phases."""

_START = """
set -e
MFCL=${MFCL:-mfclo64}

# MFCL can fail and still exit with 0, so each step must be seen to write its parameters.
# With RESUME=1, the steps that finished are passed over, and the next goes on from what it had saved.
step() {
    from=$1 to=$2
    shift 2
    if [ -n "$RESUME" ]; then
        if [ -e "$to.done" ]; then return; fi
        RESUME=
        if [ "$1" = -file ] && grep -qs "Maximum magnitude gradient" "$to"; then from=saved.par; cp "$to" $from; fi
    fi
    rm -f "$to" "$to.done" "plot-$to.rep" sim.var
    echo "Phase of $to"
    "$MFCL" sim.frq "$from" "$to" "$@"
    test -s "$to" || { echo "MFCL did not write $to" >&2; exit 1; }
    touch "$to.done"
}

step sim.ini 00.par -makepar"""

_SET_SCALE = """\
# This version of the .ini file cannot hold the starting population scale, and from MFCL's own a fit can stick.
awk 'next_one {{ $0 = {scale:.7g} }} {{ next_one = /^# *total populations scaling/; print }}' 00.par > scaled.par
mv scaled.par 00.par"""

_FIND_VERSION = f"""
# Several releases read this version of the .ini file, and they differ in what some flags mean.
version=$(awk 'next_one {{ print $1 }} {{ next_one = /{VERSION_LABEL}/ }}' 00.par)
# Age flag 128 was in tenths before 2.2.7.5, and is in hundredths since.
if [ "${{version:-0}}" -lt 2275 ]; then UNFISHED=10; else UNFISHED=100; fi"""

_REFUSE_OLD = f"""test -n "$version" || {{ echo "Stopped: {TOO_OLD_FOR_INDICES}." >&2; exit 1; }}"""

_HESSIAN = """
# With HESSIAN=1: the Hessian, and from it the standard errors in sim.var.
if [ -n "$HESSIAN" ]; then
    echo "Phase of the Hessian"
    # MFCL exits with 1 from each of these, even when all is well.
    "$MFCL" sim.frq {last} hessian.par -switch 2 1 145 3 1 37 1 || true
    "$MFCL" sim.frq {last} hessian.par -switch 2 1 145 4 1 37 1 || true
fi"""


def doitall_text(
    observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery], mixing: list[int], *, has_otoliths: bool
) -> str:
    """``mixing`` is in quarters, for each tag group."""
    growth, conditioned = is_estimated(observed, "growth"), is_regional(observed, rule)
    mortality = [("2 33 1", "estimate its mean"), *[("2 73 1", "and smooth offsets by age")] * rule.mortality_by_age]
    phases = {
        "Scale, recruits, catchability and selectivity, through MFCL's opening stages": [
            *_population(observed, rule),
            *(_catch_conditioning(observed, rule, fisheries) if conditioned else _EFFORT_DEVIATES),
            *_fishing(rule, fisheries, observed.sizes["age"], conditioned),
            *(_tagging(rule, mixing) if mixing else []),
            *[("1 240 1", "fit the ages at length")] * has_otoliths,
        ],
        "Let the fit settle": _settling(observed, conditioned, bool(mixing)),
        "Regional recruitment": _REGIONAL_RECRUITS * varying_recruit_shares(observed, rule, by_default=True),
        "Mean length at age": [("1 12 1  1 13 1  1 14 1", "estimate the first and last lengths, and K")] * growth,
        "Spread of length at age, once the mean is near": [("1 15 1  1 16 1", "estimate the SD and its trend")]
        * growth,
        "Natural mortality": mortality * is_estimated(observed, "mortality"),
        "The stock-recruitment curve": _recruitment_curve(observed),
        "Converge, and report": _closing(observed, conditioned),
    }
    parts = [_HEAD.format(kind="catch-conditioned" if conditioned else "catch-errors"), *fishery_key(fisheries), _START]
    if rule.mfcl_ini_version < FIRST_WITH_SCALE:
        parts.append(_SET_SCALE.format(scale=starting_scale(observed)))
    if rule.mfcl_ini_version < FIRST_WITH_RICHARDS:
        parts += [_FIND_VERSION, *[_REFUSE_OLD] * any(fishery.index_sd for fishery in fisheries)]
    for number, (title, settings) in enumerate(((title, one) for title, one in phases.items() if one), 1):
        end = "FLAGS" if any("$" in flags for flags, _ in settings) else "'FLAGS'"  # unquoted, it fills in variables
        parts += [
            "",
            comment(f"Phase {number}. {title}"),
            f"step {number - 1:02}.par {number:02}.par -file - <<{end}",
        ]
        parts += [f"{flags:<26} # {meaning}" for flags, meaning in settings]
        parts.append("FLAGS")
    return file_of([*parts, _HESSIAN.format(last=f"{number:02}.par")])


def catch_weight(observed: xr.Dataset) -> int:
    """Age flag 144, which is 100 / (2 SD^2) as an integer."""
    return round(float(np.clip(50 / observed["told_catch_sd"].values ** 2, 1, 1e9)))


def _population(observed: xr.Dataset, rule: Assessment) -> Settings:
    natural = "100" if rule.mfcl_ini_version >= FIRST_WITH_RICHARDS else "$UNFISHED"
    settings = [
        ("1 32 7", "opening stages that hold growth still"),
        ("2 32 1", "estimate the population scale"),
        (f"2 94 1  2 128 {natural}", f"the first {step_of(observed).name} is an unfished equilibrium"),
        ("1 190 0", "no report until the last phase"),
    ]
    if not is_estimated(observed, "growth"):
        settings.append((f"1 173 {observed.sizes['age'] - 1}", "add the .ini file's offsets to the growth curve"))
    if observed.sizes["zone"] > 1:
        settings.append(("2 69 1", "fish move between regions"))
    return settings


def _catch_conditioning(observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery]) -> Settings:
    settings = [
        ("2 92 2  1 373 1", "solve each record's F from its catch"),
        ("2 116 300", f"total mortality stays under 3 a {step_of(observed).name}"),
        ("2 189 80  1 382 300", "with a penalty from 80% of that"),
    ]
    shared, first_index = shares_catchability(observed, rule), sum(not one.index_sd for one in fisheries) + 1
    for number, fishery in enumerate(fisheries, 1):
        catchability = min(number, first_index) if shared else number
        groups = f"-{number} 24 {fishery.selects_as or number}  -{number} 99 {catchability}"
        settings.append((groups, f"fishery {number}: its group for selectivity, and for an index's catchability"))
        if fishery.index_sd:
            flags = f"-{number} 92 {round(100 * fishery.index_sd)}  -{number} 94 1"
            settings.append((flags, f"fishery {number} is an index, with this log SD x 100: its own scatter"))
    return settings


def _fishing(rule: Assessment, fisheries: list[Fishery], ages: int, conditioned: bool) -> Settings:
    nodes = min(SPLINE_NODES, ages - 2)  # MFCL allows no more
    settings = [("1 141 3  -999 49 1", "lengths: robust normal likelihood, sample sizes as written")]
    if "weight" in size_kinds(rule):
        settings.append(("1 139 3  -999 50 1", "weights: likewise"))
    settings.append(("-999 26 2", "selectivity at age is smooth in length"))
    for number, fishery in enumerate(fisheries, 1):
        spline = f"-{number} 57 3  -{number} 61 {nodes}"
        if not fishery.logistic:
            settings.append((spline, f"fishery {number}: a spline with {nodes} nodes"))
        elif conditioned and (fishery.source is not None or fishery.index_sd):
            # MFCL's logistic is one of age, which cannot follow a gear's logistic of length.
            settings.append((f"{spline}  -{number} 16 1", f"fishery {number}: a spline that never falls"))
        else:
            settings.append((f"-{number} 57 1", f"fishery {number}: logistic selectivity"))
    return settings


def _tagging(rule: Assessment, mixing: list[int]) -> Settings:
    periods = [(f"-9999 1 {rule.mixing_quarters}", "quarters of mixing")] + [
        (f"-{9999 + group} 1 {quarters}", f"and those of group {group}")
        for group, quarters in enumerate(mixing, 1)
        if quarters != rule.mixing_quarters
    ]
    return [
        ("1 111 4", "tags: negative binomial likelihood"),
        (f"2 96 {max(POOL_TAGS_AFTER_QUARTERS, max(mixing) + 1)}", "pool the groups after this many quarters"),
        ("2 198 1  1 33 99", "reporting rates are those of the .ini file; estimates stay under 0.99"),
        *periods * (rule.mfcl_ini_version < FIRST_WITH_TAG_FLAGS),
    ]


def _settling(observed: xr.Dataset, conditioned: bool, has_tags: bool) -> Settings:
    settings = [
        (f"1 1 {100 if conditioned else 300}  1 50 -1", "stop after this many evaluations, or at a gradient of 0.1"),
        ("1 149 20", "hold recruits to their mean with an SD of 0.5"),
        ("2 113 0", f"the first {step_of(observed).name}'s stock has no scale of its own"),
    ]
    if not conditioned:
        settings.append(("2 35 10", "room for effort deviates where the effort is unknown"))
        settings.append((f"2 144 {min(catch_weight(observed), _OPENING_CATCH_WEIGHT)}", "weight of the catch for now"))
    if has_tags:
        settings.append(("1 305 1  -999 43 1  -999 44 1", "estimate one overdispersion of tag returns"))
    if observed.sizes["zone"] > 1:
        settings.append(("2 68 1  2 27 -10", "estimate movement, with a weak pull towards its starting values"))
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
        ("2 161 1", "the curve is fitted to median recruits; take yields from their mean, as SPC does"),
        (f"2 162 {int(is_estimated(observed, 'steepness'))}", "1 estimates steepness"),
        (
            f"2 148 {recent}  2 155 {final}",
            f"MSY takes F at age from the last {recent} {step.name}s, less the final {final}",
        ),
    ]


def _closing(observed: xr.Dataset, conditioned: bool) -> Settings:
    return [
        *[(f"2 144 {catch_weight(observed)}", "weight of the catch, 100 / (2 SD^2)")] * (not conditioned),
        ("1 1 10000  1 50 -2", "stop after this many evaluations, or at a gradient of 0.01"),
        ("-999 55 1  2 171 1", "rerun without fishing, with recruits raised along the curve"),
        ("1 190 1", "write the plot report"),
    ]
