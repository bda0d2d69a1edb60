"""The data beside what a fit expects of them, for the report to draw."""

from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.integrated.data import Data, Samples, Tags
from schoolsim.assessment.integrated.inputs import Inputs, Sizes, overlap
from schoolsim.assessment.integrated.objective import Expected


def fits_to_data(data: Data, inputs: Inputs, expected: Expected) -> xr.Dataset:
    indices = np.transpose([one.values for one in data.indices])
    variables: dict[str, Any] = {
        "observed_index": (("time", "series"), indices),
        "fitted_index": (("time", "series"), np.exp(expected.log_indices[: data.quarters])),
    }
    parts = [xr.Dataset(variables, {"series": np.array([one.name for one in data.indices], object)})]
    sizes = [_sizes(data, *one) for one in zip(data.samples, inputs.sizes, expected.size_shares, strict=True)]
    parts.append(xr.concat(sizes, "sample"))
    if data.tags and expected.tag_returns is not None:
        parts.append(_tags(data, data.tags, expected.tag_returns[: len(data.tags.quarter)]))
    return xr.merge(parts).astype(np.float32)


def _sizes(data: Data, samples: Samples, blocks: Sizes, by_block: Floats) -> xr.Dataset:
    """Weights are shown as the lengths of fish that heavy."""
    shares, (block, place) = np.zeros(samples.fish.shape), np.nonzero(blocks.fish.any(axis=-1))
    shares[blocks.quarter[block, place], blocks.fishery[block]] = by_block[block, place]
    edges, fish = (
        samples.edges_cm.clip(0, data.edges_cm[-1] + np.arange(len(samples.edges_cm))),
        samples.fish.sum(axis=-1),
    )
    middles, has_any = (edges[:-1] + edges[1:]) / 2, fish.any(axis=0)
    mean, spread = np.where(fish > 0, shares @ middles, np.nan), overlap(edges, data.edges_cm)
    by_time = {
        "observed_mean_cm": ratio(samples.fish @ middles, fish),
        "fitted_mean_cm": mean,
        "fitted_mean_cm_sd": np.sqrt(ratio(shares @ middles**2 - mean**2, fish)),
    }
    by_length = {"observed_sizes": samples.fish.sum(axis=0), "fitted_sizes": (fish[..., None] * shares).sum(axis=0)}
    names = [name + " weights" * (samples.kind == "weight") for name in np.array(data.fisheries)[has_any]]
    return xr.Dataset(
        {name: (("time", "sample"), values[:, has_any]) for name, values in by_time.items()}
        | {name: (("sample", "size_cm"), values[has_any] @ spread) for name, values in by_length.items()},
        {"sample": np.array(names, object), "size_cm": data.length_cm},
    )


def _tags(data: Data, tags: Tags, expected: Floats) -> xr.Dataset:
    """The fitted returns are NaN where they are not fitted."""
    since = np.arange(expected.shape[1])
    is_fitted = ((since >= tags.mixing[:, None]) | (data.early_returns == "fitted")) & (
        tags.quarter[:, None] + since < data.quarters
    )
    return xr.Dataset(
        {
            "observed_returns": (("tag_group", "at_liberty"), tags.returns.sum(axis=-1)),
            "fitted_returns": (("tag_group", "at_liberty"), np.where(is_fitted, expected.sum(axis=-1), np.nan)),
        },
        {"at_liberty": since, "release_year": ("tag_group", data.first_year + tags.quarter / 4)},
    )
