import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.models.schools.inputs.tags.releases import Group, Releases, place_groups, whole_fish


@given(st.lists(st.floats(0.01, 50), min_size=1, max_size=30), st.integers(1, 1000))
def test_whole_fish_keep_the_total_and_each_share(counts, total):
    count, cell = np.array(counts), np.arange(len(counts))[::-1]
    fish = whole_fish(
        Releases(np.full_like(cell, 12 * 1990 + 3), cell, cell + 30.0, count, cell, cell, count, count), total, 1990
    )
    assert fish.month.tolist() == [3] * total
    assert (np.diff(fish.cell) >= 0).all()
    np.testing.assert_array_equal(fish.length_cm, fish.cell + 30)
    np.testing.assert_allclose(np.bincount(fish.cell, minlength=len(cell))[cell], count * total / count.sum(), atol=1)


def group(region, month=0):
    return Group(region, month, np.array([41.0, 43.0]), np.array([6.0, 0.0]))


def test_groups_go_only_to_cells_with_appeal_or_else_off_the_grid():
    placed = place_groups([group(0), group(1)], [np.arange(5), np.arange(0)], lambda _, cells: 1.0 * (cells == 3))
    assert np.bincount(placed.cell + 1, placed.count).tolist() == [6, 0, 0, 0, 6]
    assert set(placed.length_cm) == {41}


def test_a_group_is_not_moved_by_another():
    alone, second = (
        place_groups(groups, [np.arange(100)], lambda _, cells: np.ones(100))
        for groups in ([group(0, 5)], [group(0, 4), group(0, 5)])
    )
    np.testing.assert_array_equal(second.cell[second.month == 5], alone.cell)
