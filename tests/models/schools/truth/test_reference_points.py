import numpy as np
import pytest

import schoolsim
from schoolsim.models.schools.truth.pooling import pool_truth
from schoolsim.models.schools.truth.reference_points import equilibrium_model, recent_months
from tests.oceans import FLAT, model_of, open_grid, rough_model, scenario_of, simulator_of


def project(stock, multipliers, years=150):
    """Yield, biomass and spawning biomass after a long run of the same model, month by month."""
    life, fishing = stock.life, multipliers[:, None, None, None] * stock.fishing
    total = life.mortality_per_month[:, None] + fishing
    survival = (life.length_given_age * np.exp(-total)).sum(axis=-1)
    numbers = np.full(survival.shape, 1e5)
    for _ in range(12 * years):
        numbers[..., 1:] = (numbers * survival)[..., :-1]
        spawners = (numbers * life.mature_weight_kg)[..., 1:].sum(axis=(1, 2)) / 1000
        numbers[..., 0] = (stock.ceiling_fish * spawners / (stock.half_saturation_tonnes + spawners) / 2)[:, None]
    catch = numbers[..., None] * life.length_given_age * fishing / total * (1 - np.exp(-total))
    return (
        12 * catch.sum(axis=(1, 2)) @ life.weight_at_length_kg / 1000,
        (numbers * life.weight_kg).sum(axis=(1, 2)) / 1000,
        spawners,
    )


@pytest.mark.parametrize("overrides", [{}, {"mortality__kind": "cubic", "recruitment__half_saturation_tonnes": 100}])
def test_msy_is_the_best_long_projection(overrides):
    state = simulator_of(rough_model(years=12, **overrides)).run(1)
    truth, multipliers = pool_truth(state), np.geomspace(0.3, 30, 300)
    yields, biomass, spawners = project(equilibrium_model(state), multipliers)
    best = yields.argmax()
    assert 0 < best < 299
    assert float(truth.msy) == pytest.approx(yields[best], rel=0.001)
    assert [float(truth[name]) for name in ("b_msy", "sb_msy", "msy_multiplier")] == pytest.approx(
        [biomass[best], spawners[best], multipliers[best]], rel=0.01
    )
    assert float(truth.f_msy) == pytest.approx(yields[best] / biomass[best], rel=0.01)
    assert float(truth.yield_curve.idxmax()) == 1


GEARS = {
    "flat": {"LL": {"selectivity": FLAT}, "PS": False},
    "logistic": {"LL": {"selectivity": "longline"}, "PS": False},
    "dome": {"LL": False, "PS": {"selectivity": "associated_west"}},
    "mix": {"LL": {"selectivity": "longline"}},
}


def one_cell(gears, multiplier, years=80, **overrides):
    scenario = scenario_of(
        "wcpo-2",
        years,
        fisheries=GEARS[gears],
        recruitment__sd=0,
        fishing__effort_multiplier=0.1 * multiplier,
        **overrides,
    )
    return simulator_of(model_of(scenario, open_grid(1, 1))).truth(1)


@pytest.mark.parametrize("gears", GEARS)
def test_one_cell_fished_at_msy_settles_at_the_reference_points_and_no_effort_yields_more(gears):
    light = one_cell(gears, 1)
    truth = one_cell(gears, float(light.msy_multiplier))
    assert (float(truth.recruitment_ceiling), float(truth.recruitment_half_saturation)) == pytest.approx(
        (550_000, 2300), rel=1e-3
    )
    best = float(truth.catch[-4:].sum())
    assert [float(light.msy), float(truth.msy)] == pytest.approx([best, best], rel=1e-3)
    for name in ("b_over_b_msy", "sb_over_sb_msy", "f_over_f_msy"):
        assert float(truth[name][-1]) == pytest.approx(1, rel=1e-3)
    assert [float(truth.sb_recent_over_sb_msy), float(truth.f_recent_over_f_msy)] == pytest.approx([1, 1], rel=1e-3)
    assert float(truth.q2) == pytest.approx(float(truth.biomass[-1, 0] / truth.unfished_biomass[-1, 0]), rel=1e-3)
    assert float(truth.q1) == pytest.approx(float(truth.biomass[-3:].sum() / truth.biomass[:3].sum()))
    for share in (0.5, 0.95, 1.05, 2):
        assert float(one_cell(gears, share * float(light.msy_multiplier)).catch[-4:].sum()) < best


def test_with_no_fishing_msy_is_unknown():
    truth = simulator_of(rough_model(fishing__effort_multiplier=0)).truth(1)
    assert np.isnan([truth.msy, truth.b_msy, truth.f_msy]).all()
    assert float(truth.q2) == pytest.approx(1)


def test_recent_means_the_36_months_before_the_last_year():
    assert [recent_months(months) for months in (444, 24, 12)] == [slice(396, 432), slice(0, 12), slice(0, 12)]


def test_in_one_cell_projection_finds_the_equilibrium_models_reference_points():
    pool, projected = (
        one_cell("mix", 1, 8, reference_points__method=method) for method in ("equilibrium", "projection")
    )
    assert float(projected.msy) == pytest.approx(float(pool.msy), rel=1e-3)
    for name in ("b_msy", "sb_msy", "f_msy", "msy_multiplier"):
        assert float(projected[name]) == pytest.approx(float(pool[name]), rel=0.02)
    assert projected.yield_curve.values[:21] == pytest.approx(pool.yield_curve.values[:21], abs=0.03 * float(pool.msy))
    assert "effort" in projected.msy_multiplier.long_name


def test_projection_finds_the_best_effort_where_half_the_ocean_is_unfished():
    def truth(years, multiplier, method):
        scenario = scenario_of(
            "wcpo-1", years, recruitment__sd=0, fishing__effort_multiplier=multiplier, reference_points__method=method
        )
        return simulator_of(model_of(scenario, open_grid(2, 6), effort=np.tile([1, 1, 1, 0, 0, 0], 2)[:, None])).truth(
            1
        )

    stated = truth(6, 1, "projection")
    yields = [
        4 * float(truth(120, share * float(stated.msy_multiplier), "equilibrium").catch[240:].mean())
        for share in (0.5, 1, 2)
    ]
    assert yields[1] == pytest.approx(float(stated.msy), rel=0.02)
    assert yields[1] == max(yields)


def test_ages_that_hold_no_fish_do_not_dilute_fishing_mortality():
    """With one recruitment a year, three quarters of the monthly ages are empty at any time."""
    settings = {"time.first_year": 1988, "tagging.releases": 0, "recruitment.curve": "stock"}
    once, nearly = (
        schoolsim.simulate(
            schoolsim.load_scenario("wcpo-2", settings | {"recruitment.quarter_shares": [1.0, *[few] * 3]})
        )
        for few in (0.0, 0.001)
    )
    assert float(once.msy_multiplier) == pytest.approx(float(nearly.msy_multiplier), rel=0.1)
    assert np.isnan(once.fishing_mortality[-4:, 5]).sum() == 2  # three months of recruits lie in two classes
    last_year = [one.fishing_mortality[-4:].mean("time").values[2:12].mean() for one in (once, nearly)]
    assert last_year[0] == pytest.approx(last_year[1], rel=0.15)
