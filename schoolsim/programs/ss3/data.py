"""data.ss: the fleets and what was observed of them."""

from collections.abc import Iterator

import numpy as np

from schoolsim.assessment.catch import FILLING_RULE
from schoolsim.assessment.mixing import mixing_periods
from schoolsim.assessment.regions import is_regional
from schoolsim.errors import InputError
from schoolsim.programs.ss3.ages import ages_at_length
from schoolsim.programs.ss3.growth import LAGS
from schoolsim.programs.ss3.plan import Plan
from schoolsim.programs.ss3.sizes import Samples
from schoolsim.programs.ss3.tags import MOST_GROUPS
from schoolsim.programs.ss3.text import ADDED_SHARE, MID_STEP, comment, end_of_list, joined, quoted, row

SEASON = 1
_QUARTERS_OF_RECAPTURES = 12


def data_file(plan: Plan) -> str:
    return joined(
        [
            *_dimensions(plan),
            *_fleets(plan),
            *_catch(plan),
            *_index(plan),
            row(0, note="fleets that discard"),
            row(0, note="mean body weights: none"),
            *_lengths(plan),
            *ages_at_length(plan),
            row(0, note="mean size at age: none"),
            row(0, note="environmental variables: none"),
            *_weights(plan),
            *_tags(plan),
            row(0, note="stock composition: none"),
            row(0, note="data on selectivity: none"),
            row(999, note="end"),
        ]
    )


def _dimensions(plan: Plan) -> Iterator[str]:
    sizes, step = plan.observed.sizes, plan.step.name
    yield f"#C {LAGS[plan.step].mark}"
    yield comment(
        "Keep the line above: SS3 copies it to Report.sso, where it tells schoolsim how to time the stock. "
        f"Each of SS3's years is a {step}, here called a step; {step}s.csv gives the dates. Ages are in {step}s, "
        f"and age 0 is schoolsim's age class {plan.observed['age'].values[0]}. Areas are zones."
    )
    yield row(1, sizes["time"], note="steps: first and last")
    yield row(1, 12, note="one season, which fills the step")
    yield row(2, note="parts of the season: lengths are worked out at its start and its middle")
    yield row(1, note="fish spawn at the start of a step")
    yield row(1, note="one sex, so spawning biomass counts males and females")
    yield row(sizes["age"] - 1, note="age of the plus group")
    yield row(sizes["zone"], len(plan.fleets), note="numbers of areas and of fleets")


def _fleets(plan: Plan) -> Iterator[str]:
    yield comment("Fleets. Columns: 1 = a fishery, -1 = all through the step, area, 1 = in tonnes, 0, name.")
    fisheries = zip(plan.fleets, plan.observed["fishery"].values, plan.observed["fishery_zone"].values, strict=True)
    for fleet, (name, fishery, zone) in enumerate(fisheries):
        idle = "" if plan.catch.tonnes[:, fleet].any() else ", which never fishes"
        yield row(1, -1, zone, 1, 0, name, note=f"fleet {fleet + 1} is {quoted(str(fishery))}{idle}")


def _catch(plan: Plan) -> Iterator[str]:
    catch, sd = plan.catch, float(plan.observed["told_catch_sd"])
    yield comment("Catch. Columns: step, season, fleet, tonnes, SD of its log. The stock is unfished before step 1.")
    if catch.filled.any():
        rule = FILLING_RULE.format(steps=f"{plan.step.name}s")
        yield comment(f"{catch.filled.sum()} catches were missing, and are marked. {rule}")
    for fleet, step in np.argwhere(catch.tonnes.T > 0):
        note = "filled" if catch.filled[step, fleet] else ""
        yield row(step + 1, SEASON, fleet + 1, catch.tonnes[step, fleet], sd, note=note)
    yield end_of_list(5)


def _index(plan: Plan) -> Iterator[str]:
    yield comment("Kinds of index. Columns: fleet, 0 = in fish, 0 = lognormal, 0 = no standard errors reported.")
    yield from (row(fleet + 1, 0, 0, 0) for fleet in range(len(plan.fleets)))
    kind = "" if "zone_index_fishery" in plan.observed.variables else "longline "
    scaled = ", times its area, with its own scatter" if is_regional(plan.observed, plan.rule) else ""
    yield comment(
        f"Each zone's {plan.rule.index.replace('_', '-')} {kind}catch rate{scaled}. "
        f"{plan.step.name.capitalize()}s in which it is 0 or unknown are left out. "
        "Columns: step, month, fleet, fish per unit effort, SD of its log."
    )
    for fleet, step in np.argwhere(np.isfinite(plan.index.T)):
        yield row(step + 1, MID_STEP, fleet + 1, plan.index[step, fleet], plan.index_sd[fleet])
    yield end_of_list(5)


