import io

import pandas as pd
import pytest

import schoolsim
from schoolsim.programs.csv import csv_files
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
