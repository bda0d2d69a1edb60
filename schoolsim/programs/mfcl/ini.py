"""The .ini file: what the assessment is told of the biology, and where its estimates start."""

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats
from schoolsim.assessment.observed import is_estimated
from schoolsim.assessment.regions import links
from schoolsim.datasets.steps import QUARTER, step_of
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.fisheries import Fishery
from schoolsim.programs.mfcl.growth import growth_in_catch
from schoolsim.programs.mfcl.text import block, comment, file_of
from schoolsim.scenario.assessment import Assessment

FIRST_WITH_RICHARDS, FIRST_WITH_SCALE, FIRST_WITH_TAG_FLAGS = 1005, 1006, 1007
"""Versions of the file, which all came with MFCL 2.2.7.6. The doitall makes up for what an older one cannot hold."""
SCALE_BOUNDS = (8.0, 25.0)
"""MFCL's bounds on the population scale."""
START_HARVEST_PER_YEAR = 0.12
"""The stock starts so large that its best year's catch is this share of the unfished biomass."""
START_MOVEMENT_RATE = 0.1
"""Out of a region each step, to all the others together."""
FIRST_LENGTH_RANGE = np.array([1, 1 / 3, 1.5])
"""Start and bounds; for yellowfin about 13 to 57 cm, where SPC allows bigeye 10 to 60.

MFCL turns the tags' lengths into ages with its current growth, and then fits their returns by age. The fewer classes
they fill, the likelier they seem. Where no gear samples small fish, only this bound keeps them from all being recruits.
"""
LEAST_MATURITY = 1e-6
LEAST_REPORTING_RATE = 0.001


def ini_text(observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery], mixing: list[int]) -> str:
    """``mixing`` is in quarters, for each tag group."""
    ages, regions, area = observed.sizes["age"], observed.sizes["zone"], observed["zone_area"].values
    log_mortality = np.log(observed["told_natural_mortality"].values)
    maturity = np.clip(observed["told_maturity"].values, LEAST_MATURITY, 1)
    step = step_of(observed)
    growth = growth_in_catch(observed["told_mean_length"].values, observed["told_length_sd"].values, step)
    when = "a month after the start of the quarter" if step is QUARTER else "which hold all year"
    by_age = np.zeros((10, ages))
    by_age[1] = log_mortality - log_mortality.mean()
    by_age[2, :-1] = 0 if is_estimated(observed, "growth") else growth.offsets_cm[1:]
    at_length = np.interp(observed["length"].values, observed["told_mean_length"].values, maturity)
    version = rule.mfcl_ini_version
    return file_of(
        [
            comment(f"Biology and starting values for MULTIFAN-CL, written by schoolsim. Rates are per {step.name}."),
            comment(f"Only starting values: {observed.attrs['estimated'] or 'none'}. The doitall frees them."),
            block("file version", version),
            block(f"{step.name}ly age classes; the last is a plus group", ages),
            *(_tag_blocks(observed, rule, fisheries, mixing) if mixing else []),
            *[block("region flags", np.zeros((10, regions)))] * (version >= 1002),
            block("maturity at age, of both sexes; MFCL refuses 0", maturity),
            *[
                block(
                    f"population scale: log of recruits a {step.name}, guessed from the catch", starting_scale(observed)
                )
            ]
            * (version >= FIRST_WITH_SCALE),
            block("natural mortality: the geometric mean over ages", np.exp(log_mortality.mean())),
            *_movement_blocks(links(observed, rule), step.per_year),
            block("by age. Row 2: log offsets of mortality. Row 3: cm added to the growth curve, from class 2", by_age),
            block("share of recruits by region, starting from its area", area / area.sum()),
            *[block("maturity at length, which is used only under age flag 188", at_length)] * (version >= 1003),
            comment(f"Lengths are those of fish in the catch, {when}."),
            block("mean length of the first class, cm: value, lower, upper", growth.first_cm * FIRST_LENGTH_RANGE),
            block("mean length of the last class, cm", _within(growth.last_cm, 2)),
            block("von Bertalanffy K", _within(growth.k_per_step, 5)),
            *[block("Richards shape: none", 0)] * (version >= FIRST_WITH_RICHARDS),
            block(
                "a and b of weight in kg = a x length^b",
                [float(observed["told_weight_coefficient"]), float(observed["told_weight_exponent"])],
            ),
            block("steepness", float(observed["told_steepness"])),
            block("SD of length at age, cm: value, lower, upper", _within(growth.sd_cm, 4)),
            block("its trend with length", growth.sd_trend + np.array([0, -1.5, 1.5])),
            block("no constraints on mean lengths", 0),
        ]
    )


