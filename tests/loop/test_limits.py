"""Limits are enforced on what is reported."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from schoolsim import Advice
from tests.loop.futures import atlantic, pacific, yearly


def reported(world, years):
    return world.observed(samples=False).catch.groupby("time.year").sum().sum("fishery").values[-years:]


def test_under_reporting_takes_more_than_the_limit(future):
    world, _ = future(atlantic(errors__under_reporting={"share": 0.3, "first_year": 2024}), Advice(catch=39_000))
    assert_allclose(yearly(world).catch, 39_000 / 0.7, rtol=0.01)
    assert_allclose(reported(world, 6), 39_000, rtol=0.01)
    assert_allclose(reported(world, 80)[:74], world.history.catch.groupby("time.year").sum().sum("fishery"))


def test_schools_too_are_limited_by_what_some_fisheries_report(future):
    scenario = pacific(errors__under_reporting={"share": 0.5, "fisheries": ["PS4_fad", "PS5_fad"]})
    world, _ = future(scenario, Advice(catch=200_000))
    assert_allclose(reported(world, 6), 200_000, rtol=0.02)
    on_fads = world.truth().catch.sel(fishery=["PS4_fad", "PS5_fad"]).groupby("time.year").sum().sum("fishery")
    assert_allclose(yearly(world).catch - reported(world, 6), on_fads[-6:] / 2, rtol=1e-4)


def test_errors_can_begin_in_the_projection(future):
    errors = {"catch_sd": 0.3, "effort_sd": 0.3, "hyperstability": 0.3, "missing_samples": 0.5}
    for make, first_year in ((atlantic, 2024), (pacific, 1993)):
        plain, late = (
            future(make(errors=one), Advice())[0].observed(samples=True)
            for one in ({}, errors | {"first_year": first_year})
        )
        for name in ("catch", "effort", "index", "length_frequency"):
            assert (
                late[name]
                .sel(time=slice(None, str(first_year - 1)))
                .equals(plain[name].sel(time=slice(None, str(first_year - 1))))
            )
            assert not late[name].equals(plain[name])


def test_implementation_error_has_its_sd_and_its_bias(future):
    world, _ = future(atlantic(150, mse__implementation_sd=0.2, mse__implementation_bias=0.25), Advice(catch=20_000))
    misses = yearly(world).catch / 20_000
    assert (misses.mean(), np.log(misses).std()) == pytest.approx((1.25, 0.2), abs=0.04)


def test_fleets_can_each_have_a_limit_while_others_keep_their_effort(future):
    limits = {"asiatic_longline": 15_000, "purse_seine": 10_000}
    truth, plain = (future(atlantic(), advice)[0].truth() for advice in (Advice(catch=limits), Advice()))
    by_fleet = truth.catch.groupby("time.year").sum().groupby("fishery_fleet").sum()
    for name, tonnes in limits.items():
        assert_allclose(by_fleet.sel(fishery_fleet=name)[-6:], tonnes, rtol=0.01)
    ghana = truth.fishery_fleet == "ghana"
    assert_allclose(truth.effort[:, ghana], plain.effort[:, ghana])


def test_the_loop_has_the_yearly_index_error_that_conditioning_found(future):
    world, _ = future(atlantic(900, **{"stocks__*__index_sd_in_loop": 0.164}), Advice(effort=0.5))
    index, biomass = world.observed(samples=False).biomass_index, world.truth().biomass.sum("zone")
    logs = np.log((index / biomass).groupby("time.year").mean().values)
    assert logs.std() == pytest.approx(0.164, rel=0.1)
    assert np.corrcoef(logs[1:], logs[:-1])[0, 1] == pytest.approx(0.6, abs=0.08)
