import numpy as np
import pytest
from numpy.testing import assert_allclose

from schoolsim.models.schools.kernel.run_in import own_run_in, run_in
from schoolsim.models.schools.simulator import Simulator
from tests.oceans import rough_model, simulator_of
from tests.reference import Reference


@pytest.fixture(scope="module")
def model():
    return rough_model(years=1, mortality__kind="cubic", growth__male__last_length_cm=140.0)


@pytest.fixture(scope="module")
def truth(model):
    return Simulator(model, run_in(model)).truth(1)


def test_quarters_zones_and_classes_hold_the_references_fish(model, truth):
    reference, life, grid = Reference(model, own_run_in(model, run_in(model), 1), 1), model.life, model.inputs.grid
    catch = sum(reference.step().catch_at_length for _ in range(3))
    assert_allclose(truth.catch[0], catch @ (1.7593e-8 * life.length_cm**3))
    assert_allclose(truth.catch_numbers[0], catch.sum(axis=1))

    reference.exploit = lambda: (0, 0, 0)  # leaves the schools as they are at the start of the second quarter
    reference.step()
    numbers, tonnes = np.zeros((2, 20)), np.zeros((2, 3))
    for school in reference.schools:
        zone, age = grid.zone[reference.cell(school.lat, school.lon)], school.age - 1
        numbers[zone, min(age // 3, 19)] += school.numbers.sum()
        kg = life.weight_kg[:, age]
        tonnes[zone] += (
            np.array([school.numbers @ kg, school.numbers @ life.mature_weight_kg[:, age], school.unfished @ kg]) / 1000
        )
    assert_allclose(truth.numbers[1, :, :19], numbers[:, :19])
    assert_allclose(truth.recruitment[1], numbers[:, 0])
    pooled = truth[["biomass", "spawning_biomass", "unfished_biomass"]].isel(time=1).to_dataarray().T
    assert_allclose(pooled, tonnes, rtol=2e-3)  # the reference has just dropped its oldest age


def test_effort_is_summed_over_cells_and_months(model, truth):
    effort = model.inputs.effort
    assert truth.effort[2, 1] == pytest.approx(effort.amount[(effort.month // 3 == 2) & (effort.fishery == 1)].sum())


def test_labels(truth):
    assert truth.time.dt.strftime("%Y-%m-%d").values.tolist() == [
        "1962-01-01",
        "1962-04-01",
        "1962-07-01",
        "1962-10-01",
    ]
    assert truth.age_months.values[[0, 1, -1]].tolist() == [2, 5, 59]
    assert all("units" in variable.attrs for variable in truth.data_vars.values())


def test_movement_is_a_share_and_nil_for_still_schools(truth):
    assert_allclose(truth.movement[:-1].sum("to_zone"), 1)
    assert 0 < truth.movement[0, 0, 1] < 0.5
    assert truth.movement[-1].isnull().all()
    still = simulator_of(rough_model(years=1, movement__top_speed_km_per_day=0)).truth(1)
    assert (still.movement[:-1] == np.eye(2)).all()


def test_movement_carries_a_cohort_from_zone_to_zone():
    """With one M for all and no fishing, the fish that are past the first class were all there a quarter before."""
    level = {"mortality": {"kind": "constant", "per_year": 3.0}, "fishing__effort_multiplier": 0}
    truth = simulator_of(rough_model(years=1, **level)).truth(1)
    arriving = truth.numbers[0].sum("age").values @ truth.movement[0].values * np.exp(-0.75)
    assert_allclose(truth.numbers[1, :, 1:].sum("age"), arriving, rtol=1e-6)
