import json

import matplotlib.image
import numpy as np
import pytest


@pytest.fixture
def schaefer_table(tmp_path):
    biomass, rows = 1000.0, ["year,catch,cpue"]
    for year, harvest in enumerate(np.r_[np.linspace(0.02, 0.4, 18), np.full(12, 0.08)], 1970):
        rows.append(f"{year},{harvest * biomass},{0.01 * biomass * (1 + 0.002 * (-1) ** year)}")
        biomass += 0.4 * biomass * (1 - biomass / 1000) - harvest * biomass
    (tmp_path / "stock.csv").write_text("\n".join(rows))
    return tmp_path / "stock.csv"


def test_json_is_all_that_is_printed_and_plots_are_written(shell, schaefer_table, tmp_path):
    result = json.loads(shell("fit", "schaefer", schaefer_table, "--json", "--plots", tmp_path / "plots").out)
    assert result["converged"] is True
    assert (result["parameters"]["r"], result["parameters"]["K"], result["msy"]) == pytest.approx(
        (0.4, 1000, 100), rel=0.01
    )
    for name in ("estimates", "indices", "residuals"):
        assert matplotlib.image.imread(tmp_path / f"plots/{name}.png").std() > 0


def test_the_summary_leads_with_the_status(shell, schaefer_table):
    assert shell("fit", "fox", schaefer_table, "--set", "r=0.3").out.startswith("fox: converged\n")


@pytest.mark.parametrize(("model", "message"), [("shaefer", "'schaefer'"), ("ss3", "schoolsim assess")])
def test_a_model_that_cannot_fit_tables_is_refused(shell, schaefer_table, model, message):
    result = shell("fit", model, schaefer_table)
    assert result.code == 2
    assert message in result.err
