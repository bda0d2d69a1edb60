"""control.ss: the model that is fitted."""

from collections.abc import Iterator

import numpy as np
from scipy.special import logit

from schoolsim.assessment.observed import is_estimated
from schoolsim.programs.ss3.age_selectivity import age_selectivity
from schoolsim.programs.ss3.biology import biology
from schoolsim.programs.ss3.plan import Plan
from schoolsim.programs.ss3.selectivity import selectivity
from schoolsim.programs.ss3.text import FIXED, comment, end_of_list, joined, parameter, row

_AS_THE_ROW_ABOVE = -1000
"""In place of the phase of a tag parameter."""
_NEXT_TO_NONE = -12
"""On the logit scale."""


def control_file(plan: Plan) -> str:
    return joined(
        [
            comment(
                f"Written by schoolsim. One step, and one year of age, is a {plan.step.name}; so is the unit of every "
                "rate. "
                "A parameter's columns: least, most, starting value, prior mean, prior SD, kind of prior (0 none, "
                "6 normal), phase (below 0: fixed), and seven zeros that keep it constant in time."
            ),
            *biology(plan),
            *_fishing(plan),
            *(age_selectivity if "catch_at_age" in plan.observed else selectivity)(plan),
            *_tags(plan),
            comment("Adjustments to variances and sample sizes: none. Columns: kind, fleet, value."),
            end_of_list(3),
            row(1, 1, note="the likelihood has the same weights in every phase, and includes the logs of SDs"),
            comment("Changes to those weights: none. Columns: component, fleet, phase, weight, kind of size sample."),
            end_of_list(5),
            row(0, note="further standard errors: none"),
            row(999, note="end"),
        ]
    )


def _fishing(plan: Plan) -> Iterator[str]:
    yield row(0.1, -1, note="a guess at F to guide the first phase: switched off")
    yield row(3, 3, 4, note=f"F is solved from the catch (hybrid), up to 3 a {plan.step.name}, in 4 rounds")
    indexed = np.flatnonzero(np.isfinite(plan.index).any(axis=0)).tolist()
    yield comment(
        "Each index has its own constant catchability, which SS3 solves for. "
        "Columns: fleet, 1 = proportional, 0, 0 = no extra SD, 0 = no bias adjustment, 1 = solved for."
    )
    yield from (row(fleet + 1, 1, 0, 0, 0, 1, note=plan.fleets[fleet]) for fleet in indexed)
    yield end_of_list(6)
    yield from (parameter(f"{plan.fleets[fleet]}: log catchability", 0, -40, 40) for fleet in indexed)


def _tags(plan: Plan) -> Iterator[str]:
    if not plan.tags:
        yield row(0, note="tag parameters: none")
        return
    groups = range(1, len(plan.tags.releases) + 1)
    yield row(1, note="there are tag parameters")
    yield comment("The assessment is told of no loss of tags. All groups share the overdispersion of the first.")
    for loss in ("at release", "per quarter"):
        yield from (parameter(f"group {group}: logit of loss {loss}", _NEXT_TO_NONE, -15, 5) for group in groups)
    for group in groups:
        yield parameter(f"group {group}: overdispersion", 5, 1.01, 200, 3 if group == 1 else _AS_THE_ROW_ABOVE)
    rates = logit(np.clip(plan.observed["told_reporting_rate"].values, 1e-4, 1 - 1e-4))
    estimated = [is_estimated(plan.observed, "reporting_rate") and catch.any() for catch in plan.catch.tonnes.T]
    for name, rate, free in zip(plan.fleets, rates, estimated, strict=True):
        yield parameter(f"{name}: logit of the reporting rate", rate, -10, 10, 3 if free else FIXED, 2)
    yield from (parameter(f"{name}: fall in reporting with time at liberty", 0, -2, 0) for name in plan.fleets)
