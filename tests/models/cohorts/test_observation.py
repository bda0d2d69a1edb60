import numpy as np
import pytest

from schoolsim import InputError, observe, simulate


@pytest.fixture(scope="module")
def bigeye():
    return simulate("atlantic-bigeye")


@pytest.fixture(scope="module")
def tropical():
    return simulate("atlantic-tropical")


def test_without_errors_the_reports_are_true(bigeye):
    observed = observe(bigeye)
    for name in ("catch", "catch_numbers", "catch_at_age", "effort"):
        np.testing.assert_allclose(observed[name], bigeye[name])
    np.testing.assert_allclose(observed["index"], observed.nominal_index)
    np.testing.assert_allclose(observed.told_weight_matrix[-1], bigeye.mean_weight)
    np.testing.assert_allclose(observed.biomass_index, bigeye.biomass.sum("zone") / bigeye.biomass[0].sum())


@pytest.mark.parametrize("setting", ["errors.effort_sd", "stocks.bigeye.index_sd"])
def test_noise_leaves_the_log_of_every_index_unbiased(bigeye, setting):
    """An error with a mean of 1 would move it by 0.32."""
    exact, copies = observe(bigeye), [observe(bigeye, {setting: 0.8, "sampling.replicate": n}) for n in range(20)]
    for name in ("index", "nominal_index", "biomass_index"):
        errors = np.log([copy[name] / exact[name] for copy in copies])
        assert (np.nanmean(errors), np.nanstd(errors)) == pytest.approx((0, 0.8), abs=0.09), name


def test_confusion_moves_catch_between_small_bigeye_and_skipjack(tropical):
    observed = observe(tropical, {"errors.confusion.cv": 0.3})
    change = (observed.catch - tropical.catch).sum("fishery").groupby("time.year").sum()
    assert abs(change.sel(stock="bigeye")).max() > 1000
    np.testing.assert_allclose(change.sum("stock"), 0, atol=1e-6)
    older = {"stock": "bigeye", "age": slice(2, None)}
    assert (observed.catch_at_age.sel(older) == tropical.catch_at_age.sel(older)).all()


def test_under_reporting_takes_one_drawn_share_of_one_stock_from_its_first_year(tropical):
    rule = {"first_year": 1992, "share": 0.15, "up_to": 0.3, "stocks": ["bigeye"]}
    reported = observe(tropical, {"errors.under_reporting": rule}).catch.sum("fishery") / tropical.catch.sum("fishery")
    late = reported.sel(stock="bigeye", time=slice("1992", None)).values
    assert 0.7 < late[0] < 0.85 and late == pytest.approx(late[0])
    assert reported.sel(time=slice("1970", "1991")).values == pytest.approx(1)
    assert reported.sel(stock="skipjack")[-1] == pytest.approx(1)


def test_slicing_loses_no_fish_and_the_faster_curve_makes_them_younger(bigeye):
    def at_age(ageing, replicate=0):
        return observe(bigeye, {"errors.ageing": ageing, "sampling.replicate": replicate}).catch_at_age.values

    own, second = at_age("growth"), at_age("second_growth")
    np.testing.assert_allclose(second.sum(axis=-1), bigeye.catch_numbers)
    assert second[..., 5:].sum() < own[..., 5:].sum()
    assert {at_age("either", n)[..., 7].sum() for n in range(6)} == {own[..., 7].sum(), second[..., 7].sum()}


def test_matrix_errors_hold_through_a_year_and_leave_each_other_alone(bigeye):
    one = observe(bigeye, {"errors.mortality_cv": 0.2}).told_mortality_matrix.values
    both = observe(bigeye, {"errors.mortality_cv": 0.2, "errors.weight_cv": 0.2})
    assert (one[::3] == one[2::3]).all() and (both.told_mortality_matrix == one).all()
    assert (both.told_weight_matrix / bigeye.mean_weight).std() == pytest.approx(0.2, abs=0.02)


def test_observing_cannot_change_the_truth(bigeye):
    with pytest.raises(InputError, match="needs a new run"):
        observe(bigeye, {"stocks.bigeye.movement.mixing": "none"})
