import pytest

from schoolsim.datasets.reconciliation import reconcile
from tests.programs.ss3.fitted.reports import noted


def scale(run, factor, *columns, era="TIME"):
    def change(row):
        return row["Era"] == era and {column: factor * float(row[column]) for column in columns}

    return run.edit("TIME_SERIES", "Area", change)


def test_catch_is_in_tonnes_or_single_fish(example):
    longline, seine, *_ = example.read().fisheries
    given = example.table("CATCH", "Fleet").where("Yr", "1").numbers("Obs")
    assert (longline.unit, seine.unit) == ("fish", "tonnes")
    assert (longline.catch[0], seine.catch[0]) == pytest.approx((1000 * given[0], given[1]), rel=1e-4)


def test_the_stated_catch_comes_from_another_table(example):
    warnings = reconcile(scale(example, 1.2, "dead(B):_2").read()).warnings()
    assert any(warning.startswith("Catch, t") and "PS1" in warning for warning in warnings)


def test_a_catch_read_in_the_wrong_zone_is_caught(example):
    fit = example.replace(r"^4 +1 -1 2 ", "4 1 -1 1 ").read()
    assert any("zone 2" in warning for warning in reconcile(fit).warnings())


def test_a_years_catch_is_shared_among_its_quarters(example):
    quarterly, yearly = example.read(), example.read(months_per_year=12)
    assert yearly.fisheries[1].catch == pytest.approx(quarterly.fisheries[1].catch.repeat(4) / 4)
    assert noted(yearly, "Each year's catch") and noted(yearly, "one quarter", "PS1")


def test_seasons_that_are_not_quarters(skipjack_run, skipjack):
    fit = skipjack_run.replace("^Season_Durations:.*", "Season_Durations: 0.166667 0.333333 0.25 0.25").read()
    first, second, *rest = skipjack.fisheries[0].catch[:4]
    assert fit.fisheries[0].catch[:4] == pytest.approx([first + second / 4, 0.75 * second, *rest])
    assert noted(fit, "seasons are not quarters") and noted(fit, "Recruits that settle within a quarter")


def test_discards_are_noted_and_their_samples_not_compared(example):
    scale(example, 0.7, "retain(B):_2", "retain(N):_2", "obs_cat:_2")
    fit = example.edit("FIT_LEN_COMPS", "Fleet", lambda row: {"Part": 2}).read()
    assert noted(fit, "Discards", "PS1") and noted(fit, "kept, discarded", "PS1") and not noted(fit, "LL1")
    assert [check.subject for check in reconcile(fit).checks if "length" in check.kind.name] == ["LL1", "LL2", "PS2"]


def test_a_catch_that_the_fit_does_not_take_is_noted(example):
    assert noted(scale(example, 1.25, "obs_cat:_2").read(), "differs from what it was given", "PS1 (by 20%)")


def test_an_equilibrium_catch_is_noted(example):
    example.edit("TIME_SERIES", "Area", lambda row: row["Era"] == "INIT" and {"dead(B):_2": 50})
    assert noted(example.read(), "equilibrium catch of PS1 ")
