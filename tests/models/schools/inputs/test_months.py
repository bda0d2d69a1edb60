from schoolsim.models.schools.inputs.months import describe_months, describe_years, month_number, months_of


def test_months_count_on_across_years():
    assert months_of(range(1990, 1992))[[0, -1]].tolist() == month_number([1990, 1991], [1, 12]).tolist()


def test_spans_are_written_as_years_where_they_are_whole():
    assert describe_months(month_number(1990, [2, 3, 4, 7])) == "1990-02 to 1990-04, 1990-07"
    assert describe_years([1962, 1963, 1970]) == "1962 to 1963, 1970"
    assert describe_years(range(1950, 1962, 2)) == "1950, 1952, 1954, 1956 and 2 more spans"
