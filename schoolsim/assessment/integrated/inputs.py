"""The data as arrays of fixed shapes, so that one compiled model serves every realisation and every year of a loop.

The model has one more age class than the data: class 0 holds the fish that recruit after a quarter has begun.
"""

from math import ceil, log2
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr

from schoolsim.arrays import Bools, Floats, Ints, ratio
from schoolsim.assessment.integrated.data import Data, Otoliths, Samples, Tags
from schoolsim.assessment.integrated.settings import IntegratedSettings
from schoolsim.errors import InputError, suggest

Array: TypeAlias = Any
"""Of NumPy or of JAX."""
MORTALITY_KNOTS = 4
_KINDS = ("logistic", "spline")
_FIRST_YEARS = 3
_BLOCK = 32


class Room(NamedTuple):
    """The lengths to which the data are padded."""

    quarters: int = 0
    blocks: int = 0
    tag_groups: int = 0
    otoliths: int = 0

    def holding(self, data: Data) -> "Room":
        """What is too small is enlarged, to a round size, with room for the quarters that are still to come."""
        quarters = max(self.quarters, data.quarters)
        ahead, blocks = quarters - data.quarters, max(len(_blocks(one)) for one in data.samples)
        groups, aged = (len(one.quarter) if one else 0 for one in (data.tags, data.otoliths))
        latest = int((data.tags.quarter >= data.quarters - 4).sum()) if data.tags else 0
        return Room(
            quarters,
            self.blocks if blocks <= self.blocks else 8 * ceil(blocks / 8) + len(data.fisheries) * ceil(ahead / _BLOCK),
            self.tag_groups if groups <= self.tag_groups else groups + latest * ahead // 4,
            self.otoliths if aged <= self.otoliths else 2 ** ceil(log2(aged * quarters / data.quarters)),
        )


class Stock(NamedTuple):
    """What is told of it, by class."""

    age_months: Array
    mortality: Array
    mortality_basis: Array
    """By (class, knot)."""
    length_cm: Array
    sd_cm: Array
    growth_is_estimated: Array
    maturity: Array
    edges_cm: Array
    tonnes_at_length: Array
    links: Array


class Gears(NamedTuple):
    """By fishery."""

    in_zone: Array
    """By (zone, fishery): 1 or 0."""
    curve: Array
    """The fishery whose parameters of selectivity it takes."""
    is_logistic: Array
    basis: Array
    """Of its spline, by (fishery, length, knot)."""
    can_take: Array
    """By (fishery, length): 0 below the smallest fish that a spline's fishery has measured."""
    in_fish: Array
    catch: Array
    """By (quarter, fishery)."""
    first_mix: Array
    """Each one's share of the fishing before the first year."""


class Indices(NamedTuple):
    fishery: Array
    in_tonnes: Array
    shares_with: Array
    """By (index, index): 1 if they have one catchability."""
    logs: Array
    """By (quarter, index)."""
    precision: Array
    """Likewise: one over the variance, or 0 where there is no value."""


class Sizes(NamedTuple):
    """Samples go in blocks, each of one fishery, so that no time is spent on the quarters that have none."""

    to_bins: Array
    """By (length, bin): the share of the model's length bin that lies in the sample's."""
    fishery: Array
    """By block."""
    quarter: Array
    """By (block, sample)."""
    fish: Array
    """By bin too. It is 0 in the padding."""


class Ages(NamedTuple):
    """By otolith."""

    quarter: Array
    zone: Array
    length_bin: Array
    read_as: Array
    """By (otolith, class): the chance of its reading, if that were its true class. All 1 in the padding."""


class EarlyReturns(NamedTuple):
    """Those before a group has mixed. With neither, they are removed at face value."""

    are_raised: Array
    are_fitted: Array


class Inputs(NamedTuple):
    stock: Stock
    gears: Gears
    has_passed: Array
    """By quarter: 0 in the padding."""
    is_fitted: Array
    """Likewise, and 0 in the years that a peel only forecasts."""
    indices: Indices
    sizes: list[Sizes]
    tags: Tags | None
    early_returns: EarlyReturns
    ages: Ages | None
    weights: dict[str, float]
    recruitment_sd: float


