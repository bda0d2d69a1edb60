"""Tag groups, and every tagged fish that was caught, reported or not."""

from typing import Any

import numpy as np

from schoolsim.arrays import ratio, total_by
from schoolsim.models.schools.kernel.model import State

_ROUNDING = 1e-9


def tag_tables(state: State, quarter_starts: np.ndarray) -> tuple[dict[str, Any], dict[str, Any]]:
    """Data and coordinates. A group is all the releases of one quarter and zone."""
    tags, releases, grid, life = state.tags, state.model.inputs.tags, state.model.inputs.grid, state.model.life
    (strata, group), zoning = state.model.tag_groups, state.model.zoning
    taken, if_mixed = state.records.tag_harvest[:, : len(strata)].T
    caught = np.flatnonzero(tags.caught_month >= 0)
    data = {
        "tag_releases": total_by(None, (group, tags.release_bin), (len(strata), len(life.length_cm))).astype(np.int32),
        "tag_mixing": ratio(taken, np.where(if_mixed > _ROUNDING, if_mixed, 0)).astype(np.float32),
        "tag_harvest_if_mixed": if_mixed.clip(0).astype(np.float32),
        "caught_tag_id": caught.astype(np.int32),
        "caught_tag_group": (group[caught] + 1).astype(np.int32),
        "caught_tag_length": life.length_cm[tags.release_bin[caught]].astype(np.float32),
        "caught_tag_release_month": releases.month[caught].astype(np.int32),
        "caught_tag_month": tags.caught_month[caught].astype(np.int32),
        "caught_tag_fishery": (zoning.fishery[tags.caught_by[caught]] + 1).astype(np.int32),
        "caught_tag_release_cell": (releases.cell[caught] + 1).astype(np.int32),
        "caught_tag_lat": (grid.lat_south + tags.y[caught] * grid.size_degrees).astype(np.float32),
        "caught_tag_lon": (grid.lon_west + tags.x[caught] * grid.size_degrees).astype(np.float32),
    }
    if len(tags.party):
        data["caught_tag_release_lat"] = (grid.lat_south + tags.release_y[caught] * grid.size_degrees).astype(
            np.float32
        )
        data["caught_tag_release_lon"] = (grid.lon_west + tags.release_x[caught] * grid.size_degrees).astype(np.float32)
    if releases.given_group.any():
        data["caught_tag_given_group"] = releases.given_group[caught].astype(np.int32)
    coordinates = {
        "tag_group": np.arange(1, len(strata) + 1, dtype=np.int32),
        "tag_group_time": quarter_starts[strata // zoning.n_zones],
        "tag_group_zone": (strata % zoning.n_zones + 1).astype(np.int32),
    }
    return data, coordinates
