"""The compiled model against its plain version, and against data of its own equations."""

from dataclasses import replace

import numpy as np
import pytest

from schoolsim.assessment.integrated import methods  # noqa: F401  (it sets JAX up)
from schoolsim.assessment.integrated.data import Biology, Data, Index, Otoliths, Samples, Tags
from schoolsim.assessment.integrated.fit import fit_integrated
from schoolsim.assessment.integrated.inputs import Room, inputs_of
from schoolsim.assessment.integrated.objective import Objective
from schoolsim.assessment.integrated.parameters import prior_of
from schoolsim.assessment.integrated.settings import IntegratedSettings
from schoolsim.assessment.integrated.status import status_of
from tests.assessment.integrated.plain import Plain

SETTINGS = IntegratedSettings(start="fished", knots=4, tag_quarters=6, selectivity={"other hooks": "hooks"})
ESTIMATED = ("mortality", "mortality_by_age", "growth", "steepness", "reporting_rate")
QUARTERS, EDGES = 48, np.arange(0.0, 161, 4)


@pytest.fixture(scope="module")
def data():
    """Of every kind, and made up."""
    random, months = np.random.default_rng(1), 3.0 + 3 * np.arange(12)
    length_cm = 25 + 110 * (1 - np.exp(-0.04 * (months - 3)))
    index = np.where(random.random((3, QUARTERS)) < 0.9, random.lognormal(0, 0.2, (3, QUARTERS)), np.nan)
    released = np.outer([300.0, 200, 400, 100], (EDGES[1:] > 30) & (EDGES[1:] < 70))
    when = (
        np.array([8, 20, 21, 44]),
        np.array([0, 1, 0, 1]),
        released,
        np.array([0, 1, 2, 0]) / 3,
        np.array([1, 2, 2, 1]),
    )
    return Data(
        first_year=1990,
        edges_cm=EDGES,
        links=~np.eye(2, dtype=bool),
        biology=Biology(
            months, np.full(12, 0.25), length_cm, 3 + 0.05 * length_cm, np.linspace(0, 1, 12), 2e-5, 3.0, 0.7
        ),
        fisheries=["hooks", "nets", "other hooks"],
        zone=np.array([0, 0, 1]),
        flat_topped=np.array([True, False, True]),
        catch=random.uniform(0.5, 1, (QUARTERS, 3)) * [9e3, 300, 200] * np.linspace(0.3, 1, QUARTERS)[:, None],
        in_fish=np.array([True, False, False]),
        indices=[
            Index("a", 0, index[0], 0.2, 0),
            Index("b", 2, index[1], 0.3, 0),
            Index("c", 1, index[2], 0.2, 1, True),
        ],
        samples=[
            Samples("length", EDGES[::2], random.poisson(np.sin(np.linspace(0, 3, 20)) * 5, (QUARTERS, 3, 20)) * 1.0)
        ],
        tags=Tags._make([*when, random.poisson(5, (4, 6, 3)) * 1.0, np.broadcast_to([0.5, 0.8, 0.3], (4, 6, 3))]),
        otoliths=Otoliths(*random.integers([0, 0, 12, 2], [QUARTERS, 3, 24, 7], (20, 4)).T, 0.1),
        estimated=ESTIMATED,
    )


def model_of(data, room=None):
    inputs = inputs_of(data, SETTINGS, (room or Room()).holding(data))
    prior = prior_of(data, inputs, SETTINGS)
    return Objective(inputs, prior), inputs, prior


def somewhere(prior, seed, recruits=0.0):
    given = prior.middle.filled(
        prior.middle.flat() + np.random.default_rng(seed).normal(0, 0.2 * prior.sd.flat().clip(0, 1))
    )
    return given._replace(unfished_recruits=prior.middle.unfished_recruits + recruits)


@pytest.mark.parametrize("early", ["raised", "face_value", "fitted"])
@pytest.mark.parametrize(("recruits", "estimated"), [(0.0, ESTIMATED), (-2.1, ())], ids=["lightly fished", "exhausted"])
def test_the_plain_loops_give_the_same_stock_and_likelihoods(data, recruits, estimated, early):
    objective, inputs, prior = model_of(data := replace(data, estimated=estimated, early_returns=early))
    given = somewhere(prior, 2, recruits)
    plain, (expected, terms) = Plain(data, given, inputs.gears), objective.expected(given.flat())
    assert (expected.harvest.max() > 0.7) == (recruits < 0)
    np.testing.assert_allclose(objective.stocks(given.flat()).numbers, plain.fish, rtol=1e-8)
    assert {name: terms[name] for name in plain.terms()} == pytest.approx(plain.terms(), rel=1e-7)


