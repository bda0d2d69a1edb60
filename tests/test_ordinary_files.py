"""Kinds of file that must not be refused, or misread, by any reader."""

import bz2
import lzma

import numpy as np
import pytest
import xarray as xr

from schoolsim import InputError, load_scenario
from schoolsim.assessment.ages.lowestoft import read_data_files
from schoolsim.models.schools.inputs.environment.fields import read_field
from schoolsim.models.schools.inputs.environment.maps import read_deviations, read_habitat
from schoolsim.models.schools.inputs.environment.sst import read_sst
from schoolsim.models.schools.inputs.fishing.catches import with_catches
from schoolsim.models.schools.inputs.fishing.effort import load_effort
from schoolsim.models.schools.inputs.ready import NO_EFFORT
from schoolsim.models.schools.inputs.tags.table import read_tag_table
from schoolsim.models.schools.observation.given_index import read_given_index
from schoolsim.models.schools.observation.sample_sizes import read_sample_sizes
from schoolsim.tables.positions import latitudes, longitudes
from schoolsim.tables.read import read_table
from tests.oceans import open_grid

GRID, YEARS = open_grid(1, 1, lat_south=0.0, lon_west=150.0), range(2000, 2001)


def scenario(**settings):
    return load_scenario("wcpo-1", {"time.first_year": 2000, "time.last_year": 2000} | settings)


def catches(path):
    return with_catches(
        scenario(**{"inputs.catch": path, "fisheries.LL.driven_by": "fish"}), GRID, NO_EFFORT, np.ones(1)
    )


READERS = {
    "effort": (
        lambda path: load_effort(scenario(**{"inputs.effort": path}), GRID).effort.amount.sum(),
        "year,month,lat,lon,fishery,effort\n2000,2,2,152,LL,7",
        "1950,13,?,152,gone,many",
    ),
    "catch": (
        lambda path: catches(path)[1].amount.sum(),
        "year,month,lat,lon,fishery,catch\n2000,2,2,152,LL,7",
        "1950,2,2,152,gone,NA",
    ),
    "tags": (
        lambda path: read_tag_table(path, GRID, YEARS)[0].length_cm[0],
        "year,month,lat,lon,length\n2000,2,2,152,7",
        "2000,2,40,152,NA",
    ),
    "field": (lambda path: read_field(path, GRID, YEARS)[0].mean(), "lat,lon,value\n2,152,7", "40,152,land"),
    "habitat": (lambda path: 7 * read_habitat(path, GRID)[0], "lat,lon,habitat\n2,152,3", "40,152,NA"),
    "deviations": (
        lambda path: read_deviations(path, GRID, YEARS).mean(),
        "year,quarter,zone,multiplier\n" + "\n".join(f"2000,{quarter},1,7" for quarter in range(1, 5)),
        "2001,1,1,NA",
    ),
    "sample sizes": (
        lambda path: read_sample_sizes(path, scenario()).sum(),
        "year,quarter,fishery,size\n2000,1,LL,7",
        "1950,1,gone,NA",
    ),
    "index": (
        lambda path: np.nansum(read_given_index(path, YEARS, 1).of(1)),
        "year,quarter,index\n2000,1,7",
        "1950,1,0",
    ),
}


