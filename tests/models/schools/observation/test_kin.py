import numpy as np
import pytest

from schoolsim.datasets.kin import Kinship
from schoolsim.models.schools.engine import ENGINE
from schoolsim.models.schools.prepared import prepare
from tests.oceans import mixed_ocean, model_of, open_grid, realised

EXACT_AGES = {"sampling__ageing_cv": 0.0}


def births_and_deaths(observed):
    caught = (observed.kin_time.values.astype("M8[M]") - observed.time.values[0].astype("M8[M]")).astype(int)
    return caught - (observed.kin_age_months.values - 2), caught


def counts(observed):
    """Parent-offspring pairs, and the shared parents of fish that were born in different months."""
    born, kind = births_and_deaths(observed)[0], observed.kin_pair_kind.values
    apart = born[observed.kin_pair_first - 1] != born[observed.kin_pair_second - 1]
    return (kind <= 2).sum(), (apart & (kind > 2)).sum() + (apart & (kind == Kinship.FULL_SIBLINGS)).sum()


def test_pairs_equal_the_textbook_expectation_in_a_mixed_ocean():
    """Equations 3.2 and 3.10 of Bravington et al. (2016), with spawning weight as reproductive output."""
    scenario, grid = mixed_ocean(10, sampling__kin=4000, **EXACT_AGES)
    prepared = prepare(scenario, model_of(scenario, grid).inputs)
    truth, watched = prepared.run(1)
    observed, numbers = prepared.observer.observe(truth, watched), watched.state.records.numbers
    weight, (born, caught) = prepared.simulator.model.life.mature_weight_kg, births_and_deaths(observed)
    output, cohort = (numbers * weight).sum(axis=2), np.bincount(born[born >= 0], minlength=120)
    sex, parents, siblings = observed.kin_sex.values - 1, 0.0, 0.0
    for month in range(120):
        alive = (born < month) & (caught >= month)
        parents += cohort[month] * (weight[sex[alive], month - born[alive]] / output[month, sex[alive]]).sum()
        for gap in range(1, min(120 - month, weight.shape[1])):
            both = (weight[:, :-gap] * weight[:, gap:] * numbers[month + gap, :, gap:]).sum(axis=1)
            siblings += cohort[month] * cohort[month + gap] * (both / output[month] / output[month + gap]).sum()
    assert parents > 500 and siblings > 3000
    found = counts(observed)
    assert found[0] == pytest.approx(parents, abs=3.5 * parents**0.5)
    assert found[1] == pytest.approx(siblings, abs=4 * siblings**0.5)  # families make the pairs overdispersed


def literal_pedigree(random, weight, recruits, death, caught_share, sampled, months):
    """Every fish has a name and two parents, lives or dies by chance, and is compared with every other."""
    fish, sample, name = np.zeros((0, 5), int), [], 0  # name, born, sex, father, mother
    for month in range(-weight.shape[1], months):
        fish = fish[month - fish[:, 1] < weight.shape[1]]
        new = np.column_stack([name + np.arange(recruits), np.full(recruits, month), np.arange(recruits) % 2])
        parents, name = np.full((recruits, 2), -1), name + recruits
        for sex in (0, 1) if month >= 0 else ():
            output = weight[sex, month - fish[:, 1]] * (fish[:, 2] == sex)
            parents[:, sex] = random.choice(fish[:, 0], recruits, p=output / output.sum())
        fish = np.vstack([fish, np.hstack([new, parents])])
        dies = random.random(len(fish)) < death[int(month >= 0)]
        if month >= 0:
            catch = fish[dies & (random.random(len(fish)) < caught_share)]
            sample.append(random.permutation(catch)[:sampled])
        fish = fish[~dies]
    own, born, _, *parents = np.vstack(sample).T
    shared = [(one[:, None] == one) & (one >= 0) & (born[:, None] < born) for one in parents]
    return sum((own[:, None] == one).sum() for one in parents), np.sum(shared)


def test_pairs_equal_those_of_a_literal_pedigree_of_a_few_thousand_fish():
    settings = {"recruitment": {"sd": 0.0, "ceiling_fish": 300.0, "half_saturation_tonnes": 0.0}}
    scenario, _ = mixed_ocean(
        5, sampling__kin=120, mortality={"kind": "constant", "per_year": 0.72}, **settings | EXACT_AGES
    )
    prepared = prepare(scenario, model_of(scenario, open_grid(1, 1, lat_south=0.0)).inputs)
    ours = np.array([counts(ENGINE.realise(prepared, number)[1]) for number in range(1, 81)])
    life, random = prepared.simulator.model.life, np.random.default_rng(1)
    assert 3000 < prepared.truth(1).numbers[-1].sum() < 5000
    death = 1 - np.exp([-0.06, -0.09])
    literal = np.array([literal_pedigree(random, life.mature_weight_kg, 300, death, 1 / 3, 10, 60) for _ in range(80)])
    error = np.hypot(ours.std(axis=0), literal.std(axis=0)) / 80**0.5
    assert (error < 0.04 * literal.mean(axis=0)).all()
    assert (abs(ours.mean(axis=0) - literal.mean(axis=0)) < 3 * error).all()


def test_kin_of_schools_that_stay_put_are_caught_in_one_cell():
    scenario, grid = mixed_ocean(6, sampling__kin=2000, movement__top_speed_km_per_day=0.0, **EXACT_AGES)
    observed = realised(model_of(scenario, grid))[1]
    first, second = observed.kin_pair_first.values - 1, observed.kin_pair_second.values - 1
    assert len(first) > 100 and (observed.kin_cell.values[first] == observed.kin_cell.values[second]).all()
    (born, caught), mothers = births_and_deaths(observed), observed.kin_pair_kind.values == Kinship.MOTHER_OFFSPRING
    first, second = first[mothers], second[mothers]
    assert (observed.kin_sex.values[first] == 2).all()
    assert (born[second] - born[first] >= 20).all() and (caught[first] >= born[second]).all()
