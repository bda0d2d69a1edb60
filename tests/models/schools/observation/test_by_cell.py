import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import schoolsim
from schoolsim.arrays import total_by
from schoolsim.programs.csv import csv_files
from tests.oceans import FLAT, model_of, open_grid, realised, scenario_of

ERRORS = {"errors": {"catch_sd": 0.2, "effort_sd": 0.1, "missing_samples": 0.1}}
ALL_ON = {"sampling": {"by_cell": True, "otoliths": 300, "kin": 500}}


def assert_cells_add_up(observed):
    stratum = np.searchsorted(observed.time, observed.record_time, "right") - 1, observed.record_fishery.values - 1
    for name in ("catch", "catch_numbers", "effort"):
        assert_allclose(
            total_by(observed[f"record_{name}"].values, stratum, observed.catch.shape), observed[name], rtol=1e-9
        )
    places = *(one[observed.cell_sample_record - 1] for one in stratum), observed.cell_sample_bin.values - 1
    lengths = observed.length_frequency
    assert_array_equal(total_by(observed.cell_sample_count.values, places, lengths.shape), lengths)
    assert (observed.record_catch[observed.cell_sample_record - 1] > 0).all()


def test_cells_add_up_to_zones_and_no_option_changes_the_stock_or_the_other_data(truth):
    scenario = scenario_of("wcpo-5", time__first_year=1988, time__last_year=1995, **ALL_ON)
    xr.testing.assert_equal(schoolsim.simulate(scenario)[list(truth)], truth)
    plain, observed = schoolsim.observe(truth, ERRORS), schoolsim.observe(truth, ERRORS | ALL_ON)
    xr.testing.assert_equal(observed[list(plain)].drop_dims("cell", errors="ignore"), plain)
    assert_cells_add_up(observed)
    assert_array_equal(observed.cell_zone[observed.record_cell - 1], observed.fishery_zone[observed.record_fishery - 1])


def test_cells_add_up_under_given_catches_and_sampling_by_school():
    by_catch = {"driven_by": "tonnes", "yearly_catch": [[1962, 300.0], [1963, 500.0]]}
    scenario = scenario_of(
        fisheries__PS=by_catch, sampling={"by_cell": True, "fish_per_school": 20}, tagging__releases=0
    )
    assert_cells_add_up(schoolsim.observe(schoolsim.simulate(scenario)))


def even_ocean(**settings):
    calm = {"recruitment__sd": 0.0, "movement__top_speed_km_per_day": 0.0, "sampling__by_cell": True}
    return scenario_of("wcpo-1", 12, fisheries__LL={"selectivity": FLAT, "catchability": 0.01}, **calm | settings)


def test_catches_have_the_variance_and_the_zeros_of_a_tweedie_distribution():
    model = model_of(even_ocean(sampling__cell_dispersion=1.0), open_grid(4, 25))
    catch = realised(model)[1].record_catch_numbers.values.reshape(-1, 300)
    assert (catch / catch.mean(axis=1, keepdims=True)).var() == pytest.approx(1, abs=0.05)
    assert (catch == 0).mean() == pytest.approx(np.exp(-2), abs=0.01)


@pytest.fixture(scope="module")
def contracting():
    """Habitat rises tenfold to the east, and the fleet gives up a column in the west each year."""
    scenario, grid = even_ocean(), open_grid(4, 14)
    fished = grid.column >= np.arange(144)[:, None] // 12
    model = model_of(scenario, grid, effort=fished[..., None])
    object.__setattr__(model.inputs, "habitat", 10 ** (grid.column / 13) / 4)
    return realised(model)


def log_error(index, truth):
    return float(np.log(np.ravel(index) / truth.true_index.values[:, 0]).std())


def test_the_standardised_index_follows_the_stock_when_the_fleet_contracts_to_the_best_cells(contracting):
    truth, observed = contracting
    nominal, by_area, standardised = (
        log_error(observed[name], truth) for name in ("nominal_index", "index", "standardised_index")
    )
    assert min(nominal, by_area) > 0.2
    assert standardised < nominal / 4


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_mgcv_fits_the_table_unedited(contracting, tmp_path):
    truth, observed = contracting
    for name, text in csv_files(observed).items():
        (tmp_path / name).write_text(text)
    script = """
    cells <- read.csv("catch_by_cell.csv"); grid <- read.csv("prediction_grid.csv")
    fit <- mgcv::bam(catch_numbers ~ factor(time_step) + s(X, Y, k = 20) + offset(log_effort),
                     family = mgcv::Tweedie(1.5), data = subset(cells, in_index == 1))
    grid$index <- predict(fit, grid, type = "response") * grid$area_km2
    write.csv(aggregate(index ~ year + quarter + zone, grid, sum), row.names = FALSE)
    """
    (tmp_path / "index.R").write_text(script)
    printed = subprocess.run(["Rscript", "index.R"], cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    index = pd.read_csv(io.StringIO(printed)).sort_values(["year", "quarter"])["index"]
    assert log_error(index, truth) < log_error(observed.nominal_index, truth) / 4
