import numpy as np
import pytest

import schoolsim
from schoolsim.datasets.steps import in_age_steps
from schoolsim.programs.registry import PROGRAMS
from schoolsim.scenario.assessment import Assessment


@pytest.fixture(scope="module")
def observed():
    return schoolsim.observe(schoolsim.simulate(schoolsim.load_scenario("atlantic-bigeye", {"time.last_year": 1989})))


def numbers_of(text):
    return [line.partition("#")[0].split() for line in text.splitlines() if line.partition("#")[0].strip()]


def test_amounts_add_up_and_rates_count_by_the_seasons_length(observed):
    index = np.tile([[4.0], [8.0], [16.0]], (40, observed.sizes["zone"]))
    index[3] = np.nan
    catch = observed.catch.values.copy()
    catch[4, 0] = np.nan
    years = in_age_steps(
        observed.assign(index=observed["index"].copy(data=index), catch=observed.catch.copy(data=catch))
    )
    assert years.time.dt.year.values.tolist() == list(range(1950, 1990))
    assert years["index"].values[:2, 0] == pytest.approx([1 + 4 + 4, (4 + 4) / 0.75])
    assert np.argwhere(np.isnan(years.catch.values)).tolist() == [[1, 0]]
    for name in ("catch_numbers", "effort", "length_frequency"):
        np.testing.assert_allclose(years[name], observed[name].resample(time="YS").sum())


def test_mfcl_gets_one_recruitment_and_one_record_a_year(observed):
    rows = numbers_of(PROGRAMS["mfcl"].input_files(observed, Assessment())["sim.frq"])
    assert (rows[0][4], rows[0][7]) == ("1950", "1")
    records = np.array([row[:5] for row in rows[rows.index(["0", "-1"]) + 1 :]], float)
    assert (records[:, 1:3] == 1).all()
    assert records[records[:, 3] == 1, 4].sum() == pytest.approx(float(observed.catch[:, 0].sum()), rel=1e-6)


def test_ss3_gets_a_step_a_year_and_the_index_on_its_own_fleet(observed):
    files = PROGRAMS["ss3"].input_files(observed, Assessment())
    assert "quarter" not in files["control.ss"] + files["data.ss"] + files["forecast.ss"]
    assert len(files["years.csv"].splitlines()) == 1 + 40
    assert numbers_of(files["forecast.ss"])[3] == ["37", "39"]
    rows = [row for row in numbers_of(files["data.ss"]) if len(row) == 5]
    assert sum(float(row[3]) for row in rows if row[1] == "1") == pytest.approx(float(observed.catch.sum()), rel=1e-6)
    assert {int(row[2]) for row in rows if row[1] == "7"} == set(observed.zone_index_fishery.values) - {0}
