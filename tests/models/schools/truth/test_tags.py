import numpy as np
import pytest

from tests.oceans import mixed_ocean, model_of, realised, with_tags


def tagged(speed):
    """A corner cell is fished twenty times as hard as the rest, and the tags are released in it, a quarter's end."""
    scenario, grid = mixed_ocean(3, movement__top_speed_km_per_day=speed, fisheries__LL__catchability=0.002)
    model = model_of(scenario, grid, effort=np.where(np.arange(12) == 0, 20.0, 1.0)[:, None])
    return realised(with_tags(model, 100_000, month=2, cell=0, length_cm=np.resize(np.arange(40.0, 120), 100_000)))


def test_tags_mix_at_once_in_a_mixed_ocean():
    truth, observed = tagged(900.0)
    mixing = truth.tag_mixing.values[0]
    assert mixing[0] > 4
    assert mixing[1:9].mean() == pytest.approx(1, abs=0.1) and mixing[1] == pytest.approx(1, abs=0.25)
    expected = float((truth.tag_mixing * truth.tag_harvest_if_mixed).sum())
    assert observed.sizes["returned_tag"] == observed.tag_recaptures.sum()
    assert truth.sizes["caught_tag"] == pytest.approx(0.95 * expected, rel=0.04)  # some would have died in that month


def test_tags_that_stay_put_keep_their_cells_harvest_rate_and_position():
    truth, observed = tagged(0.0)
    rate, mean = -np.expm1(-0.04), -np.expm1(-0.002 * np.array([20, *[1] * 11])).mean()
    assert truth.tag_mixing.values[0, :3] == pytest.approx(rate / mean, rel=0.15)
    assert (observed.returned_tag_lon == observed.returned_tag_release_lon).all()
    assert set(observed.returned_tag_release_time.dt.month.values) == {3}
    assert observed.returned_tag_time.min() == observed.returned_tag_release_time.min()
