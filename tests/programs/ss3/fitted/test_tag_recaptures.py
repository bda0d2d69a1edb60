import numpy as np
import pytest

from schoolsim.datasets.reconciliation import TAGS
from tests.programs.ss3.fitted.reports import largest_gap, noted


def recaptures(run):
    """The example's rows of group, step, season, fleet and fish; and the steps that each was at liberty."""
    lines = (run.folder / "data.ss").read_text().partition("# recaptures")[2].split("\n")[1:273]
    rows = np.array([line.split() for line in lines], float)
    return rows, rows[:, 1] - np.array([31, 31, 37, 37, 45, 45])[rows[:, 0].astype(int) - 1]


def write_comp_report(run, rows):
    lines = [f"{step:g} NA 1 {group:g} TAG2 {fish:g} 0.1" for group, step, _, _, fish in rows]
    (run.folder / "CompReport.sso").write_text("\n".join(["Yr Month Seas Repl. Kind Obs Exp", *lines, ""]))


def test_the_returns_are_the_real_ones_and_not_the_predicted(skipjack):
    released = sum(group.fish.sum() for group in skipjack.tags.groups)
    assert skipjack.tags.returned / released == pytest.approx(0.0404, abs=1e-4)
    assert skipjack.tags.counted_from_months == 12 and np.isnan(skipjack.stated.tags_returned)
    assert [one.reporting_rate for one in skipjack.fisheries[:4]] == pytest.approx([0, 1, 1, 0], abs=1e-4)


def test_groups_keep_their_order_and_have_a_length_for_each_cohort(skipjack):
    """In the second season two cohorts are in the class of 0, and four in each later one."""
    groups = skipjack.tags.groups
    assert len(groups) == 49 and groups[0].month == 12 * 55 + 4
    assert [group.fish.sum() for group in groups[:3]] == pytest.approx([1438.5, 1156.5, 342.75])
    assert [len(group.length_cm) for group in groups[:3]] == [2, 4, 4]
    assert groups[0].length_cm[0] == pytest.approx(23.9104) and groups[0].length_cm[-1] < groups[1].length_cm[0]


def test_the_data_file_is_checked_against_the_composition_report(example):
    rows, at_liberty = recaptures(example)
    write_comp_report(example, rows)
    fit = example.read()
    assert fit.tags.returned == fit.stated.tags_returned == rows[at_liberty >= 1, 4].sum()
    write_comp_report(example, rows[::2])
    assert largest_gap(example.read(), TAGS) > 0.5


def test_without_the_fits_own_data_file(example):
    rows, at_liberty = recaptures(example)
    data = example.folder / "data.ss"
    data.write_text(data.read_text().replace("1 1 31 1 999 0 3 3000", "1 1 31 1 999 0 3 2000"))
    fit = example.read()
    assert np.isnan(fit.tags.returned) and noted(fit, "real tag returns are not known")
    write_comp_report(example, rows)
    assert example.read().tags.returned == rows[at_liberty >= 1, 4].sum()


def test_a_peel_has_only_its_own_releases_and_returns(example):
    rows, at_liberty = recaptures(example)
    fit = example.replace("^Retro_year: 60", "Retro_year: 44").read()
    assert len(fit.tags.groups) == 4 and noted(fit, "Tag groups", ": 5, 6.")
    assert fit.tags.returned == rows[(at_liberty >= 1) & (rows[:, 1] <= 44), 4].sum()


def test_a_loss_that_differs_by_group_is_kept(example):
    assert example.read().tags.reporting is None
    example.replace(r"^(\d +\d \d+ 1 \d+ 0 \d 3000) +\S+", r"\1 0.1").replace(r"^(2 +2 31 .* 3000) 0.1", r"\1 0.55")
    fit = example.read()
    reported = (1 - fit.tags.mortality) * fit.tags.reporting
    assert reported[:3, 1] == pytest.approx([0.9 * 0.8, 0.45 * 0.8, 0.9 * 0.8], rel=1e-4)
    assert reported.shape == (6, 6) and noted(fit, "loses more")


def test_reporting_that_decays_is_held_at_its_mean(example):
    alive = np.array(example.table("Tag_release_info", "Tags_Alive").rows[0][2:], float)
    fit = example.replace(r"^2 0.799999 0", "2 0.8 -0.1").read()
    mean = np.average(np.exp(-0.1 * np.arange(1, 13)), weights=alive)
    assert fit.tags.reporting[0, :2] == pytest.approx([0.8, 0.8 * mean], rel=1e-4)
    assert noted(fit, "time at liberty", "PS1")
