import numpy as np
import pandas as pd
import pytest

import schoolsim
from schoolsim import InputError
from schoolsim.models.schools.observation.given_index import read_given_index
from tests.builders import write
from tests.oceans import scenario_of


def test_an_index_that_is_given_back_is_scored_and_exported(tmp_path):
    scenario = scenario_of("wcpo-3", time__first_year=1989, time__last_year=1992, sampling__by_cell=True)
    true = schoolsim.open_run(schoolsim.run(scenario, tmp_path / "a", n=2, report=False)).true_index
    table = true.to_dataframe("est").reset_index()
    table = table.assign(year=table.time.dt.year, quarter=table.time.dt.quarter)
    table["est"] *= 7 * np.where(table.zone == 2, np.exp(0.1 * (-1) ** table.quarter), 1)
    table.to_csv(tmp_path / "mine.csv")
    settings = {"inputs.index": tmp_path / "mine.csv", "assessment.index": "given"}
    folder = schoolsim.observe_run(tmp_path / "a", tmp_path / "b", settings, report=False)

    scores = schoolsim.assess(folder, "index", report=False)
    assert set(scores.quantity) == {"zone_index"} and len(scores) == 2 * 16 * 2
    assert np.log(scores.ratio).abs().groupby(scores.zone).mean().tolist() == pytest.approx([0, 0.1], abs=1e-6)

    schoolsim.export(folder, "ss3")
    rows = (folder / "r0002/ss3/data.ss").read_text().partition("SD of its log.\n1 7")[2].partition("-9999")[0]
    exported = pd.DataFrame([line.split() for line in f"1 7{rows}".splitlines()]).astype(float)
    scale = exported[3].to_numpy()[:16] / true.sel(realisation=2, zone=1).values
    assert scale == pytest.approx(scale[0], rel=1e-5)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["year,quarter,zone,index", "1990,1,1,-0.3"], "not its log"),
        (["year,quarter,zone,index", "1990,1,3,2"], "from 1 to 2"),
        (["year,quarter,zone,index", "1989,1,1,2"], "from 1990 to 1991"),
        (["time_step,zone,est", "1,1,2", "1,1,3"], "also on line 2"),
        (["year,quarter,index", "1990,1,2"], "zone"),
        (["time_step,zone,est,realisation", "1,1,2,2"], "no row is of realisation 1"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, lines, words):
    with pytest.raises(InputError, match=words):
        read_given_index(write(tmp_path / "index.csv", *lines), range(1990, 1992), 2).of(1)
