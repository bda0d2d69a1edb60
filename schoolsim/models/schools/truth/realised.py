"""The biology that the fish really had, where that varies."""

from dataclasses import replace

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.models.schools.biology.life_table import LifeTable
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.truth.equilibrium import Equilibrium, recent_months

STOCKS = ("biomass", "spawning_biomass", "unfished_biomass", "unfished_spawning_biomass")


def zone_tonnes(state: State) -> dict[str, Floats]:
    """By (quarter, zone)."""
    life, records = state.model.life, state.records
    if state.model.scenario.schools_differ:
        return dict(zip(STOCKS, np.moveaxis(records.zone_tonnes, -1, 0), strict=True))
    weights = life.weight_kg, life.mature_weight_kg
    fished = (np.tensordot(records.zone_numbers, kg / 1000) for kg in weights)
    twin = (records.zone_unfished_recruits @ (life.unfished_per_recruit * kg / 1000).sum(axis=0) for kg in weights)
    return dict(zip(STOCKS, (*fished, *twin), strict=True))


def realised_life(state: State, months: slice) -> LifeTable:
    """The means over all fish of the fished stock in some whole years. Selectivity is by part of a fishery."""
    model, records, years = state.model, state.records, slice(months.start // 12, months.stop // 12)
    selectivity = model.life.selectivity if model.selectivity is None else model.selectivity[years].mean(axis=0)
    life = replace(model.life, selectivity=selectivity[model.zoning.source])
    if not model.scenario.schools_differ:
        return life
    fish = records.sizes_at_age[years].sum(axis=0) + 1e-200 * np.eye(life.n_ages, model.sizes.n_ages)
    shares, bodies = fish / fish.sum(axis=-1, keepdims=True), model.bodies

    def mean(by_size: Floats) -> Floats:
        return np.einsum("sag,sg->sa", shares, by_size)

    length_given_age, rates = shares @ model.sizes.length_given_age, life.mortality_per_month[:, None]
    survival = ratio(records.left_by_nature[months].sum(axis=0), records.numbers[months].sum(axis=0))
    survival, scale = np.where(survival > 0, survival, life.survival), np.ones_like(survival)
    for _ in range(6):  # the multiple of mortality at length that gives this survival
        scale *= np.log(survival) / np.log((length_given_age * np.exp(-scale[..., None] * rates)).sum(axis=-1))
    return replace(
        life,
        mean_length_cm=mean(model.sizes.mean_length_cm),
        length_given_age=length_given_age,
        survival=survival,
        weight_kg=mean(bodies.weight_kg),
        mature_weight_kg=mean(bodies.spawning_kg) * bodies.spawning_share,
        mortality_scale=scale,
    )


def mean_steepness(state: State, life: LifeTable, recent: Equilibrium) -> dict[str, float]:
    """That of the recent recruitment curve under the whole run's ``life`` and nursery, if either varies.

    Steepness is not the curve's alone: it falls with the spawners that a recruit gives, and with the nursery's room.
    """
    model = state.model
    if not model.scenario.schools_differ and model.recruit_level is None:
        return {}
    level = np.ones(model.months) if model.recruit_level is None else model.recruit_level[: model.months]
    ceiling = recent.ceiling_fish * ratio(level.mean(), level[recent_months(model.months)].mean(), otherwise=1)
    half_saturation = recent.half_saturation_tonnes
    unfished = max(ceiling * (life.unfished_per_recruit * life.mature_weight_kg).sum() / 1000 - half_saturation, 0)
    return {"mean_steepness": float(ratio(half_saturation + unfished, 5 * half_saturation + unfished))}


def realised_by_zone(state: State) -> dict[str, Floats]:
    """By (quarter, zone, class); NaN where there are no fish."""
    life, records = state.model.life, state.records
    if not state.model.scenario.schools_differ:
        return {}
    present, left = (life.by_class(one[..., None, :]) for one in np.moveaxis(records.zone_exposed, -1, 0))
    lengths = ratio(life.by_class(records.zone_lengths[..., None, :]), life.by_class(records.zone_numbers))
    return {
        "realised_length": lengths.astype(np.float32),
        "realised_mortality": (-3 * np.log(np.maximum(ratio(left, present), 1e-300))).astype(np.float32),
    }
