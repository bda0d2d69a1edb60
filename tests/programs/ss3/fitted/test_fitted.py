import bz2
import lzma

import numpy as np
import pytest

from schoolsim.datasets.reconciliation import reconcile
from schoolsim.errors import InputError
from schoolsim.programs.ss3.fitted import read_fitted
from schoolsim.scenario.imitation import Imitation
from tests.programs.ss3.fitted.reports import noted


def test_a_seasonal_fit_with_four_settlements(skipjack):
    assert (skipjack.first_year, skipjack.last_year, skipjack.steepness) == (1950, 2019, 0.7)
    assert skipjack.recruits[:4, 0] / 1000 == pytest.approx([184_397, 218_335, 172_400, 151_880])
    assert skipjack.sexes[0].mortality_per_month == pytest.approx(0.8 / 12)
    assert [one.catch.any() for one in skipjack.fisheries] == [True] * 7 + [False] * 4


def test_real_fits_agree_with_their_own_figures(skipjack, example):
    for fit, checks in ((skipjack, 25), (example.read(), 20)):
        reconciliation = reconcile(fit)
        assert len(reconciliation.checks) == checks
        assert max(check.gap for check in reconciliation.checks) < 0.025


def test_a_fit_that_needs_no_approximation_has_no_note_of_one(example):
    assert [note[:24] for note in example.read().notes] == ["Tagged fish are released"]


@pytest.mark.parametrize(("name", "pack"), [("REPORT.SSO.bz2", bz2.compress), ("report.sso.xz", lzma.compress)])
def test_the_report_may_be_in_any_case_and_packing(example, name, pack):
    (example.folder / name).write_bytes(pack(example.text.encode()))
    assert read_fitted(example.folder, Imitation()).files[0].name == name


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda text: text[: len(text) // 50], "missing or cut short"),
        (lambda text: text.replace("#V3.30", "#V3.24"), "version 3.24"),
        (lambda text: text.replace("wt_at_age(0,1): 0", "wt_at_age(0,1): 1"), "empirical weights"),
        (lambda text: text.replace("Start_year: 1950", "Start_year: -99999999999"), "more years than lines"),
    ],
)
def test_what_cannot_be_imitated_is_refused(skipjack_run, edit, words):
    skipjack_run.text = edit(skipjack_run.text)
    with pytest.raises(InputError, match=words):
        skipjack_run.read()


def test_a_retrospective_peel_ends_where_its_data_do(skipjack_run, skipjack):
    fit = skipjack_run.replace("^Retro_year: 2019", "Retro_year: 2014").read()
    assert (fit.last_year, fit.stated.years, fit.benchmarks.years) == (2014, (1950, 2014), (2014, 2014))
    assert np.array_equal(fit.spawners, skipjack.spawners[:-5])
    assert np.array_equal(fit.fisheries[0].catch, skipjack.fisheries[0].catch[:-20])
    assert noted(fit, "retrospective peel", "2014") and not reconcile(fit).warnings()
    assert any("up to 2019" in caveat for caveat in fit.benchmarks.caveats)


def test_an_unfinished_year_is_left_out(example):
    fit = example.replace("^Retro_year: 60", "Retro_year: 58").read()
    assert (fit.last_year, len(fit.census), len(fit.benchmarks.f_over_f_msy)) == (1993, 56, 14)
    assert noted(fit, "unfinished") and not reconcile(fit).warnings()
