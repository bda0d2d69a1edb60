import io
from itertools import combinations

import pandas as pd
import pytest

from schoolsim.programs.csv import csv_files
from tests.oceans import mixed_ocean, model_of, realised


def test_the_tables_hold_the_data_and_the_comparisons_equal_a_count_of_every_pair():
    settings = {"sampling": {"by_cell": True, "otoliths": 50, "kin": 100}, "recruitment__ceiling_fish": 40.0}
    scenario, grid = mixed_ocean(5, **settings)
    observed = realised(model_of(scenario, grid))[1]
    tables = {name: pd.read_csv(io.StringIO(text)) for name, text in csv_files(observed).items()}
    by_quarter = tables["catch_by_cell.csv"].groupby("time_step")["catch"].sum()
    assert by_quarter.tolist() == pytest.approx(tables["catch.csv"]["catch"].tolist())
    assert len(tables["otoliths.csv"]) == 250 and len(tables["prediction_grid.csv"]) == 20 * 12
    assert tables["lengths_by_cell.csv"]["count"].sum() == observed.length_frequency.sum()

    fish, pairs, counts = (tables[f"kin_{name}.csv"] for name in ("samples", "pairs", "comparisons"))
    counts = counts.groupby(["kind", "first_cohort", "second_cohort"])[["comparisons", "pairs"]].sum()
    assert counts.pairs.sum() == len(pairs) > 30
    assert counts.pairs["parent_offspring"].sum() == pairs.kind.str.endswith("offspring").sum() > 5
    cohort = (12 * fish.year + fish.month - 1 - (fish.age_months - 2)) // 12
    every = pd.Series([tuple(sorted(two)) for two in combinations(cohort, 2)]).value_counts()
    for two in ((1963, 1963), (1962, 1964)):
        assert counts.comparisons["siblings", *two] == every[two]
    parents = ((cohort == 1961) & (fish.year >= 1964)).sum()
    assert counts.comparisons["parent_offspring", 1961, 1964] == parents * (cohort == 1964).sum()
