import numpy as np
import pytest
import xarray as xr

from schoolsim.assessment.biomass.observed import with_told_biology, yearly_data
from schoolsim.assessment.biomass.settings import DelayDifference
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

TREND = np.linspace(2, 1, 6)


def observed(months):
    """Two zones, whose longlines catch fish of 10 and 40 kg, and a purse seine."""
    time = np.array([f"{year}-{month:02}" for year in range(2001, 2007) for month in months], "datetime64[s]")
    steps, age_months = np.ones((len(time), 1)), np.arange(0, 120, 3)
    return xr.Dataset(
        {
            "catch": (("time", "fishery"), steps * [1, 4, 100]),
            "catch_numbers": (("time", "fishery"), steps * [100, 100, 1e5]),
            "index": (("time", "zone"), np.outer(np.repeat(TREND, len(months)), [300, 50])),
            "told_mean_length": ("age", 150 * (1 - np.exp(-0.3 * (age_months / 12 + 0.2)))),
            "told_natural_mortality": ("age", np.where(age_months < 12, 0.5, 0.1)),
            "told_weight_exponent": 3.0,
        },
        {
            "time": time,
            "zone": [1, 2],
            "zone_area": ("zone", [1.0, 3.0]),
            "fishery_zone": ("fishery", [1, 2, 2]),
            "fishery_gear": ("fishery", ["longline", "longline", "purse_seine"]),
            "age_months": ("age", age_months),
        },
        {"estimated": ""},
    )


@pytest.mark.parametrize("months", [(1,), (1, 4, 7, 10), (1, 3, 10)])
def test_the_index_is_in_weight_and_summed_by_area(months):
    data = yearly_data(observed(months), Assessment())
    assert data.indices["longline"] == pytest.approx(TREND * (0.25 * 3 + 0.75 * 2))
    assert data.catch == pytest.approx([105 * len(months)] * 6)


def test_seasons_count_by_their_length():
    dataset = observed((1, 2))
    dataset["index"][::2] *= 2
    assert yearly_data(dataset, Assessment()).indices["longline"] == pytest.approx(TREND * 2.25 * (1 + 31 / 365))


def test_a_fleet_that_starts_late_makes_no_trend():
    dataset = observed((1, 7))
    dataset["index"][:5, 0] = dataset["index"][8:10] = np.nan
    index = yearly_data(dataset, Assessment()).indices["longline"]
    assert index == pytest.approx(np.where(np.arange(6) == 4, np.nan, TREND * 2.25), nan_ok=True)


def test_stocks_are_pooled():
    dataset = observed((1,))
    dataset = dataset.assign({name: dataset[name].expand_dims(stock=2) for name in dataset.data_vars})
    assert yearly_data(dataset, Assessment()).catch == pytest.approx([210] * 6)
    assert with_told_biology(dataset, DelayDifference()).growth_k_per_year == pytest.approx(0.3)


def test_growth_and_mortality_are_those_of_recruited_fish():
    told = with_told_biology(observed((1,)), DelayDifference())
    assert (told.growth_k_per_year, told.mortality_per_year) == pytest.approx((0.3, 0.4))


def test_a_mere_starting_value_is_not_taken_as_known():
    dataset = observed((1,)).assign_attrs(estimated="mortality")
    with pytest.raises(InputError, match="mortality_per_year"):
        with_told_biology(dataset, DelayDifference())
    assert with_told_biology(dataset, DelayDifference(mortality_per_year=0.7)).mortality_per_year == 0.7
