import csv
import io
import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import schoolsim
from schoolsim.exports.tables import csv_files, csv_text
from tests.oceans import scenario_of


def test_tables_hold_the_observed_data_and_no_formula():
    seine = scenario_of().fisheries["PS"].model_dump()
    scenario = scenario_of(
        time__first_year=1990,
        time__last_year=1991,
        errors__missing_effort=0.5,
        fisheries={"PS": False, "=SUM(A1), big": seine},
    )
    observed = schoolsim.observe(schoolsim.simulate(scenario))
    tables = {name: pd.read_csv(io.StringIO(text)) for name, text in csv_files(observed).items()}
    assert tables["fisheries.csv"].fishery.tolist() == ["LL", "'=SUM(A1), big"]
    catch = tables["catch.csv"]
    assert catch.query("year == 1991 and quarter == 2 and fishery == 'LL'").catch.item() == pytest.approx(
        observed.catch.values[5, 0]
    )
    assert catch.effort.isna().sum() == observed.effort.isnull().sum() > 0
    for name in ("length_frequency", "weight_frequency", "tag_releases", "tag_recaptures"):
        assert tables[f"{name}.csv"]["count"].sum() == observed[name].sum() > 0
    lengths = tables["length_frequency.csv"].query("fishery == 'LL' and length == 121")
    assert lengths["count"].sum() == observed.length_frequency.sel(fishery="LL", length=121).sum()


@given(st.lists(st.text("=+-@,;\t\r\n\"' a1é#"), min_size=1, max_size=4), st.floats(-1e9, 1e9))
def test_any_text_stays_in_its_cell_and_starts_no_formula(names, number):
    text = csv_text(pd.DataFrame({"name": names, "value": number, "mixed": [-1, *names[1:]]}))
    _, *rows = csv.reader(io.StringIO(text, newline=""))
    assert rows[0][2] == "-1"
    for name, (cell, value, _) in zip(names, rows, strict=True):
        assert re.sub("['\r\n]", "", cell) == re.sub("['\r\n]", "", name)
        assert not any(part.startswith(tuple("=+-@")) for part in re.split("[;\t\n]", cell.lstrip(" ")))
        assert float(value) == pytest.approx(number)
