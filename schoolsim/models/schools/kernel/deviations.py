"""Recruitment deviations: each cell's own, and those that a zone or the ocean shares."""

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.settings.recruitment import Recruitment
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sampling.errors import Streams, autocorrelated, lognormal_noise

RUN_IN = "run-in "
"""Goes before the names of the streams of the years before the history."""


def recruitment_noise(
    scenario: SchoolScenario,
    inputs: Inputs,
    shares: Floats | None,
    streams: Streams,
    prefix: str = "",
    replicate: int | None = 0,
) -> Floats:
    """Multipliers with mean 1, by (month, cell). ``shares`` are the cells' of the stock's recruits, under its curve.

    With a ``prefix`` the months come before the history, and their shared deviations lead up to its first.
    ``replicate`` numbers the draw by which given recruits are varied. With None they are not.
    """
    rule, grid, months = scenario.recruitment, inputs.grid, len(inputs.sst)
    own = lognormal_noise(streams(f"{prefix}recruitment").standard_normal((months, grid.n_cells)), rule.sd)
    ocean = _shared(rule, "ocean", rule.ocean_sd, (months, 1), streams, prefix)
    _level(ocean[: months if prefix == RUN_IN else scenario.time.months], rule.level_years)
    zones = _shared(rule, "zone", rule.zone_sd, (months, grid.n_zones), streams, prefix)
    if shares is None:
        return own * ocean * zones[:, grid.zone]
    in_zone = np.eye(grid.n_zones)[grid.zone]
    zone_shares = shares @ in_zone
    patchiness = own * np.nan_to_num(ratio(zone_shares, (shares * own) @ in_zone))[:, grid.zone]
    totals = (one.sum(axis=1, keepdims=True) for one in (zone_shares, zone_shares * zones))
    deviations = ocean * zones * np.nan_to_num(ratio(*totals))
    if inputs.recruitment is not None and not prefix:
        varied = _shared(
            rule,
            f"replicate {replicate}",
            rule.replicate_sd * (replicate is not None),
            (len(inputs.recruitment), 1),
            streams,
            "",
        )
        _level(varied, rule.level_years)
        known = max(len(varied) - 12 * rule.unknown_last_years, 0)
        deviations[:known] = (inputs.recruitment * varied)[:known]
    return patchiness * deviations[:, grid.zone]


def _level(deviations: Floats, years: int) -> None:
    """Makes them average 1 in each span of so many years, unless that is 0."""
    if years:
        span = np.arange(len(deviations)) // (12 * years)
        deviations[:, 0] /= (np.bincount(span, deviations[:, 0]) / np.bincount(span))[span]


def _shared(rule: Recruitment, name: str, sd: float, shape: tuple[int, int], streams: Streams, prefix: str) -> Floats:
    if not sd:
        return np.ones(shape)
    period = np.arange(shape[0]) // rule.deviation_months
    normals = streams(f"{name} recruitment").standard_normal((period[-1] + 1, shape[1]))
    if prefix:  # a stationary AR(1) series looks the same backwards
        earlier = streams(f"{prefix}{name} recruitment").standard_normal(normals.shape)
        series = autocorrelated(np.vstack([normals[:1], earlier]), rule.autocorrelation)[:0:-1]
    else:
        series = autocorrelated(normals, rule.autocorrelation)
    return lognormal_noise(series, sd)[period]