def starting_scale(observed: xr.Dataset) -> float:
    """The log of the recruits that could well have given the observed catch. From MFCL's default a fit can stick."""
    mortality = observed["told_natural_mortality"].values
    alive = np.exp(mortality - np.cumsum(mortality))
    weight_kg = observed["told_weight_coefficient"] * observed["told_mean_length"] ** observed["told_weight_exponent"]
    best_year = np.nansum(observed["catch"].values, axis=1).reshape(-1, step_of(observed).per_year).sum(axis=1).max()
    recruits = best_year / START_HARVEST_PER_YEAR / (alive @ weight_kg.values / 1000)
    return float(np.clip(np.log1p(recruits), SCALE_BOUNDS[0] + 1, SCALE_BOUNDS[1] - 2))


def _within(value: float, factor: float) -> Floats:
    return value * np.array([1, 1 / factor, factor])


def _movement_blocks(linked: Bools, seasons: int) -> list[str]:
    if len(linked) == 1:
        return [block("movement map: one region has no movement", 1), block("movement rate", 0)]
    rates = np.tile(START_MOVEMENT_RATE / np.repeat(linked.sum(axis=1), linked.sum(axis=1)), (seasons, 1))
    return [
        block("movement map: each season has its own rates", np.arange(1, seasons + 1)),
        block("movement rates by season (down), and by origin and then destination (across)", rates),
    ]


def _tag_blocks(observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery], mixing: list[int]) -> list[str]:
    groups = len(mixing)
    told = np.maximum(observed["told_reporting_rate"].values, LEAST_REPORTING_RATE)
    rate = np.array([LEAST_REPORTING_RATE if one.source is None else told[one.source] for one in fisheries])
    free = np.array([is_estimated(observed, "reporting_rate") and one.source is not None for one in fisheries], int)
    # Raising the returns of the mixing period by a low rate can take more fish than were released. But left
    # as they are, they drive an estimated rate towards 1.
    at_face_value = int(not free.any() if rule.early_returns == "auto" else rule.early_returns == "face_value")
    if rule.early_returns == "fitted" or (
        rule.early_returns == "face_value" and rule.mfcl_ini_version < FIRST_WITH_TAG_FLAGS
    ):
        raise InputError(
            f"MFCL cannot take assessment.early_returns = '{rule.early_returns}' here. It has 'raised', and from "
            f"mfcl_ini_version {FIRST_WITH_TAG_FLAGS} on 'face_value'. Choose one of those."
        )
    by_fishery = {
        "tag reporting rate by group (down; the last row is for pooled tags) and fishery (across)": rate,
        "rates with the same number are one parameter": np.arange(1, len(fisheries) + 1),
        "1 if the rate is estimated": free,
        "mean of its prior, in percent": 100 * rate,
        "weight of its prior, 1 / (2 SD^2)": free,
    }
    flags = block(
        "by tag group: quarters of mixing; 0 to raise returns in them by the reporting rate; eight unused",
        [[quarters, at_face_value] + [0] * 8 for quarters in mixing],
    )
    return [
        *[flags] * (rule.mfcl_ini_version >= FIRST_WITH_TAG_FLAGS),
        *[block("tag loss by group: none", np.zeros(groups))] * (rule.mfcl_ini_version >= 1004),
        *(block(label, np.tile(values, (groups + 1, 1))) for label, values in by_fishery.items()),
    ]
