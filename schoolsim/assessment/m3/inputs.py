"""The data and the parameters as the compiled model takes them. Shapes depend only on the model's dimensions."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import logit

from schoolsim.arrays import Floats, ratio, total_by
from schoolsim.assessment.m3.data import LONGEST_GAP_YEARS, Data
from schoolsim.assessment.m3.settings import M3Settings
from schoolsim.biology.growth import binned_normal

Array = Any
"""NumPy's or JAX's."""

POSITIONS_IN_BLOCK = 4096
"""The positions of tags of unknown stock are padded to a multiple of this, so that their number changes no shape."""
USUAL_LOGIT_DOME = -3.0


class Parameters(NamedTuple):
    """Table 1, on the scales of the search."""

    log_unfished_recruits: Array
    log_inflection_cm: Array
    log_precision_per_cm: Array
    logit_dome: Array
    log_catchability: Array
    log_deviations: Array
    """By (cohort, stock): those of the first year's ages, oldest first and without the plus group, then the years."""
    movement: Array
    """By (stock, season, zone, zone to)."""
    logit_steepness: Array
    log_mortality_factor: Array

    def flat(self) -> Floats:
        return np.concatenate([np.ravel(part) for part in self])

    def filled(self, values: Array) -> "Parameters":
        """The reverse of ``flat``."""
        ends = np.cumsum([np.size(part) for part in self])
        return Parameters(
            *(values[end - np.size(part) : end].reshape(np.shape(part)) for part, end in zip(self, ends, strict=True))
        )


class Structure(NamedTuple):
    """What is taken as known."""

    season_years: Array
    natural_mortality: Array
    weight_tonnes: Array
    maturity: Array
    length_cm: Array
    length_given_age: Array
    """The inverse age-length key, by (stock, age, length)."""
    home: Array
    """By (zone, stock): 1 in the spawning zone."""
    moves: Array
    flat_topped: Array
    effort: Array


class Series(NamedTuple):
    """Lognormal data. Where there are none, the value is 1 and ``seen`` is 0."""

    values: Array
    seen: Array
    sd: Array


class Observations(NamedTuple):
    catch: Series
    vulnerable_index: Series
    spawning_index: Series
    lengths: Array
    """Each sample is scaled to its effective size."""
    origins: Array
    known_moves: Array
    """Counts by (seasons taken - 1, season of the first position, zone, zone to, stock)."""
    unknown_tag: Array
    """For each position of a tag of unknown stock: the tag's number, or one past the last that there is room for."""
    unknown_place: Array
    """Its place in (year, season, zone), flattened."""
    unknown_move: Array
    """The place of the move that led to it in ``known_moves``, flattened; -1 for a track's first position."""
    told_logit_steepness: Array
    prior_sd: dict[str, float]
    weights: dict[str, float]


def possible_moves(data: Data) -> np.ndarray:
    """Fish stay in a zone from which no move is listed."""
    return np.where(data.moves.any(axis=-1, keepdims=True), data.moves, np.eye(len(data.zones), dtype=bool))


def logit_steepness(steepness: Floats) -> Floats:
    """Eq. 36, turned round."""
    return logit(np.minimum((steepness - 0.2) / 0.8, 1 - 1e-9))


def structure_of(data: Data) -> Structure:
    edges = data.length_edges_cm
    return Structure(
        data.season_years,
        data.natural_mortality,
        data.mean_weight / 1000,
        data.maturity,
        (edges[:-1] + edges[1:]) / 2,
        binned_normal(data.mean_length, data.length_sd, edges),
        np.eye(len(data.zones))[:, data.spawning_zone],
        possible_moves(data),
        data.flat_topped,
        data.effort,
    )


