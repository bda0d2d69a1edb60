import numpy as np
import pandas as pd
import pytest

from schoolsim.evaluation.causes import cause_table, largest_causes, sentence
from schoolsim.scenario.causes import CAUSES


def table_of(random, fits=10, noise=0.05, **changes):
    index = pd.MultiIndex.from_product([["msy"], range(fits)], names=["quantity", "realisation"])
    given = pd.Series(random.normal(-0.3, 0.2, fits), index)
    errors = {cause: given + changes.get(cause, 0) + random.normal(0, noise, fits) for cause in (*CAUSES, "all")}
    return cause_table("mine", {"none": given} | errors, {})


def test_pairs_find_a_cause_that_the_spread_of_the_fits_would_hide():
    table = table_of(np.random.default_rng(1), noise=0.005, sizes=0.05, tags=0.1, index=0.015, all=0.25)
    assert list(largest_causes(table).cause) == ["tags", "sizes"]
    assert table.set_index("cause").interaction["all"] == pytest.approx(0.25 - 0.165, abs=0.01)
    assert "largest cause is the tags (-10 points), then the size samples (-5 points)" in sentence(table, "MSY")


def test_chance_seldom_names_a_cause():
    random = np.random.default_rng(2)
    assert np.mean([len(largest_causes(table_of(random))) > 0 for _ in range(120)]) < 0.07


def test_one_fit_names_nothing():
    table = table_of(np.random.default_rng(1), fits=1, tags=0.5)
    assert not table.named.any() and "can name no cause" in sentence(table, "MSY")
