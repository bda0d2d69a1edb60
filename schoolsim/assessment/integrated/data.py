"""What the integrated model is given. Time is in quarters, and all is counted from 0."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats, Ints, ratio, total_by
from schoolsim.assessment import regions
from schoolsim.assessment.catch import complete_catch
from schoolsim.assessment.mixing import mixing_periods
from schoolsim.assessment.observed import (
    catch_rates,
    has_tags,
    index_fisheries,
    logistic_fisheries,
    require_data_for,
    sample_weights,
    size_kinds,
)
from schoolsim.assessment.otoliths import aged_fish
from schoolsim.datasets.steps import QUARTER, step_of
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

SIZE_BINS = 30
"""Samples are pooled into about so many."""


class Biology(NamedTuple):
    """By quarterly class, as a quarter begins. The last is a plus group."""

    age_months: Floats
    """At the middle of the class."""
    mortality: Floats
    length_cm: Floats
    sd_cm: Floats
    maturity: Floats
    kg_at_1_cm: float
    weight_exponent: float
    steepness: float


class Index(NamedTuple):
    name: str
    fishery: int
    values: Floats
    """By quarter; NaN where there is none."""
    sd: float
    catchability: int
    """Indices with the same number share one."""
    in_tonnes: bool = False


class Samples(NamedTuple):
    """Of lengths or of weights."""

    kind: str
    edges_cm: Floats
    """For weights, the lengths of fish that heavy."""
    fish: Floats
    """By (quarter, fishery, bin), and scaled to add up to the effective size."""


class Tags(NamedTuple):
    """By release group."""

    quarter: Ints
    zone: Ints
    released: Floats
    """By length too."""
    delay: Floats
    """The share of its first quarter that had gone by."""
    mixing: Ints
    """Quarters, counting that of release."""
    returns: Floats
    """By (group, quarters since release, fishery)."""
    reporting: Floats
    """Likewise: the chance that a fish which was tagged gives a return if it is caught."""


class Otoliths(NamedTuple):
    """By fish."""

    quarter: Ints
    fishery: Ints
    length_bin: Ints
    age_class: Ints
    ageing_cv: float


@dataclass(frozen=True, eq=False)
class Data:
    first_year: int
    edges_cm: Floats
    """Of the bins in which the model's own fish have their lengths."""
    links: Bools
    """By (zone, zone): whether fish may move straight between them."""
    biology: Biology
    fisheries: list[str]
    zone: Ints
    flat_topped: Bools
    catch: Floats
    """By (quarter, fishery), in tonnes unless ``in_fish``."""
    in_fish: Bools
    indices: list[Index]
    samples: list[Samples]
    tags: Tags | None = None
    otoliths: Otoliths | None = None
    same_curve: tuple[int, ...] = ()
    """For each fishery, the first that is known to have its selectivity. Empty if none is."""
    estimated: tuple[str, ...] = ()
    """Any of mortality, mortality_by_age, growth, steepness and reporting_rate. The given values are then the start."""
    early_returns: str = "raised"
    """Or face_value, or fitted."""
    notes: tuple[str, ...] = ()

    @property
    def quarters(self) -> int:
        return len(self.catch)

    @property
    def length_cm(self) -> Floats:
        return (self.edges_cm[:-1] + self.edges_cm[1:]) / 2


