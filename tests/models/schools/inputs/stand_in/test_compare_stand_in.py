"""Holds the stand-in to the real files, by the measures of scripts/compare_stand_in.py."""

import numpy as np
import pytest

from scripts.compare_stand_in import effort_summary, load_both, ocean_summary, tag_summary


@pytest.fixture(scope="module")
def both(pacific):
    return load_both(pacific)


def test_sst_is_close(both):
    real, stand_in = both
    assert np.sqrt(np.mean((real.sst - stand_in.sst) ** 2)) < 0.6


@pytest.mark.parametrize("measure", ["mean_sst", "spawning_cells", "fished_cells"])
def test_counts_of_cells_are_within_2_percent(both, measure):
    real, stand_in = (ocean_summary(each)[measure] for each in both)
    assert stand_in == pytest.approx(real, rel=0.02)


def test_effort_has_the_real_strata_skew_and_decades(both):
    real, stand_in = map(effort_summary, both)
    np.testing.assert_allclose(stand_in["strata"], real["strata"], rtol=0.05)
    np.testing.assert_allclose(stand_in["top_tenth"], real["top_tenth"], rtol=0.15)
    real, stand_in = (each[[1960, 1970, 1980, 1990]] for each in (real, stand_in))
    # A decade with under a tenth of a fishery's effort is held to that whole, as few strata make it noisy.
    whole = real.sum(axis=1).to_numpy()[:, None]
    allowed = np.where(real < 0.1 * whole, 0.06 * whole, 0.16 * real)
    assert ((stand_in - real).abs() <= allowed).all(axis=None)


def test_tag_releases_have_the_real_pattern(both):
    summary = tag_summary(*both)
    real, stand_in = summary["real"], summary["stand-in"]
    assert stand_in["region_quarter_groups"] == real["region_quarter_groups"]
    assert stand_in["mean_length_cm"] == pytest.approx(real["mean_length_cm"], abs=0.5)
    assert stand_in["overlap_region"] > 0.99
    assert (stand_in.filter(like="overlap") > 0.8).all()
