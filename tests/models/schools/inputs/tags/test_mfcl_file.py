import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.tags.mfcl_file import is_mfcl_tag_file, read_release_groups
from tests.builders import write


def test_names():
    assert [is_mfcl_tag_file(name) for name in ("a.tag", "A.TAG.gz", "a.tag.csv")] == [True, True, False]


def test_line_breaks_and_comments_mean_nothing(tmp_path):
    path = write(tmp_path / "a.tag", "2 10 2", "4 1 0 # rows", "3 1990 5 1.5", "2 10 1 1991 2 1", "1 1991 1 0 7")
    first, second = read_release_groups(path)
    assert (first.region, first.month, first.line) == (2, 12 * 1990 + 4, 3)
    assert (first.length_cm.tolist(), first.count.tolist(), second.count.tolist()) == ([12, 16], [1.5, 2], [0, 7])


@pytest.mark.parametrize(
    ("name", "n_groups", "n_early", "fish"),
    [("yft2023/yft.tag.gz", 140, 29, 21_869), ("yft_9region/yft_2020.tag.gz", 145, 33, 25_400)],
)
def test_real_files_give_the_published_totals(pacific, name, n_groups, n_early, fish):
    groups = read_release_groups(pacific / name)
    early = [group.count.sum() for group in groups if group.month < 12 * 1993]
    assert (len(groups), len(early)) == (n_groups, n_early)
    assert sum(early) == pytest.approx(fish, rel=0.002)


def test_the_cut_sample_is_refused(pacific):
    with pytest.raises(InputError, match=r"yft_head.tag, line \d+: the file ends .* of 140, so it is cut short"):
        read_release_groups(pacific / "samples" / "yft_head.tag")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "ends while giving the number of release groups"),
        (["year,month"], "line 1: 'year,month' stands for the number of release groups"),
        (["1 10 2 2", "0", "1 1990 13", "1 1"], "line 3: '13' stands for the month"),
        (["1 10 2 2", "0", "1.5 1990 1", "1 1"], "'1.5' stands for the region .* not a whole number"),
        (["1 10 2 2", "0", "1 1990 1", "1 -1"], "line 4: '-1' stands for the fish released"),
        (["1 10 2 2", "0", "1 1990 1", "nan 1"], "line 4: 'nan'"),
        (["1 10 2 2", "0", "1 1990 1", "1 1", "10 1 1990 4 1"], "line 5: numbers follow the last"),
        (["999999999 10 2 2", "0"], "cut short"),
    ],
)
def test_bad_files(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read_release_groups(write(tmp_path / "a.tag", *lines))
