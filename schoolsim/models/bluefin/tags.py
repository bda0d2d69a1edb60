"""The tracks of electronic tags."""

from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.sampling.errors import Streams


def tag_tracks(scenario: BluefinScenario, truth: xr.Dataset, streams: Streams) -> dict[str, Any]:
    """A tagged fish is one of those in its zone that the first fleet selects. It moves as its stock and age do."""
    rule, n_steps, n_seasons = scenario.sampling, truth.sizes["time"], truth.sizes["season"]
    if not rule.tags_per_season:
        return {}
    release = np.repeat(np.arange(n_steps, dtype=np.int32), rule.tags_per_season)
    chances = streams("electronic tags").random((len(release), rule.tag_seasons + 2))
    selected = truth["numbers"].values * truth["selectivity_at_age"].values[0]
    occupied = selected.any(axis=(2, 3))[release]
    turn = (np.arange(len(release)) + release // n_seasons) % occupied.sum(axis=1)
    zone = (occupied.cumsum(axis=1) > turn[:, None]).argmax(axis=1)
    fish = _choose(selected[release, zone].reshape(len(release), -1), chances[:, 0])
    age, stock = np.divmod(fish, truth.sizes["stock"])
    track = [zone + 1]
    for later in range(1, rule.tag_seasons + 1):
        season = (release + later) % n_seasons
        age = np.minimum(age + (season == scenario.time.spawning_season - 1), truth.sizes["age"] - 1)
        zone = _choose(truth["movement_by_age"].values[season, age, zone, :, stock], chances[:, later + 1])
        track.append(np.where(release + later < n_steps, zone + 1, 0))
    return {
        "track_start": release,
        "track_stock": np.where(chances[:, 1] < rule.known_stock_share, stock + 1, 0).astype(np.int32),
        "track_zone": np.stack(track, axis=1).astype(np.int32),
    }


def _choose(odds: Floats, uniform: Floats) -> Ints:
    """A column for each row."""
    totals = odds.cumsum(axis=1)
    return (totals > uniform[:, None] * totals[:, -1:]).argmax(axis=1)
