"""Choices that the age-structured assessments make alike in reading observed.nc."""

from typing import Literal

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats
from schoolsim.biology.survival import alive_per_recruit
from schoolsim.datasets.steps import QUARTER, in_age_steps, step_of
from schoolsim.datasets.stocks import as_one_stock
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

_INDEX_NEEDS = {"standardised": "sampling.by_cell", "given": "inputs.index"}


def for_age_model(observed: xr.Dataset) -> xr.Dataset:
    """The data of one stock, in steps of one age class."""
    return in_age_steps(as_one_stock(observed))


def is_estimated(observed: xr.Dataset, what: Literal["mortality", "growth", "steepness", "reporting_rate"]) -> bool:
    """If so, its told value is only a starting value."""
    return what in observed.attrs["estimated"].split()


def size_kinds(rule: Assessment) -> list[str]:
    """'length', 'weight' or both."""
    return [kind for kind in ("length", "weight") if rule.sizes in (f"{kind}s", "both")]


def require_data_for(observed: xr.Dataset, rule: Assessment) -> None:
    """Refuses settings that name data which are not there."""
    groups = observed.sizes.get("tag_group", 0)
    if beyond := [group for group, _ in rule.mixing_by_group if group > groups]:
        raise InputError(f"assessment.mixing_by_group names group {beyond[0]}, but there are {groups}. Remove its row.")
    if "weight" in size_kinds(rule) and "weight_frequency" not in observed:
        raise InputError(f"assessment.sizes is '{rule.sizes}', but this model weighs no fish. Set it to 'lengths'.")


def has_tags(observed: xr.Dataset) -> bool:
    return "tag_releases" in observed and bool(observed["tag_releases"].values.any())


def index_fisheries(observed: xr.Dataset) -> Bools:
    """Those whose catch rate is their zone's index: the ones that the data name, or else the longlines."""
    if "zone_index_fishery" in observed.variables:
        return np.isin(np.arange(1, observed.sizes["fishery"] + 1), observed["zone_index_fishery"].values)
    return observed["fishery_gear"].values == "longline"


def logistic_fisheries(observed: xr.Dataset) -> Bools:
    """The school model's longlines. The cohort model's are dome-shaped (Pallarés et al., Table 3)."""
    return (observed["fishery_gear"].values == "longline") & (step_of(observed) is QUARTER)


def sample_weights(observed: xr.Dataset, rule: Assessment, kind: str) -> Floats:
    """How many fish each sample counts as, by (time, fishery); 0 where there is none."""
    return np.minimum(observed[f"{kind}_effective_size"].values, rule.largest_sample_size)


def catch_rates(observed: xr.Dataset, rule: Assessment) -> Floats:
    """The chosen index, in fish per unit effort by (time, zone); NaN where there is none."""
    name = "index" if rule.index == "area_weighted" else f"{rule.index}_index"
    if name not in observed and rule.index in _INDEX_NEEDS:
        raise InputError(f"These data have no {rule.index} index. It needs schools, and {_INDEX_NEEDS[rule.index]}.")
    index = observed[name].values
    return np.where(index > 0, index, np.nan)


def told_tonnes(observed: xr.Dataset, *, mature: bool) -> Floats:
    """Of a fish by age class, as the mean over its lengths. If ``mature``, only the share of it that spawns."""
    length, power = observed["told_mean_length"].values, float(observed["told_weight_exponent"])
    spread = 1 + power * (power - 1) / 2 * (observed["told_length_sd"].values / length) ** 2
    spread = spread if step_of(observed) is QUARTER else 1  # the cohort model's fish all weigh as its mean length does
    share = observed["told_maturity"].values if mature else 1
    return float(observed["told_weight_coefficient"]) * length**power * spread * share / 1000


def unfished_tonnes_per_recruit(observed: xr.Dataset, *, mature: bool) -> float:
    """For one recruit in each step."""
    observed = as_one_stock(observed)
    return float(alive_per_recruit(observed["told_natural_mortality"].values) @ told_tonnes(observed, mature=mature))
