from pathlib import Path

import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.netcdf_axes import find_sst, months_of_steps
from schoolsim.models.schools.inputs.months import months_of
from tests.builders import sst_dataset

PATH = Path("t.nc")


def months(steps, **attributes):
    dataset = sst_dataset().assign_coords(time=("time", steps, attributes))
    dataset["edges"] = (("time", "side"), np.column_stack([steps - 30, steps]))
    return months_of_steps(PATH, dataset, dataset["time"])[0]


@pytest.mark.parametrize(
    ("steps", "attributes"),
    [
        (30 * np.arange(12) + 90 * 360, {"units": "days since 1900-01-01", "calendar": "360_day"}),
        (31 * np.arange(12) + 1989 * 365, {"units": "days since 0001-01-01", "calendar": "noleap"}),
        (np.arange(12) + 360.5, {"units": "months since 1960-01-01", "calendar": "360"}),
        (30 * np.arange(1, 13), {"units": "days since 1990-01-01", "calendar": "360_day", "bounds": "edges"}),
    ],
)
def test_calendars(steps, attributes):
    np.testing.assert_array_equal(months(steps, **attributes), months_of(range(1990, 1991)))


def test_unreadable_and_repeated_times():
    with pytest.raises(InputError, match="Give them units such as"):
        months(np.arange(12))
    with pytest.raises(InputError, match="times repeat in 1990-01"):
        months(np.zeros(12), units="days since 1990-01-01")


def test_axes_are_found_by_their_units():
    dataset = sst_dataset().rename(lat="j", lon="i", sst="water").transpose("i", "time", "j")
    dataset["j"].attrs["units"], dataset["i"].attrs["units"] = "degrees_north", "degree_E"
    assert find_sst(PATH, dataset).dims == ("time", "j", "i")


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        (sst_dataset().expand_dims(depth=[0, 10]), "2 levels of 'depth'"),
        (sst_dataset().rename(sst="anom"), "holds anomalies"),
        (sst_dataset().rename(sst="a").assign(b=lambda each: each["a"]), "name it 'sst'"),
        (sst_dataset().drop_vars("lat"), "no latitude axis"),
    ],
)
def test_refusals(dataset, message):
    with pytest.raises(InputError, match=message):
        find_sst(PATH, dataset)
