"""Tables as JABBA, spict and index standardisations leave them."""

import pytest

from schoolsim.assessment.biomass.tables import read_data
from schoolsim.errors import InputError
from tests.builders import write

YEARS = range(1990, 2000)
CATCH, CPUE = [100.0 + 7 * n for n in range(10)], [9.5 - 0.6 * n for n in range(10)]
SPREAD = [0.2 + 0.01 * n for n in range(10)]


def table(path, **columns):
    return write(path, ",".join(columns), *(",".join(map(str, row)) for row in zip(*columns.values(), strict=True)))


def check(data):
    assert (data.years.tolist(), data.catch.tolist()) == (list(YEARS), pytest.approx(CATCH))
    assert [index.tolist() for index in data.indices.values()] == [pytest.approx(CPUE)]


@pytest.mark.parametrize(
    "name",
    [
        "cpue_stderr",
        "cpue_var",
        "CPUEse",
        "logSE_cpue",
        "index_stdev",
        "cpue_n",
        "cpue_lower",
        "cpue_upper",
        "survey_month",
    ],
)
def test_a_column_that_describes_an_index_is_not_fitted(tmp_path, name):
    data = read_data([table(tmp_path / "t.csv", year=YEARS, catch=CATCH, cpue=CPUE, **{name: SPREAD})])
    check(data)
    assert f"Columns not used: {name.lower()}." in data.notes


@pytest.mark.parametrize("values", [[0.2] * 10, [6, 7] * 5, [year + 0.5 for year in YEARS]])
def test_it_is_known_by_its_values_when_its_name_does_not_tell(tmp_path, values):
    check(read_data([table(tmp_path / "t.csv", year=YEARS, catch=CATCH, cpue=CPUE, survey_b=values)]))


def test_jabbas_three_files(tmp_path):
    catch = table(tmp_path / "catch.csv", Year=YEARS, Spain=[40] * 10, Japan=[one - 40 for one in CATCH])
    cpue = table(tmp_path / "fleets.csv", Year=YEARS, Japan=CPUE)
    data = read_data([catch, cpue, table(tmp_path / "seSWO.csv", Year=YEARS, Japan=SPREAD)])
    check(data)
    assert "seSWO.csv is not used, as its name says that it holds errors." in data.notes
    with pytest.raises(InputError, match="two files have an index japan"):
        read_data([catch, cpue, table(tmp_path / "other.csv", Year=YEARS, Japan=SPREAD)])


def test_spicts_layouts(tmp_path):
    mid_year = [year + 0.5 for year in YEARS]
    check(read_data([table(tmp_path / "t.csv", time=YEARS, catch=CATCH, cpue=CPUE)]))
    check(read_data([table(tmp_path / "t.csv", timeC=YEARS, obsC=CATCH, timeI=mid_year, obsI=CPUE)]))
    starts, halves = [*YEARS, *mid_year, *mid_year], [one / 2 for one in CATCH]
    long = {"time_start": starts, "time_end": starts, "fleet": [1] * 20 + [2] * 10, "obs": halves * 2 + CPUE}
    check(read_data([table(tmp_path / "t.csv", **long)]))
