"""What the model expects of each kind of data."""

import jax
import jax.numpy as jnp

from schoolsim.assessment.integrated.data import Tags
from schoolsim.assessment.integrated.dynamics import (
    TINY,
    History,
    Life,
    Selection,
    a_quarter_on,
    escaping,
    harvest_of,
    per_recruit,
)
from schoolsim.assessment.integrated.inputs import Ages, Array, Gears, Indices, Inputs, Sizes

STRAY_SHARE = 1e-3
"""Of a sample's fish, which may be of any size or age. It keeps one odd fish from steering a fit."""


def log_indices(history: History, life: Life, selection: Selection, gears: Gears, indices: Indices) -> Array:
    """By (quarter, index): the selected fish once half the catch is taken, times the most likely catchability."""
    midway = history.numbers * life.present * (1 + escaping(harvest_of(history.rates, selection, gears))) / 2
    counted = jnp.where(
        indices.in_tonnes[:, None], selection.tonnes[indices.fishery], selection.at_age[indices.fishery]
    )
    logs = jnp.log(
        jnp.einsum("tza,iza->ti", midway, gears.in_zone.T[indices.fishery, :, None] * counted[:, None]) + TINY
    )
    misses, weights = (indices.precision * (indices.logs - logs)).sum(axis=0), indices.precision.sum(axis=0)
    return logs + indices.shares_with @ misses / (indices.shares_with @ weights + TINY)


def size_shares(history: History, life: Life, selection: Selection, gears: Gears, sizes: Sizes) -> Array:
    """By (block, sample, bin)."""
    in_bins = (life.lengths * life.present[:, None]) @ (selection.at_length[:, :, None] * sizes.to_bins)
    zone = gears.in_zone.argmax(axis=0)[sizes.fishery]
    fish = history.numbers[sizes.quarter, zone[:, None]] @ in_bins[sizes.fishery]
    return (1 - STRAY_SHARE) * fish / (fish.sum(axis=-1, keepdims=True) + TINY) + STRAY_SHARE / fish.shape[-1]


def age_chances(history: History, life: Life, ages: Ages) -> Array:
    """Of each otolith's reading, given its length. Selection by length drops out."""
    fish = history.numbers[ages.quarter, ages.zone] * life.present * life.lengths.T[ages.length_bin] + TINY
    chances = (fish * ages.read_as).sum(axis=1) / fish.sum(axis=1)
    return (1 - STRAY_SHARE) * chances + STRAY_SHARE * ages.read_as.mean(axis=1)


def tag_returns(
    history: History, life: Life, selection: Selection, inputs: Inputs, reporting: Array, availability: Array
) -> Array:
    """By (group, quarters since release, fishery), after Hampton and Fournier (2001).

    Until a group has mixed, it loses the fish that its real returns stand for, and none to the model's fishing. Or else
    that fishing takes them, times their ``availability`` by (quarters since release, group).
    """
    assert inputs.tags is not None
    tags, early, gears, since = inputs.tags, inputs.early_returns, inputs.gears, jnp.arange(reporting.shape[1])[:, None]
    selected, has_mixed = gears.in_zone[:, None] * selection.at_age.T, since >= tags.mixing
    rates = history.rates[jnp.minimum(tags.quarter + since, len(history.rates) - 1)].swapaxes(1, 2)
    rates *= jnp.where(has_mixed, 1, early.are_fitted * availability)[:, None]
    stand_for = tags.returns / jnp.where(early.are_raised, jnp.maximum(reporting, 0.01), 1)
    removed = ~(has_mixed | early.are_fitted) * stand_for.sum(axis=-1).T
    harvest = jnp.einsum("zaf,kfg->kzag", selected, rates)

    def quarter(alive: Array, now: tuple[Array, Array]) -> tuple[Array, Array]:
        left, taken = now
        early = taken / (life.present @ alive.sum(axis=0) + 1e-9)
        return a_quarter_on(alive * left * escaping(early), life), alive

    steps = jnp.exp(-life.mortality)[:, None] * escaping(harvest), removed
    _, alive = jax.lax.scan(quarter, _released(tags, life, len(gears.in_zone)), steps)
    caught = jnp.einsum("kzag,zaf->kfg", alive, selected * life.present[:, None]) * rates
    return caught.transpose(2, 0, 1) * reporting


def _released(tags: Tags, life: Life, zones: int) -> Array:
    """By (zone, class, group), as if they had been there since their quarter began."""
    fish = per_recruit(jnp.exp(-life.mortality))[1:, None] * (life.first_lengths + 1e-12)
    at_release, delay = tags.released @ (fish / fish.sum(axis=0)).T, tags.delay[:, None]
    by_class = jnp.pad((1 - delay) * at_release, [(0, 0), (1, 0)]) + jnp.pad(delay * at_release, [(0, 0), (0, 1)])
    by_class *= jnp.exp(delay * life.mortality)
    return (jnp.arange(zones)[:, None, None] == tags.zone) * by_class.T


def is_fitted(tags: Tags, inputs: Inputs) -> Array:
    """By (group, quarters since release, 1)."""
    since = jnp.arange(tags.returns.shape[1])
    counts = (since >= tags.mixing[:, None]) | inputs.early_returns.are_fitted
    counts &= tags.released.any(axis=1, keepdims=True)  # the padding has none
    return (counts & (tags.quarter[:, None] + since < inputs.is_fitted.sum()))[..., None]