@pytest.fixture
def saved(tmp_path):
    def write(text, name="t.csv"):
        (tmp_path / name).write_text(text + "\n", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize("name", READERS)
def test_a_value_that_is_never_used_cannot_refuse_a_file(saved, name):
    read, text, unused = READERS[name]
    assert read(saved(f"{text}\n{unused}")) == pytest.approx(7)


def test_discards_are_not_checked_beside_a_total(saved):
    files = [
        saved(f"title\n1 {code}\n2001 2002\n1 2\n1\n{row}\n{row}", f"{code}.dat")
        for code, row in ((2, "1 1"), (22, "NA NA"), (25, "3 4"))
    ]
    assert read_data_files(files).catch_n.tolist() == [[3, 4], [3, 4]]


@pytest.mark.parametrize("name", ["effort", "catch", "tags", "field", "habitat"])
def test_rows_of_two_species_are_not_added_or_averaged(saved, name):
    read, text, _ = READERS[name]
    header, row = text.split("\n")
    assert read(saved(f"{header},species\n{row},YFT")) == pytest.approx(7)
    with pytest.raises(InputError, match="line 3: species 'BET' differs"):
        read(saved(f"{header},species\n{row},YFT\n{row},BET"))


@pytest.mark.parametrize(("column", "value"), [("unit", "kg"), ("NS", "S"), ("lat_min", "45")])
def test_a_unit_a_hemisphere_or_minutes_are_not_skipped(saved, column, value):
    read, text, _ = READERS["catch"]
    header, row = text.split("\n")
    with pytest.raises(InputError, match=column.lower()):
        read(saved(f"{header},{column}\n{row},{value}"))


@pytest.mark.parametrize("name", ["effort", "catch", "tags"])
def test_a_date_stands_for_the_year_and_the_month(saved, name):
    read, text, _ = READERS[name]
    assert read(saved(text.replace("year,month", "date").replace("2000,2", "17/02/2000"))) == pytest.approx(7)


def test_dates_that_may_name_whole_years_are_not_taken_for_months(saved):
    rows = [f"{year}-01-01,LL,12" for year in (1999, 2000, 2001)]
    with pytest.raises(InputError, match="quarters or years"):
        catches(saved("\n".join(["date,fishery,catch", *rows])))
    yearly = catches(saved("\n".join(["year,date,fishery,catch", *(f"{row[:4]},{row}" for row in rows)])))
    assert yearly[1].amount == pytest.approx(np.ones(12))


def test_a_few_catches_on_a_coast_are_moved_or_dropped_with_a_note(saved):
    text = "date,lat,lon,fishery,catch\n2000-02-01,2,152,LL,90\n2000-02-01,7,152,LL,8\n2000-03-01,40,152,LL,"
    _, quotas, notes = catches(saved(text + "2"))
    assert (quotas.month.tolist(), quotas.amount.tolist()) == ([1], [98])
    assert "nearest cell. They have up to 8.00%" in notes[0] and "dropped. They have up to 2.00%" in notes[1]
    with pytest.raises(InputError, match=r"line 4: .* over a tenth"):
        catches(saved(text + "20"))


@pytest.mark.parametrize(
    "position",
    ["0212.500S|15020.250E", "2°12'30''S|150° 20.25′ E", "S 2 12.5|150:20:15", "-2°12.5'|150d20.25E"],  # noqa: RUF001
)
def test_degrees_and_minutes(saved, position):
    table = read_table(saved(f"lat|lon\n{position}"), ("lat", "lon"))
    assert (latitudes(table, "lat")[0], longitudes(table, "lon")[0]) == pytest.approx((-2.208333, 150.3375))


def test_anomalies_are_known_by_their_values(tmp_path):
    axes = {"time": xr.date_range("2000-01", periods=12, freq="MS"), "lat": [2.5, 7.5], "lon": [152.5, 157.5]}
    xr.Dataset({"sst": (list(axes), np.linspace(-1.1, 1.1, 48).reshape(12, 2, 2))}, axes).to_netcdf(tmp_path / "s.nc")
    with pytest.raises(InputError, match="anomalies"):
        read_sst(tmp_path / "s.nc", GRID, YEARS)


@pytest.mark.parametrize(("ending", "pack"), [("bz2", bz2.compress), ("xz", lzma.compress)])
def test_a_packed_table_is_read_and_a_near_miss_is_named(tmp_path, ending, pack):
    (path := tmp_path / f"T.CSV.{ending}").write_bytes(pack(b"a,b\n1,2\n"))
    assert read_table(path, ("b",)).numbers("b").tolist() == [2]
    with pytest.raises(InputError, match=f"Did you mean T.CSV.{ending}"):
        read_table(tmp_path / "t.csv", ("b",))
