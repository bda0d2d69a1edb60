import pytest

from schoolsim.models.schools.inputs.grid.land import load_land


@pytest.mark.parametrize(
    ("lat", "lon", "is_land"),
    [(-25.2, 135.2, True), (19.7, 204.7, True), (36.2, 138.2, True), (0.2, 180.2, False), (-38.2, 160.2, False)],
    ids=["Australia", "Hawaii", "Honshu", "equator", "Tasman Sea"],
)
def test_known_places(lat, lon, is_land):
    land = load_land()
    assert land.is_land[land.lat_edges.searchsorted(lat) - 1, land.lon_edges.searchsorted(lon) - 1] == is_land
