import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.load import load_inputs
from tests.builders import TAG_HEADER, scenario, tag_file, write

YEARS = (1989, 1992)


def load(**settings):
    return load_inputs(scenario(**settings))


def test_the_stand_in_is_40000_sorted_fish_whatever_the_seed_and_zones():
    inputs, other = load(years=YEARS), load(years=YEARS, seed=2, zones="wcpo-7")
    tags = inputs.tags
    assert (inputs.notes, inputs.sources["tags"]) == ((), "stand-in")
    np.testing.assert_array_equal(np.lexsort((tags.length_cm, tags.cell, tags.month)), np.arange(40_000))
    np.testing.assert_equal(vars(other.tags), vars(tags))


def test_a_shorter_run_has_that_part_of_the_stand_in():
    part, whole = load(years=(1991, 1991)), load(years=YEARS).tags
    assert len(part.tags.month) == pytest.approx(np.sum(whole.month // 12 == 2), abs=1)
    assert f"outside the run's years. The run tags {len(part.tags.month):,} fish." in part.notes[0]
    none = load(years=(1970, 1970))
    assert none.tags.month.size == 0
    assert "(1989 to 1992): dropped 40,000 fish outside" in none.notes[0]


@pytest.mark.parametrize("count", [1, 777, 100_000])
def test_releases_scale_to_exactly_the_number(count):
    assert len(load(releases=count).tags.month) == count


def test_no_releases(tmp_path):
    inputs = load(releases=0)
    assert (inputs.tags.month.size, inputs.notes) == (0, ())
    inputs = load(releases=0, tags=write(tmp_path / "t.csv", TAG_HEADER, "1990,1,0,150,40,1"))
    assert (inputs.tags.month.size, inputs.notes) == (0, ("t.csv: no fish is tagged, because tagging.releases is 0.",))
    with pytest.raises(InputError, match=r"releases is 5, but in the stand-in no release is in 1970-1970"):
        load(releases=5, years=(1970, 1970))


def test_a_table_with_fractions_and_rows_to_drop(tmp_path):
    rows = ["1990,3,0,150,50,1.4", "1990,1,0,150,40,1.3", "1990,1,0,150,30,1.3", "1980,1,0,150,40,7", "1990,1,0,0,40,2"]
    inputs = load(tags=write(tmp_path / "t.csv", TAG_HEADER, *rows))
    assert (inputs.tags.month.tolist(), inputs.tags.length_cm.tolist()) == ([0, 0, 0, 2], [30, 40, 40, 50])
    assert set(inputs.tags.cell) == {int(inputs.grid.locate(0, 150))}
    assert inputs.notes == ("t.csv: dropped 7 fish outside the run's years; 2 fish off the grid. The run tags 4 fish.",)
    assert inputs.sources["tags"].startswith("t.csv sha256:")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["1980,1,0,150,40,1"], "no release is in 1990-1990; they are in 1980"),
        (["1990,1,0,0,40,1"], "is off the grid"),
        (["1990,1,0,150,40,0"], "no whole fish"),
        (["1990,1,0,150,40,0.2"], "no whole fish"),
        (["1990,1,0,150,40,1", "1990,1,0,150,450,1"], "line 3: a length of 450 cm is beyond .* 200 cm"),
        (["1990,1,0,150,40,6000000"] * 2, "12,000,000 fish in this run, and the limit is 10,000,000"),
    ],
)
def test_files_that_cannot_be_used(tmp_path, rows, message):
    with pytest.raises(InputError, match=f"t.csv.*{message}"):
        load(tags=write(tmp_path / "t.csv", TAG_HEADER, *rows))


def test_regions_are_never_silently_unused(tmp_path):
    for tags in ("stand-in", write(tmp_path / "t.csv", TAG_HEADER, "1990,1,0,150,40,1")):
        with pytest.raises(InputError, match=r"inputs.tag_regions places the regions of a .tag file"):
            load(tags=tags, tag_regions="zones")


def test_a_users_regions_place_the_fish_and_are_recorded(tmp_path):
    regions = write(tmp_path / "r.csv", "zone,lat_south,lon_west", "1,0,150", "2,0,0")
    inputs = load(tags=tag_file(tmp_path / "a.tag", (1, 1990, 4, 2, 1), (2, 1990, 4, 5, 0)), tag_regions=regions)
    assert inputs.tags.length_cm.tolist() == [41, 41, 43]
    assert set(inputs.tags.cell) == {int(inputs.grid.locate(0, 150))}
    assert "5 fish off the grid" in inputs.notes[0]
    assert inputs.sources["tag_regions"].startswith("r.csv sha256:")


def test_real_files(pacific, shared):
    inputs = load(years=YEARS, zones="wcpo-7", tags=str(pacific / "yft2023" / "yft.tag.gz"))
    assert len(inputs.tags.month) == 21_869
    assert "(spc-5)" in inputs.notes[0]
    example = shared / "formats" / "mfcl-example" / "two-region-tags" / "sim.tag"
    inputs = load(years=(1990, 2000), zones="wcpo-2", tags=str(example))
    assert set(inputs.grid.zone[inputs.tags.cell]) == {0, 1}
    assert inputs.tags.month[0] == 60