def inputs_of(data: Data, settings: IntegratedSettings, room: Room) -> Inputs:
    weights = settings.weights
    return Inputs(
        stock=_stock(data),
        gears=_gears(data, settings, room.quarters),
        has_passed=_padded(np.ones(data.quarters), room.quarters),
        is_fitted=_padded(np.ones(data.quarters), room.quarters),
        indices=_indices(data, room.quarters),
        sizes=[_sizes(data, one, room.blocks) for one in data.samples],
        tags=Tags._make(_padded(one, room.tag_groups) for one in data.tags) if data.tags and weights.tags else None,
        early_returns=EarlyReturns(*(np.array(data.early_returns == one) for one in ("raised", "fitted"))),
        ages=_ages(data, data.otoliths, room.otoliths) if data.otoliths and weights.ages else None,
        weights=weights.model_dump(),
        recruitment_sd=settings.recruitment_sd,
    )


def peeled(inputs: Inputs, quarters: int) -> Inputs:
    """With only the catches known after so many. The shapes stay as they are."""
    is_kept, ages = np.arange(len(inputs.is_fitted)) < quarters, inputs.ages
    return inputs._replace(
        is_fitted=inputs.is_fitted * is_kept,
        indices=inputs.indices._replace(precision=inputs.indices.precision * is_kept[:, None]),
        sizes=[one._replace(fish=one.fish * is_kept[one.quarter, None]) for one in inputs.sizes],
        ages=ages and ages._replace(read_as=np.where(is_kept[ages.quarter, None], ages.read_as, 1.0)),
    )


def overlap(edges: Floats, other_edges: Floats) -> Floats:
    """By (bin, other bin). The first and last of the others take the tails."""
    open_edges = np.concatenate([[-np.inf], other_edges[1:-1], [np.inf]])
    return np.diff(((open_edges - edges[:-1, None]) / np.diff(edges)[:, None]).clip(0, 1))


def _padded(values: Any, length: int, fill: float = 0) -> Any:
    return np.pad(values, [(0, length - len(values))] + [(0, 0)] * (values.ndim - 1), constant_values=fill)


def _blocks(samples: Samples) -> list[tuple[int, Ints]]:
    """A fishery, and some of the quarters in which it has a sample."""
    by_fishery = enumerate(map(np.flatnonzero, samples.fish.sum(axis=-1).T))
    return [(fishery, own[at : at + _BLOCK]) for fishery, own in by_fishery for at in range(0, len(own), _BLOCK)]


def _sizes(data: Data, samples: Samples, room: int) -> Sizes:
    fishery, quarter = np.zeros(room, int), np.zeros((room, _BLOCK), int)
    fish = np.zeros((room, _BLOCK, samples.fish.shape[-1]))
    for block, (own, quarters) in enumerate(_blocks(samples)):
        fishery[block], quarter[block, : len(quarters)] = own, quarters
        fish[block, : len(quarters)] = samples.fish[quarters, own]
    return Sizes(overlap(data.edges_cm, samples.edges_cm), fishery, quarter, fish)


def _stock(data: Data) -> Stock:
    life = data.biology
    place = np.log(np.arange(1, len(life.mortality) + 1))
    knots = np.linspace(0, place[-1], MORTALITY_KNOTS)
    return Stock(
        age_months=life.age_months,
        mortality=life.mortality,
        mortality_basis=np.transpose([np.interp(place, knots, one) for one in np.eye(MORTALITY_KNOTS)]),
        length_cm=life.length_cm,
        sd_cm=life.sd_cm,
        growth_is_estimated=np.array("growth" in data.estimated),
        maturity=life.maturity,
        edges_cm=data.edges_cm,
        tonnes_at_length=life.kg_at_1_cm * data.length_cm**life.weight_exponent / 1000,
        links=data.links,
    )


def measured_lengths(data: Data) -> Floats:
    """By (fishery, length): all the fish of its samples, spread evenly within their bins."""
    return sum((_at_length(one, data.edges_cm) for one in data.samples), np.zeros((1, len(data.length_cm))))


def _at_length(samples: Samples, edges_cm: Floats) -> Floats:
    return samples.fish.sum(axis=0) @ overlap(samples.edges_cm.clip(0, 2 * edges_cm[-1]), edges_cm)


