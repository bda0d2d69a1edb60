"""The observations of a sampling plan, with their errors."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.datasets.observations import SAMPLES
from schoolsim.errors import InputError
from schoolsim.models.schools.observation.reports import ReportErrors
from schoolsim.sampling.clustered import Clustering, draw_shares
from schoolsim.sampling.errors import Streams, median_one_noise
from schoolsim.sampling.plan import Plan, Series


def planned_observations(
    plan: Plan, truths: Floats, fisheries: Sequence[str], errors: ReportErrors, streams: Streams
) -> dict[str, Any]:
    """Each series has its own random numbers, so one that is removed leaves the others as they were."""
    if len(truths) != plan.n_values:
        raise InputError("inputs.plan has changed since the truth was made. Restore it, or make a new run.")
    values, numbers = [], []
    for series, true in plan.split(truths.astype(float)):
        number = fisheries.index(series.fishery) if series.fishery else -1
        numbers.append(np.full(len(series.key), number + 1) if series.fishery else series.scale)
        values.append(_observed(series, true, number, errors, streams(f"plan {series.key[0]}")).ravel())
    return {
        "planned_key": np.concatenate([one.key for one in plan.series]),
        "planned_source": np.concatenate(numbers).astype(np.int32),
        "planned_count": np.concatenate([np.full(len(one.key), one.bins.width, np.int32) for one in plan.series]),
        "planned_observation": np.concatenate(values).astype(np.float32),
        "planned_class_months": np.int32(plan.class_months),
    }


def _observed(series: Series, true: Floats, fishery: int, errors: ReportErrors, random: np.random.Generator) -> Floats:
    if series.kind == "tags":
        return true
    if series.kind in SAMPLES:
        rule = Clustering(series.sets, series.set_width)
        return series.scale[:, None] * draw_shares(random, true, series.fish, series.bins, rule)
    quarter = np.minimum((series.start + series.months / 2) // 3, len(errors.catch) - 1).astype(int)
    catch, effort = errors.catch[quarter, fishery], errors.effort[quarter, fishery]
    error = {"catch": catch, "effort": effort, "index": catch / effort}[series.kind]
    return series.scale * true[:, 0] * error * median_one_noise(random.standard_normal(len(quarter)), series.sd)
