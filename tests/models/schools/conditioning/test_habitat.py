from dataclasses import replace

import numpy as np
import pytest

import schoolsim
from schoolsim.models.schools.conditioning.cohort_chain import CohortChain
from schoolsim.models.schools.conditioning.habitat import _Misfit
from schoolsim.models.schools.conditioning.trial import trial_simulator
from schoolsim.models.schools.inputs.load import load_inputs
from tests.builders import write
from tests.oceans import inputs_of, open_grid, scenario_of
from tests.programs.mfcl.made_up_run import write_run

GRID = open_grid(4, 10, zones=2)
HILL = 1.5 * np.sin(GRID.column / 9 * np.pi) + 0.3 * GRID.row


def run_on(log_habitat):
    scenario = scenario_of("wcpo-1", 30, recruitment__sd=0.0, time__run_in_years=5)
    inputs = replace(inputs_of(scenario, GRID, effort=1e-6), habitat=np.exp(log_habitat) / np.exp(log_habitat).mean())
    return trial_simulator(scenario, inputs).run(1)


@pytest.fixture(scope="module")
def run():
    return run_on(HILL)


def test_the_chain_expects_the_fish_where_the_schools_are(run):
    expected, found = CohortChain(run).follow(HILL)[0][1], run.records.cell_tonnes.mean(axis=0)
    assert np.corrcoef(expected, found)[0, 1] > 0.9


def test_the_gradient_of_the_misfit_is_that_of_finite_differences(run):
    random, in_zone = np.random.default_rng(1), np.eye(2)[GRID.zone]
    blend, pattern = random.dirichlet(np.full(6, 0.3), GRID.n_cells), random.uniform(0.5, 2, GRID.n_cells)
    pattern /= in_zone @ (pattern @ in_zone)
    shares = np.array([[0.3, 0.7], [0.4, 0.6]])
    misfit = _Misfit(CohortChain(run), blend, HILL, in_zone, shares, -np.log(shares), pattern, np.ones(GRID.n_cells))
    logs = random.normal(size=6)
    slopes = [(misfit(logs + step)[0] - misfit(logs - step)[0]) / 2e-6 for step in 1e-6 * np.eye(6)]
    assert misfit(logs)[1] == pytest.approx(slopes, rel=1e-4, abs=1e-8)


def test_the_schools_follow_the_users_map_and_a_pile_is_warned_of(tmp_path, shell):
    write_run(tmp_path)
    zones = write(tmp_path / "zones.csv", "zone,lat_south,lat_north,lon_west,lon_east", "1,-10,10,160,220")
    cells = [(lat + 2.5, lon + 2.5) for lat in range(-10, 10, 5) for lon in range(160, 220, 5)]

    def conditioned(density):
        table = write(tmp_path / "map.csv", "lat,lon,density", *(f"{y},{x},{density(y, x)}" for y, x in cells))
        done = shell("condition", "--fit", tmp_path, "--zones", zones, "--density", table, "-o", tmp_path / "new.toml")
        assert done.code == 0, done.err
        return schoolsim.load_scenario(tmp_path / "new.toml", {"seed": 4}), done.out + done.err

    scenario, said = conditioned(lambda _, lon: lon - 150)
    lon, tonnes = load_inputs(scenario).grid.lon, schoolsim.simulate(scenario).cell_biomass.values
    assert tonnes[lon > 190].sum() / tonnes[lon < 190].sum() == pytest.approx(55 / 25, rel=0.2)
    assert "pile up" not in said and "Would it pass for real?" in (tmp_path / "new.html").read_text()
    assert "Fish pile up" in conditioned(lambda lat, lon: 1 + 1000 * (lat > 0 and lon > 210))[1]
