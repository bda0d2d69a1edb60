import numpy as np
import pytest

from schoolsim.models.schools.truth.pooling import pool_truth
from schoolsim.models.schools.truth.reference_points import equilibrium_model, recent_months
from tests.oceans import FLAT, model_of, open_grid, rough_model, scenario_of, simulator_of


def project(stock, multipliers, years=150):
    """Yield, biomass and spawning biomass after a long run of the same model, month by month."""
    fishing = multipliers[:, None, None] * stock.fishing
    total, numbers = stock.natural + fishing, np.full(fishing.shape, 1e5)
    for _ in range(12 * years):
        numbers[..., 1:] = (numbers * np.exp(-total))[..., :-1]
        spawners = (numbers * stock.mature_weight_kg)[..., 1:].sum(axis=(1, 2)) / 1000
        numbers[..., 0] = (stock.ceiling_fish * spawners / (stock.half_saturation_tonnes + spawners) / 2)[:, None]
    catch = numbers * fishing / total * (1 - np.exp(-total))
    return (
        12 * (catch * stock.weight_kg).sum(axis=(1, 2)) / 1000,
        (numbers * stock.weight_kg).sum(axis=(1, 2)) / 1000,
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


def test_one_cell_fished_at_msy_settles_at_the_reference_points():
    def truth_at(catchability):
        steady = {"recruitment__sd": 0, "mortality": {"kind": "constant", "per_year": 1.2}}
        scenario = scenario_of(
            "wcpo-1", 80, fisheries__LL={"selectivity": FLAT, "catchability": catchability}, **steady
        )
        return simulator_of(model_of(scenario, open_grid(1, 1))).truth(1)

    truth = truth_at(0.02 * float(truth_at(0.02).msy_multiplier))
    assert (float(truth.recruitment_ceiling), float(truth.recruitment_half_saturation)) == pytest.approx(
        (550_000, 2300), rel=1e-3
    )
    assert float(truth.catch[-4:].sum()) == pytest.approx(float(truth.msy), rel=1e-3)
    for name in ("b_over_b_msy", "sb_over_sb_msy", "f_over_f_msy"):
        assert float(truth[name][-1]) == pytest.approx(1, rel=1e-3)
    assert float(truth.q2) == pytest.approx(float(truth.biomass[-1, 0] / truth.unfished_biomass[-1, 0]), rel=1e-3)
    assert float(truth.q1) == pytest.approx(float(truth.biomass[-3:].sum() / truth.biomass[:3].sum()))


def test_with_no_fishing_msy_is_unknown():
    truth = simulator_of(rough_model(fishing__effort_multiplier=0)).truth(1)
    assert np.isnan([truth.msy, truth.b_msy, truth.f_msy]).all()
    assert float(truth.q2) == pytest.approx(1)


def test_recent_means_the_36_months_before_the_last_year():
    assert [recent_months(months) for months in (444, 24, 12)] == [slice(396, 432), slice(0, 12), slice(0, 12)]
