import numpy as np
import pytest

from schoolsim.models.cohorts.kernel import advance, scale_to_catch

RULES = ["full", "partial", "none"]
AREAS = np.arange(3)


def life_of(simulator, mixing):
    return simulator({"stocks.bigeye.movement.mixing": mixing}).model(1).stocks[0].life


@pytest.mark.parametrize("mixing", RULES)
def test_every_fish_survives_dies_or_is_caught(simulator, mixing):
    state = simulator({"stocks.bigeye.movement.mixing": mixing}, noisy=True).run(1)
    life, records = state.model.stocks[0].life, state.records(0)
    years = np.resize(life.season_years, state.seasons)
    dead = years * (records.average_numbers.sum(axis=-1) @ life.mortality_per_year)
    left = records.numbers.sum(axis=(1, 2)) - dead - state.catch_at_age(0).sum(axis=(1, 2))
    recruits = records.numbers[:, 0].sum(axis=-1) * (np.arange(state.seasons) % 3 == 0)
    np.testing.assert_allclose(records.numbers.sum(axis=(1, 2))[1:], left[:-1] + recruits[1:], rtol=1e-12)


@pytest.mark.parametrize("mixing", RULES)
def test_with_equal_f_each_rule_gives_the_totals_of_a_model_without_areas(simulator, mixing):
    life, random = life_of(simulator, mixing), np.random.default_rng(1)
    numbers, spawners = random.uniform(1e5, 1e7, (8, 3)), 3e5
    plain, plain_spawners = numbers.sum(axis=1), spawners
    for f in random.uniform(0, 0.6, (20, 8)):
        fishing = np.repeat(np.outer(life.season_years, f)[:, None], 3, axis=1)
        _, average, numbers, spawners = advance(life, numbers, spawners, 1.0, np.nan, 0, fishing, AREAS)
        recruits = life.ceiling_fish * plain_spawners / (life.half_saturation_tonnes + plain_spawners)
        plain = np.array([recruits, *plain[:-2], plain[-2:].sum()])
        plain_spawners, z = plain @ (life.weight_kg * life.maturity) / 1000, f + life.mortality_per_year
        np.testing.assert_allclose(np.einsum("sfa,saf->a", fishing, average), plain * f / z * -np.expm1(-z), rtol=1e-12)
        plain = plain * np.exp(-z)
        np.testing.assert_allclose(numbers.sum(axis=1), plain, rtol=1e-12)


def test_under_full_mixing_no_area_is_depleted(simulator):
    life, fishing = life_of(simulator, "full"), np.zeros((1, 3, 8))
    fishing[:, 0] = 2.0
    survivors = advance(life, np.ones((8, 3)), 0.0, 1.0, np.nan, 1, fishing, AREAS)[2]
    assert survivors[4] == pytest.approx(3 * np.array([0.36, 0.49, 0.15]) * np.exp(-0.2 - 0.36 * 2))


def test_a_catch_is_taken_if_it_can_be(simulator):
    life, numbers, fishing = life_of(simulator, "partial"), np.full((8, 3), 1e6), np.full((3, 3, 8), 0.05)
    situation, tonnes = (life, numbers, 3e5, 1.0, np.nan), np.array([0, 5e4, 1e9])
    scale = scale_to_catch(*situation, fishing, AREAS, AREAS, tonnes)
    scaled = fishing * scale[:, None]
    taken = np.einsum("sfa,saf,a->f", scaled, advance(*situation, 0, scaled, AREAS)[1], life.weight_kg / 1000)
    assert taken[:2] == pytest.approx(tonnes[:2])
    assert scaled[:, 2, 0].sum() == pytest.approx(5)