def _lengths(plan: Plan) -> Iterator[str]:
    yield row(3, len(plan.population_edges_cm), note="the population's length bins are listed: so many lower edges")
    yield row(*plan.population_edges_cm)
    if not (samples := plan.samples.get("length")):
        yield row(0, note="length samples: none")
        return
    yield row(1, note="there are length samples")
    yield comment("By fleet: -1 = tails kept, share added to each bin, 0, 0, 0 = multinomial, 0, least sample size.")
    yield from (row(-1, ADDED_SHARE, 0, 0, 0, 0, 0.001, note=name) for name in plan.fleets)
    yield row(len(samples.lower_edges), note="bins, with these lower edges in cm; the two end bins take the tails")
    yield row(*samples.lower_edges)
    yield from _samples(plan, samples)
    yield end_of_list(6 + len(samples.lower_edges))


def _weights(plan: Plan) -> Iterator[str]:
    if not (samples := plan.samples.get("weight")):
        yield row(0, note="weight samples: none")
        return
    edges = samples.lower_edges
    yield row(1, note="one other kind of size sample: weights")
    yield row(len(edges), note="bins, merged so that each spans at least two of the population's length bins")
    yield row(2, 1, note="the samples count fish, and the bins are in kg")
    yield row(ADDED_SHARE, note="share added to each bin")
    yield row(int(np.count_nonzero(samples.size)), note="samples")
    yield comment("Lower edges. The minus sign makes the first bin take all lighter fish.")
    yield row(-(edges[0] if edges[0] > 0 else edges[1] / 2), *edges[1:])
    yield comment("Each row starts with 1, the number of this kind of sample.")
    yield from _samples(plan, samples, 1)


def _samples(plan: Plan, samples: Samples, *lead: int) -> Iterator[str]:
    yield comment(
        "Columns: step, month, fleet, 0 = unsexed, 0 = whole catch, effective size "
        f"(at most {plan.rule.largest_sample_size:g}), fish in each bin. Empty samples are left out."
    )
    for fleet, step in np.argwhere(samples.size.T > 0):
        counts = " ".join(map(str, samples.counts[step, fleet].tolist()))
        yield row(*lead, step + 1, MID_STEP, fleet + 1, 0, 0, samples.size[step, fleet], counts)


def _tags(plan: Plan) -> Iterator[str]:
    if not (tags := plan.tags):
        yield row(0, note="tags: none released" if plan.rule.tags else "tags: left out, as assessment.tags is false")
        return
    if plan.rule.early_returns != "auto":
        raise InputError(
            "assessment.early_returns is for integrated and MFCL: SS3 has no such choice. Set it to 'auto'."
        )
    by_group = mixing_periods(plan.observed, plan.rule)
    periods = {int(by_group[group - 1]) for group in tags.observed_groups}
    mixing = max(periods)
    yield row(1, note="there are tags")
    if len(periods) > 1:
        yield comment("SS3 has one mixing period for all groups, so it is given the longest.")
    yield comment(
        "A group has one zone, quarter and age. Each fish has the age whose told length in mid-quarter is nearest "
        f"to its own. At most the {MOST_GROUPS} largest groups are kept: {tags.releases_left_out} releases are left "
        f"out. So are {tags.recaptures_left_out} recaptures, of those fish or by a fleet with no catch in the step."
    )
    yield row(len(tags.releases), len(tags.recaptures), note="rows of releases and of recaptures")
    yield row(mixing, note="recaptures are fitted from this many steps after release")
    yield row(mixing + _QUARTERS_OF_RECAPTURES, note="and pooled from this many")
    yield comment("Releases. Columns: group, area, step, season, a place holder, 0 = unsexed, age, fish.")
    for group, (zone, step, age, fish) in enumerate(tags.releases, start=1):
        yield row(group, zone, step, SEASON, 999, 0, age, fish)
    yield comment("Recaptures. Columns: group, step, season, fleet, fish.")
    yield from (row(group, step, SEASON, fleet, fish) for group, step, fleet, fish in tags.recaptures)
