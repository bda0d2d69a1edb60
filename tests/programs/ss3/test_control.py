import numpy as np
import pytest
from scipy.special import expit, ndtr

from tests.programs.ss3.cases import AWKWARD, ESTIMATED, case, exported, large_fish_only

START, PHASE = 2, 6


def lengths_at(model, into_quarter):
    """By age, stepping the control file's curve forward a quarter at a time."""
    length, asymptote, *rates = model.growth[:-2, START]
    lengths = []
    for age in range(len(model.maturity) - 1):
        k = np.prod(rates[: age + 1])
        lengths.append(asymptote - (asymptote - length) * np.exp(-k * into_quarter))
        length = asymptote - (asymptote - length) * np.exp(-k)
    return lengths


def test_what_is_told_is_fixed():
    observed, rule = case("wcpo-5")
    _, model = exported(observed, rule)
    assert model.mortality == pytest.approx(observed["told_natural_mortality"].values, rel=1e-6)
    assert model.maturity == pytest.approx(observed["told_maturity"].values, rel=1e-6)
    assert model.steepness[START] == pytest.approx(observed["told_steepness"].item())
    assert expit(model.reporting[:, START]) == pytest.approx(observed["told_reporting_rate"].values)
    assert model.steepness[PHASE] < 0 and (model.growth[:, PHASE] < 0).all() and (model.reporting[:, PHASE] < 0).all()


def test_other_values_can_be_fixed():
    _, model = exported(*case(mortality_per_year=0.9, steepness=0.7, reporting_rate=0.3))
    assert set(model.mortality) == {0.225} and model.steepness[START] == 0.7
    assert expit(model.reporting[:, START]) == pytest.approx(0.3)


@pytest.mark.parametrize("setting", ESTIMATED)
def test_each_setting_frees_its_own_parameters(setting):
    _, model = exported(*case(**{setting: "estimated"}))
    rows = (model.mortality_knots, model.growth, model.steepness[None], model.reporting)
    free = [name for name, one in zip(ESTIMATED, rows, strict=True) if (one[:, PHASE] > 0).any()]
    assert free == [setting]


@pytest.mark.parametrize(("name", "bends"), [("wcpo-3", False), ("wcpo-5", True)])
def test_the_curve_is_half_a_month_behind_the_told_lengths(name, bends):
    observed, rule = case(name)
    _, model = exported(observed, rule)
    assert lengths_at(model, 1 / 6) == pytest.approx(observed["told_mean_length"].values[:-1], rel=0.01)
    assert bool(len(model.k_ages)) == bends


def test_the_starting_stock_follows_the_catch():
    observed, rule = case()
    _, model = exported(observed, rule)
    _, tenfold = exported(observed.assign(catch=10 * observed["catch"]), rule)
    assert tenfold.log_recruits[:3] - model.log_recruits[:3] == pytest.approx(np.log(10), abs=1e-4)


def test_selectivity_starts_from_the_samples():
    observed, rule = case()
    _, model = exported(observed, rule)
    _, longer = exported(
        observed.assign(length_frequency=observed["length_frequency"].shift(length=5, fill_value=0)), rule
    )
    assert model.patterns[:, 0].tolist() == [1, 1, 42, 42]
    assert longer.selectivity[0][0, START] - model.selectivity[0][0, START] == pytest.approx(10)
    first_knot = 5
    assert (model.selectivity[2][first_knot, START], longer.selectivity[2][first_knot, START]) == (46, 56)


@pytest.mark.parametrize("growth", ["truth", "estimated"])
def test_a_gear_for_large_fish_can_take_a_recruit(growth):
    observed, rule = case(edit=large_fish_only, growth=growth)
    first, second = exported(observed, rule)[1].selectivity[-1][5:7, START]
    mean, sd = float(observed["told_mean_length"][0]), float(observed["told_length_sd"][0])
    assert ndtr((first - mean - 6) / sd) < 1 and second > 100  # recruits grow 6 cm before they are caught


def test_a_fleet_without_samples_has_nothing_estimated():
    _, model = exported(*AWKWARD["idle fishery"]())
    assert [(rows[:, PHASE] > 0).any() for rows in model.selectivity] == [False, True, True, True]


def test_zones_that_touch_are_linked_and_their_indices_share_a_catchability():
    observed, rule = case("wcpo-5")
    _, model = exported(observed, rule)
    assert {(origin, to) for origin, to in model.links[:, 2:4] - 1} == set(
        map(tuple, np.argwhere(observed.zones_touch.values))
    )
    assert model.catchability[:, 1:3].tolist() == [[1, 0]] + [[2, 10]] * 6
    _, basic = exported(observed, rule.model_copy(update={"layout": "basic"}))
    assert len(basic.links) == 7 * 6 and (basic.catchability[:, 1] == 1).all()
