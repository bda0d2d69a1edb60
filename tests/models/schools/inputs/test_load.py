import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs import load
from schoolsim.models.schools.inputs.load import load_inputs
from tests.builders import every_month, fishery, scenario, sixteen_fisheries, write

RUN = {"fisheries": sixteen_fisheries(), "years": (1962, 1998), "zones": "wcpo-7"}


def test_the_stand_in_fills_every_fishery_whatever_the_seed():
    inputs = load_inputs(scenario(**RUN))
    effort = inputs.effort
    assert (inputs.sst.shape, inputs.soi.shape, inputs.notes) == ((444, 250), (444,), ())
    assert inputs.sources == {"cells": "wcpo", "zones": "wcpo-7"} | dict.fromkeys(
        ["sst", "soi", "effort", "tags"], "stand-in"
    )
    assert (np.diff((effort.month * 250 + effort.cell) * 16 + effort.fishery) > 0).all()
    zones = np.array([each["zone"] for each in RUN["fisheries"].values()])
    np.testing.assert_array_equal(inputs.grid.zone[effort.cell] + 1, zones[effort.fishery])
    assert len(inputs.tags.month) == 40_000
    group = np.minimum(effort.fishery, 9)
    np.testing.assert_allclose(np.bincount(group, effort.amount) / np.bincount(group), np.ones(10))
    np.testing.assert_array_equal(load_inputs(scenario(**RUN, seed=2)).effort.amount, effort.amount)


def test_real_files(pacific):
    files = {
        "sst": str(pacific / "sst" / "reynolds_sst_5deg_pacific_1950-2001.nc"),
        "soi": str(pacific / "soi" / "soi.txt"),
        "effort": [str(pacific / "wcpfc" / f"WCPFC_{gear}_PUBLIC_BY_YY_MM.csv.gz") for gear in "LS"],
    }
    inputs = load_inputs(scenario(**RUN, soi_push=0.25, **files))
    assert np.unique(inputs.effort.fishery).tolist() == list(range(16))
    assert inputs.soi.min() == -6
    assert inputs.sources["soi"].startswith("soi.txt sha256:")
    assert "indonesian_small_scale: stand-in; log_4" in inputs.sources["effort"]
    assert "/" not in str(inputs.sources) + str(inputs.notes)
    assert sum("withheld" in note and "outside the grid" in note for note in inputs.notes) == 2


def test_a_run_with_no_effort_at_all():
    inputs = load_inputs(scenario({"seine": fishery("purse_seine")}, years=(1962, 1962), releases=0))
    assert inputs.effort.amount.size == 0
    assert inputs.notes == ("There is no effort, and so no catch, in this run for seine.",)


def test_years_beyond_the_fit_are_noted():
    assert "held level" in load_inputs(scenario(years=(2000, 2001))).notes[0]


def test_soi_settings_are_never_silently_unused(tmp_path):
    path = write(tmp_path / "soi.csv", "year,month,soi", *every_month("1.5"))
    assert "no effect" in load_inputs(scenario(soi=path)).notes[0]
    assert load_inputs(scenario(soi=path, soi_push=0.25, releases=0)).notes == ()
    with pytest.raises(InputError, match="the SOI is the stand-in"):
        load_inputs(scenario(soi_table="standardized"))


def test_size_limit(monkeypatch):
    monkeypatch.setattr(load, "MAX_CELL_MONTHS", 100)
    with pytest.raises(InputError, match="3,000 strata"):
        load_inputs(scenario())
