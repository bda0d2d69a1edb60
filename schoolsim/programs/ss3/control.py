"""control.ss: the model that is fitted."""

from collections.abc import Iterator

import numpy as np
from scipy.special import logit

from schoolsim.assessment.observed import is_estimated
from schoolsim.assessment.regions import shares_catchability
from schoolsim.datasets.steps import QUARTER
from schoolsim.programs.ss3.age_selectivity import age_selectivity
from schoolsim.programs.ss3.biology import biology, log_recruits, survivorship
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
    yield from _catchability(plan)


def _catchability(plan: Plan) -> Iterator[str]:
    indexed = np.flatnonzero(np.isfinite(plan.index).any(axis=0)).tolist()
    shared, extra_sd = shares_catchability(plan.observed, plan.rule) and len(indexed) > 1, int(plan.step is QUARTER)
    yield comment(
        "Catchability is constant. Columns: fleet; 1 = its own, or 2 = that of the fleet that follows; 1 = an extra SD "
        "is estimated; 0 = no bias adjustment; 1 = solved for."
    )
    for fleet in indexed:
        link = (2, indexed[0] + 1) if shared and fleet != indexed[0] else (1, 0)
        yield row(fleet + 1, *link, extra_sd, 0, int(not shared), note=plan.fleets[fleet])
    yield end_of_list(6)
    # The indices average 1, and start as if they counted each zone's share of the mature fish.
    mature = survivorship(plan) @ plan.observed["told_maturity"].values / plan.observed.sizes["zone"]
    start = -log_recruits(plan)[0] - np.log(max(mature, 1e-6)) if shared else 0
    for fleet in indexed:
        phase = 1 if shared and fleet == indexed[0] else FIXED
        yield parameter(f"{plan.fleets[fleet]}: log catchability", start, start - 10, start + 10, phase)
        if extra_sd:
            yield parameter(f"{plan.fleets[fleet]}: extra SD of its index", 0.1, 0, 3, 3)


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
