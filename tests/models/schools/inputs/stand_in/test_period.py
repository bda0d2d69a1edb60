import numpy as np

from schoolsim.models.schools.inputs.stand_in.period import period_notes, repeated_months, trend


def test_a_trend_is_level_outside_its_knots():
    by_year = trend([0, 10], 1991, range(1989, 2003)).reshape(-1, 12).mean(axis=1)
    np.testing.assert_allclose(by_year, [0, 0, *np.arange(10) + 0.5, 10, 10])


def test_the_record_repeats_before_and_after():
    assert repeated_months(range(1959, 2002))[[11, 12, -13, -12]].tolist() == [491, 0, 491, 0]


def test_only_years_outside_the_fit_get_a_note():
    assert [len(period_notes(years)) for years in (range(1960, 2001), range(1959, 1970))] == [0, 1]
