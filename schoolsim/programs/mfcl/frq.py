"""The .frq file: structure, catch, effort and size samples."""

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.observed import sample_weights, size_kinds
from schoolsim.assessment.regions import is_regional, links
from schoolsim.datasets.steps import step_of
from schoolsim.programs.mfcl.fisheries import Fishery, fishery_key
from schoolsim.programs.mfcl.text import block, comment, date, file_of, row
from schoolsim.scenario.assessment import Assessment

VERSION = 6
LARGEST_SAMPLE = 1000
"""MFCL counts no sample as more fish than this."""
LOOSE_EFFORT_SD = 0.7
"""For effort that is not standardised, when an index is there to follow the stock."""


def frq_text(
    observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery], tag_groups: int, notes: list[str]
) -> str:
    regions, area = observed.sizes["zone"], observed["zone_area"].values
    per_year = step_of(observed).per_year
    weeks = list(range(1, 49, 48 // per_year)) if regions > 1 else [1]
    records = _records(observed, rule, fisheries)
    weight_bins = bins(observed["weight"].values) if "weight" in size_kinds(rule) else [0, 0, 0, 0]
    parts = [
        comment("Catch, effort and size samples for MULTIFAN-CL, written by schoolsim. A region is a zone."),
        *fishery_key(fisheries),
        *map(comment, notes),
        block(
            "regions, fisheries, movement on, tag groups, first year, one species, sizes not ages, "
            "recruitments a year, recruitment month, file version",
            [regions, len(fisheries), 1, tag_groups, first_year(observed), 0, 0, per_year, 0, VERSION],
        ),
        block("size of each region: 1, as the indices carry the areas", np.ones(regions))
        if is_regional(observed, rule)
        else block("area of each region, over the mean", area / area.mean()),
        block("region of each fishery", [fishery.zone for fishery in fisheries]),
    ]
    if regions > 1:
        parts.append(comment("links from each region to the later ones: 1 if fish may move between them"))
        parts += [row(linked[place:].astype(int)) for place, linked in enumerate(links(observed, rule)[:-1], 1)]
    parts += [
        block("catch unit of each fishery: 0 fish, 1 tonnes", [int(fishery.in_tonnes) for fishery in fisheries]),
        block("no projections", np.zeros((4, len(fisheries)))),
        block("recruits arrive in every season (down) and region (across)", np.ones((per_year, regions))),
        block("movements a year", len(weeks)),
        block("their weeks, of 48 a year", weeks),
        block(
            "records; then for lengths (cm) and for weights (kg): bins, lower edge, width, bins to merge",
            [len(records), *bins(observed["length"].values), *weight_bins],
        ),
        block("no age samples", [0, -1]),
        comment("Each sample is scaled to the number of fish that it counts as. Unknown values and no sample are -1."),
        comment(
            "year, month, week, fishery, catch, effort, "
            + ("unused" if is_regional(observed, rule) else "penalty on the effort deviate = 1 / (2 SD^2)")
            + ", lengths"
            + (", weights" if weight_bins[0] else "")
        ),
    ]
    return file_of(parts + records)


def first_year(observed: xr.Dataset) -> int:
    return int(observed["time"].dt.year[0])


def bins(middles: Floats) -> list[float]:
    width = middles[1] - middles[0] if len(middles) > 1 else 2 * middles[0]
    return [len(middles), round(middles[0] - width / 2, 9), width, 1]


def samples(observed: xr.Dataset, rule: Assessment, kind: str) -> Floats:
    """By (time, fishery, bin), each adding up to the fish that it counts as; 0 where there is none to give."""
    counts = observed[f"{kind}_frequency"].values
    size = np.minimum(sample_weights(observed, rule, kind), LARGEST_SAMPLE) * (kind in size_kinds(rule))
    return np.nan_to_num(counts * ratio(size, counts.sum(axis=-1))[..., None])


def _records(observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery]) -> list[str]:
    # The place for lengths is there even when only weights are given.
    sizes = [samples(observed, rule, kind) for kind in dict.fromkeys(["length", *size_kinds(rule)])]
    told_sd, year = float(observed["told_effort_sd"]), first_year(observed)
    has_index = any(fishery.indexed and np.isfinite(fishery.effort).sum() > 2 for fishery in fisheries)
    records, per_year = [], step_of(observed).per_year
    for number, fishery in enumerate(fisheries, 1):
        sd = max(told_sd, LOOSE_EFFORT_SD) if has_index and not fishery.indexed else told_sd
        weight = (1 if fishery.index_sd else -1) if is_regional(observed, rule) else 1 / (2 * sd**2)
        catch, effort = np.nan_to_num([fishery.catch, fishery.effort], nan=-1)
        for step in fishery.steps:
            fields = [row([*date(year, step, per_year), 1, number, catch[step], effort[step], weight])]
            for counts in sizes:
                sampled = fishery.source is not None and counts[step, fishery.source].any()
                fields.append(row(counts[step, fishery.source], 4) if sampled else "-1")
            records.append(" ".join(fields))
    return records