def curves_of(data: Data, settings: IntegratedSettings) -> tuple[Ints, Bools]:
    """For each fishery, the one whose curve it has; and whether that is logistic. Some curve always is, by default."""
    names, fish, given = data.fisheries, measured_lengths(data), settings.selectivity
    for name, kind in given.items():
        if name not in names:
            raise InputError(f"selectivity.{name}: there is no such fishery. {suggest(name, names)}")
        if kind not in _KINDS and (kind not in names or given.get(kind, "spline") not in _KINDS):
            choices = [*_KINDS, *(one for one in names if given.get(one, "spline") in _KINDS)]
            raise InputError(f"selectivity.{name}: '{kind}' is no curve that it can have. {suggest(kind, choices)}")
    is_sampled, mean_cm = fish.sum(axis=1) > 0, ratio(fish @ data.length_cm, fish.sum(axis=1), otherwise=0)
    is_flat = data.flat_topped if (data.flat_topped & is_sampled).any() else mean_cm == mean_cm.max()
    curve = np.arange(len(names))
    for number, name in enumerate(names):
        if given.get(name, "spline") not in _KINDS:
            curve[number] = names.index(given[name])
        elif data.same_curve and data.same_curve[number] != number and name not in (*given, *given.values()):
            curve[number] = curve[data.same_curve[number]]
        elif not is_sampled[number] and name not in given and name not in given.values():
            is_own = np.array([given.get(one, "spline") in _KINDS for one in names])
            likeness = 2 * (data.flat_topped == data.flat_topped[number]) + (data.zone == data.zone[number]) + 1
            curve[number] = np.argmax(likeness * (is_sampled & is_own)) if (is_sampled & is_own).any() else number
    is_logistic = [
        given[name] == "logistic" if name in given else flat for name, flat in zip(names, is_flat, strict=True)
    ]
    return curve, np.array(is_logistic)[curve]


def length_quantiles(data: Data, curve: Ints, shares: Floats) -> Floats:
    """By (fishery, share), of the fish measured by all that have its curve; or by any, if they have measured none."""
    fish = (curve[:, None] == curve) @ measured_lengths(data)
    below = np.cumsum(np.where(fish.any(axis=1, keepdims=True), fish, fish.sum(axis=0)), axis=1)
    return np.array([np.interp(shares * one[-1], np.append(0, one), data.edges_cm) for one in below])


def _gears(data: Data, settings: IntegratedSettings, quarters: int) -> Gears:
    curve, is_logistic = curves_of(data, settings)
    smallest, *ends = length_quantiles(data, curve, np.array([1e-12, 0.002, 0.998])).T
    even = np.linspace(0, 1, settings.knots)
    by_quantile = length_quantiles(data, curve, 0.002 + 0.996 * even)
    knots = (by_quantile + ends[0][:, None] + (ends[1] - ends[0])[:, None] * even) / 2
    basis = [
        CubicSpline(own, np.eye(len(own)), bc_type="natural")(data.length_cm.clip(own[0], own[-1])) for own in knots
    ]
    first_catch = data.catch[: 4 * _FIRST_YEARS].sum(axis=0) * np.where(data.in_fish, tonnes_per_fish(data), 1)
    return Gears(
        in_zone=(data.zone == np.arange(len(data.links))[:, None]).astype(float),
        curve=curve,
        is_logistic=is_logistic,
        basis=np.array(basis),
        can_take=(is_logistic[:, None] | (data.edges_cm[1:] > smallest[:, None])).astype(float),
        in_fish=data.in_fish,
        catch=_padded(data.catch, quarters),
        first_mix=ratio(first_catch, first_catch.sum(), otherwise=0),
    )


def tonnes_per_fish(data: Data) -> Floats:
    """A rough mean for each fishery, from its samples."""
    fish, life = measured_lengths(data), data.biology
    fish = fish + 1e-9 * fish.sum(axis=0)
    return fish @ (life.kg_at_1_cm * data.length_cm**life.weight_exponent / 1000) / fish.sum(axis=1)


def _indices(data: Data, quarters: int) -> Indices:
    values, sd, group = (
        np.array([getattr(one, name) for one in data.indices]) for name in ("values", "sd", "catchability")
    )
    is_seen = values.T > 0
    return Indices(
        fishery=np.array([one.fishery for one in data.indices]),
        in_tonnes=np.array([one.in_tonnes for one in data.indices]),
        shares_with=(group[:, None] == group).astype(float),
        logs=_padded(np.log(np.where(is_seen, values.T, 1)), quarters),
        precision=_padded(is_seen / sd**2, quarters),
    )


def _ages(data: Data, fish: Otoliths, room: int) -> Ages:
    """Late recruits are read as the first class. Ages are even within a class, and read with a normal error."""
    middle = data.biology.age_months
    true_months = np.append(middle[0], middle)[:, None] + [-1, 0, 1]
    edges = np.concatenate([[-np.inf], middle[:-1] + 1.5, [np.inf]])
    read_as = np.diff(ndtr((edges - true_months[..., None]) / (fish.ageing_cv * true_months[..., None] + 1e-9)))
    places = (_padded(one, room) for one in (fish.quarter, data.zone[fish.fishery], fish.length_bin))
    return Ages._make([*places, _padded(read_as.mean(axis=1).T[fish.age_class], room, fill=1)])