def observations_of(data: Data, settings: M3Settings) -> Observations:
    def series(values: Floats, sd: Floats) -> Series:
        return Series(np.where(values > 0, values, 1.0), (values > 0).astype(float), sd)

    n_seasons, n_zones, n_stocks = len(data.season_years), len(data.zones), len(data.stocks)
    tag, stock, step, zone = data.tracks
    shape = (LONGEST_GAP_YEARS * n_seasons, n_seasons, n_zones, n_zones)
    later, move = np.flatnonzero(np.diff(tag) == 0) + 1, np.full(len(tag), -1)
    gap, season = step[later] - step[later - 1], step[later - 1] % n_seasons
    move[later] = np.ravel_multi_index((gap - 1, season, zone[later - 1], zone[later]), shape)
    counted, unknown = (stock >= 0) & (move >= 0), stock < 0
    room = POSITIONS_IN_BLOCK * max(1, -(-int(unknown.sum()) // POSITIONS_IN_BLOCK))

    def padded(values: np.ndarray, filler: int) -> np.ndarray:
        return np.pad(values, (0, room - len(values)), constant_values=filler).astype(np.int32)

    measured = data.lengths.sum(axis=-1)
    effective = np.nan_to_num(ratio(np.minimum(measured, data.largest_sample_size), measured))
    return Observations(
        series(data.catch, data.catch_sd),
        series(data.index, data.index_sd),
        series(data.spawning_index, data.spawning_index_sd),
        data.lengths * effective[..., None],
        data.origins,
        total_by(None, (move[counted], stock[counted]), (int(np.prod(shape)), n_stocks)).reshape(*shape, n_stocks),
        padded(np.unique(tag[unknown], return_inverse=True)[1], room),
        padded((step * n_zones + zone)[unknown], 0),
        padded(move[unknown], -1),
        logit_steepness(data.steepness),
        {name: getattr(settings, f"{name}_sd") or 1.0 for name in ("recruitment", "mortality", "steepness")},
        settings.weights.model_dump(),
    )


def free_parameters(data: Data, settings: M3Settings, like: Parameters) -> Parameters:
    """True for each that is estimated. The first possible move from a zone is not (eq. 14)."""
    moves, stocks = possible_moves(data), np.ones(len(data.stocks), bool)
    deviations = np.ones(like.log_deviations.shape, bool)
    deviations[: -len(data.years)] = settings.initial_deviations
    return Parameters(*(np.ones(np.shape(part), bool) for part in like))._replace(
        logit_dome=~data.flat_topped,
        log_deviations=deviations,
        movement=moves & (moves.cumsum(axis=-1) > 1),
        logit_steepness=stocks & bool(settings.steepness_sd),
        log_mortality_factor=stocks & bool(settings.mortality_sd),
    )


def first_guess(data: Data, known_moves: Floats) -> Parameters:
    """From the data alone: F of 0.1 a year, selectivity from the lengths, and movement from the tags."""
    (n_stocks, n_ages), n_fleets, structure = data.maturity.shape, len(data.fleets), structure_of(data)
    measured = data.lengths.sum(axis=(0, 1, 2)) + 1e-9 * structure.length_given_age.sum(axis=(0, 1))
    quartile = (measured.cumsum(axis=1) > measured.sum(axis=1, keepdims=True) / 4).argmax(axis=1)
    inflection_cm = structure.length_cm[quartile]
    yearly_effort = data.effort.sum(axis=1).mean(axis=(0, 1))
    survival = np.exp(-np.cumsum(data.natural_mortality + 0.05, axis=1))
    tonnes = np.nansum(data.catch) / len(data.years) / n_stocks / 0.1
    counts = np.roll(known_moves[0], 1, axis=0).transpose(3, 0, 1, 2) + 1
    first = np.take_along_axis(counts, structure.moves.argmax(axis=-1)[..., None], axis=-1)
    return Parameters(
        log_unfished_recruits=np.log(tonnes / (survival * structure.weight_tonnes).sum(axis=1)),
        log_inflection_cm=np.log(inflection_cm),
        log_precision_per_cm=np.log(10 / inflection_cm),
        logit_dome=np.full(n_fleets, USUAL_LOGIT_DOME),
        log_catchability=np.log(0.1 / n_fleets / yearly_effort),
        log_deviations=np.zeros((n_ages - 1 + len(data.years), n_stocks)),
        movement=np.log(counts / first) * structure.moves,
        logit_steepness=logit_steepness(data.steepness),
        log_mortality_factor=np.zeros(n_stocks),
    )
