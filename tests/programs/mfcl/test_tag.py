import pytest

from schoolsim.errors import InputError
from tests.programs.mfcl.made_up import exported, idle, observed_of


@pytest.mark.parametrize("width", [0.5, 1.0, 2.5, 4.0])
def test_every_tag_is_written_in_a_bin_that_released_it(width):
    (group,) = exported(observed_of(width=width)).tags
    assert (group.zone, group.quarter, group.releases.sum()) == (1, 2, 200)
    assert {(row.fishery, row.quarter, row.fish) for row in group.rows} == {
        (f, t, 1) for f in (1, 2) for t in (2, 3, 5, 7)
    }
    assert all(group.releases[row.bin] >= 50 for row in group.rows)


def test_recaptures_follow_their_fishery_when_another_is_left_out():
    out = exported(idle(idle(observed_of(), slice(None), 0), 5, 1))
    assert [(row.fishery, row.quarter) for row in out.tags[0].rows] == [(1, 2), (1, 3), (1, 7)]
    assert "Left out: 5 recaptured tags" in out.files["sim.tag"]
    assert out.ini.reporting[0, 0] == 1


def test_recaptures_before_the_release_are_left_out():
    observed = observed_of()
    observed = observed.assign_coords(tag_group_time=("tag_group", observed["time"].values[[4]]))
    assert {row.quarter for row in exported(observed).tags[0].rows} == {5, 7}


@pytest.mark.parametrize(
    ("observed", "settings", "why"),
    [
        (observed_of(tags=False), {}, "none were released"),
        (observed_of(), {"tags": False}, "assessment.tags is false"),
        (observed_of(), {"mixing_quarters": 10}, "has not mixed"),
        (observed_of().isel(recapture=[]), {}, "no recapture"),
    ],
)
def test_without_usable_tags_no_file_has_any(observed, settings, why):
    out = exported(observed, **settings)
    assert "sim.tag" not in out.files and out.frq.groups == 0 and (1, 111) not in out.flags
    assert why in out.files["sim.frq"]


def test_more_recaptures_than_releases_are_refused():
    observed = observed_of()
    observed["tag_recaptures"].values[0] = 50
    with pytest.raises(InputError, match="more recaptures than releases"):
        exported(observed)
