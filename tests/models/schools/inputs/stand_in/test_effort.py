import numpy as np
import pandas as pd
import pytest

from schoolsim.models.schools.inputs.stand_in.effort import stand_in_effort


@pytest.mark.parametrize("gear", ["longline", "purse_seine", "pole_and_line", "philippine_handline"])
@pytest.mark.parametrize("year", [1990, 2300])
def test_a_year_is_the_same_in_any_run(gear, year):
    alone = stand_in_effort(gear, range(year, year + 1))
    among = stand_in_effort(gear, range(year - 2, year + 3)).query(f"year == {year}")
    assert len(alone) > 12
    pd.testing.assert_frame_equal(
        alone.drop(columns="line"), among.drop(columns="line").reset_index(drop=True), check_exact=True
    )


@pytest.mark.parametrize(
    ("gear", "number"), [("philippine_small_scale", 17), ("philippine_handline", 18), ("indonesian_small_scale", 23)]
)
def test_small_scale_gears_follow_the_assessment_catch_in_zone_3(pacific, gear, number):
    rows = stand_in_effort(gear, range(1970, 2000))
    real = pd.read_csv(pacific / "yft2023" / "catch.csv.gz").query(f"fishery == {number} and 1970 <= year < 2000")
    by_decade = rows.groupby(rows["year"] // 10)["effort"].sum()
    np.testing.assert_allclose(by_decade, real.groupby(real["year"] // 10)["catch"].sum(), rtol=0.05)
    assert rows["lon_west"].max() < 130
    assert rows["lat_south"].between(-10, 15).all()