def test_the_gradient_is_that_of_finite_differences(data):
    objective, _, prior = model_of(data)
    values, steps = somewhere(prior, 3, -1.5).flat(), 1e-5 * np.eye(len(prior.sd.flat()))[prior.sd.flat() > 0]
    slopes = [(objective(values + step).total - objective(values - step).total) / 2e-5 for step in steps]
    assert objective(values).gradient[prior.sd.flat() > 0] == pytest.approx(slopes, rel=1e-4, abs=1e-4)


def test_the_twin_has_the_same_luck_about_the_curve(data):
    """Where the catch is as nothing it is the stock itself, and with a steepness of 1 it has the stock's recruits."""
    objective, _, prior = model_of(data)
    stocks = objective.stocks(somewhere(prior, 5, 30.0)._replace(first_fishing=-50.0).flat())
    np.testing.assert_allclose(stocks.unfished_numbers, stocks.numbers, rtol=1e-9)
    objective, _, prior = model_of(data)
    steep, usual = (objective.stocks(somewhere(prior, 5, -1.0)._replace(steepness=one).flat()) for one in (30.0, 0.0))
    np.testing.assert_allclose(steep.unfished_numbers[..., 0], steep.numbers[..., 0], rtol=1e-9)
    assert (usual.unfished_numbers[..., 0] > usual.numbers[..., 0]).all()


def test_the_catch_of_msy_holds_the_plain_stock_at_sb_msy(data):
    """In one zone, with one gear and no deviations."""
    only = np.array([0, 0, 1.0])
    steady = replace(data, estimated=(), zone=np.zeros(3, int), catch=np.tile(100 * only, (QUARTERS, 1)))
    objective, inputs, prior = model_of(steady)
    given = prior.middle._replace(movement=np.full((2, 2), -50.0), recruit_shares=np.tile([0, -50.0], (4, 1)))
    status = status_of(objective.stocks(given.flat()), inputs)
    long = given._replace(recruits=np.zeros(600), zone_deviations=np.zeros((150, 2)))

    def spawners(share):
        catch = np.tile(share * status["msy"] / 4 * only, (600, 1))
        return (
            Plain(replace(steady, catch=catch), long, inputs.gears, on_curve=True).fish[-1].sum(axis=0)
            @ objective.stocks(given.flat()).life.mature_tonnes
        )

    assert 1 < spawners(0.99) / status["sb_msy"] < 1.3
    assert spawners(1.03) < 0.2 * status["sb_msy"]


def test_from_data_of_its_own_equations_with_no_noise_it_recovers_its_parameters(data):
    """The data are so many that the priors count for little."""
    data = replace(
        data,
        otoliths=None,
        tags=data.tags._replace(released=1000 * data.tags.released, returns=1000 * data.tags.returns),
    )
    _, inputs, prior = model_of(data)
    true = somewhere(prior, 4, -1.0)
    plain = Plain(data, true, inputs.gears)
    returns = np.where(np.arange(6)[:, None] < data.tags.mixing[:, None, None], data.tags.returns, plain.returns())
    exact = replace(
        data,
        indices=[one._replace(values=3 * plain.index(one), sd=0.002) for one in data.indices],
        samples=[data.samples[0]._replace(fish=1e5 * plain.shares(data.samples[0]))],
        tags=data.tags._replace(returns=returns),
    )
    fit, _ = fit_integrated(exact, SETTINGS.model_copy(update={"knots": 8}))
    assert fit.converged, fit.reason
    found = {name: np.array(values) for name, values in fit.details["values"].items()}
    assert fit.estimates.zone_spawning_biomass.values == pytest.approx(plain.fish @ plain.mature, rel=0.02)
    assert fit.estimates.natural_mortality.values == pytest.approx(plain.m[1:], rel=0.02)
    assert fit.estimates.recruitment.values[:-2] == pytest.approx(plain.fish[:-2, :, 1].sum(axis=1), rel=0.03)
    for name in ("growth", "reporting", "movement"):
        assert found[name] == pytest.approx(getattr(true, name), abs=0.03), name
    assert found["logistic"][0] == pytest.approx(true.logistic[0], abs=0.01)