def from_observed(observed: xr.Dataset, rule: Assessment, tag_quarters: int) -> Data:
    if step_of(observed) is not QUARTER or "told_moves" in observed or "length_frequency" not in observed:
        raise InputError("integrated needs the quarterly data of the school model. Choose another model for these.")
    require_data_for(observed, rule)
    length_cm, estimated = observed["length"].values.astype(float), observed.attrs["estimated"].split()
    edges_cm = np.append(length_cm - length_cm[0], length_cm[-1] + length_cm[0])
    by_class = [
        observed[f"told_{name}"].values.astype(float)
        for name in ("natural_mortality", "mean_length", "length_sd", "maturity")
    ]
    numbers = [float(observed[f"told_{name}"]) for name in ("weight_coefficient", "weight_exponent", "steepness")]
    biology = Biology._make([observed["age_months"].values + 1.0, *by_class, *numbers])
    catch, aged = complete_catch(observed), aged_fish(observed, rule)
    return Data(
        first_year=int(observed["time"].dt.year[0]),
        edges_cm=edges_cm,
        links=regions.links(observed, rule),
        biology=biology,
        fisheries=list(map(str, observed["fishery"].values)),
        zone=observed["fishery_zone"].values - 1,
        flat_topped=logistic_fisheries(observed),
        catch=catch.tonnes.astype(float),
        in_fish=np.zeros(observed.sizes["fishery"], bool),
        indices=_indices(observed, rule),
        samples=[_samples(observed, rule, kind, edges_cm, biology) for kind in size_kinds(rule)],
        tags=_tags(observed, rule, tag_quarters) if rule.tags and has_tags(observed) else None,
        otoliths=Otoliths._make([*aged.to_numpy().T, float(observed["told_ageing_cv"])]) if len(aged) else None,
        estimated=(*estimated, *["mortality_by_age"] * ("mortality" in estimated and rule.mortality_by_age)),
        early_returns=rule.early_returns.replace("auto", "raised"),
        notes=("missing catches are filled from effort or by interpolation",) * bool(catch.filled.any()),
    )


def _indices(observed: xr.Dataset, rule: Assessment) -> list[Index]:
    is_shared, sds = regions.shares_catchability(observed, rule), regions.index_sds(observed, rule)
    rates, indices = regions.regional_indices(observed, rule) if is_shared else catch_rates(observed, rule), []
    for zone, values in enumerate(rates.T.astype(float)):
        if (own := np.flatnonzero(index_fisheries(observed) & (observed["fishery_zone"].values == zone + 1))).size:
            indices.append(Index(f"Zone {zone + 1}", int(own[0]), values, float(sds[zone]), 0 if is_shared else zone))
    return indices


def _samples(observed: xr.Dataset, rule: Assessment, kind: str, edges_cm: Floats, biology: Biology) -> Samples:
    if kind == "weight":
        kg = observed["weight"].values.astype(float)
        edges_cm = (np.append(kg - kg[0], kg[-1] + kg[0]) / biology.kg_at_1_cm) ** (1 / biology.weight_exponent)
    counts = observed[f"{kind}_frequency"].values.astype(float)
    scale = ratio(sample_weights(observed, rule, kind), counts.sum(axis=-1), otherwise=0)
    return pooled(Samples(kind, edges_cm, counts * scale[..., None]))


def pooled(samples: Samples) -> Samples:
    """In fewer bins, of about one width in cm."""
    edges = samples.edges_cm
    widest = np.diff(edges)[1:-1].min(initial=np.inf) if len(edges) > 3 else 1.0
    width = widest * max(round((edges[-2] - edges[1]) / SIZE_BINS / widest), 1)
    starts = np.unique(np.floor((edges[:-1] - edges[1]) / width + 1e-6), return_index=True)[1]
    return Samples(samples.kind, np.append(edges[starts], edges[-1]), np.add.reduceat(samples.fish, starts, axis=-1))


def _tags(observed: xr.Dataset, rule: Assessment, followed: int) -> Tags:
    times, group = observed["time"].values, observed["recapture_group"].values - 1
    quarter, fishery = np.searchsorted(times, observed["tag_group_time"].values), observed["recapture_fishery"].values
    since = np.searchsorted(times, observed["recapture_time"].values) - quarter[group]
    shape, used = (len(quarter), followed, observed.sizes["fishery"]), since < followed
    delay: Floats = np.zeros(len(quarter))
    if "returned_tag_release_time" in observed:
        month = observed["returned_tag_release_time"].values.astype("datetime64[M]").astype(int) % 3
        of_group = observed["returned_tag_group"].values - 1
        delay = ratio(*(np.bincount(of_group, one, len(quarter)) for one in (month / 3, None)), otherwise=0)
    return Tags(
        quarter=quarter,
        zone=observed["tag_group_zone"].values - 1,
        released=observed["tag_releases"].values.astype(float),
        delay=delay,
        mixing=mixing_periods(observed, rule),
        returns=total_by(observed["tag_recaptures"].values[used], (group[used], since[used], fishery[used] - 1), shape),
        reporting=np.broadcast_to(observed["told_reporting_rate"].values.astype(float), shape),
    )
