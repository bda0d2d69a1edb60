import numpy as np
import pytest

from schoolsim.assessment.biomass.deriso import Stock, project
from tests.assessment.biomass.stocks import aged_stock, noise


def stock_of(age=1):
    compensation = 0.6 / ((1 - 0.8 * 0.65) * (1 - 0.65))
    return Stock((compensation - 1) / 4e-4, compensation, 0.8, 0.65, age)


@pytest.mark.parametrize("age", [1, 3])
def test_it_equals_a_stock_kept_by_age(age):
    errors = np.log(noise(0.3))
    catch, _, biomass, recruits = aged_stock(age=age, errors=errors)
    found = project(stock_of(age), catch, errors)
    assert found[0][:-1] == pytest.approx(biomass)
    assert found[1][:-1] == pytest.approx(recruits)


def test_msy_is_the_largest_lasting_yield_of_that_stock():
    msy, b_msy = stock_of().reference_points()
    effort = -np.log1p(-msy / b_msy) / 0.005
    less, at, more = (aged_stock(effort=np.full(300, effort * times)) for times in (0.97, 1, 1.03))
    assert (at[0][-1], at[2][-1]) == pytest.approx((msy, b_msy))
    assert less[0][-1] < msy > more[0][-1]
