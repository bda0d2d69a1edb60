import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.tables.numerals import decimal_mark, parse_number


@pytest.mark.parametrize(
    ("texts", "semicolons", "mark"),
    [
        (["1,5", "1,234"], False, ","),
        (["1.5", "1,234"], False, "."),
        (["0,234"], True, ","),
        (["1.234"], False, "."),
        (["1.234", "2.5"], True, "."),
        (["1,234"], False, "unknown"),
        (["1.234"], True, "unknown"),
        (["1.5", "1,234"], True, "unknown"),
        (["1.5", "2,5"], False, "unknown"),
    ],
)
def test_the_mark_is_what_the_table_shows(texts, semicolons, mark):
    assert decimal_mark(texts, points_may_group=semicolons) == mark


@given(st.integers(-(10**9), 10**9), st.sampled_from([",.", ".,", " ,", "\u00a0,", "'."]))
def test_grouped_numbers_keep_their_value(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, decimal_mark([text], points_may_group=False)) == hundredths / 100


@pytest.mark.parametrize("text", ["NA", "", " #N/A ", "NaN"])
def test_missing_values(text):
    assert math.isnan(parse_number(text, "."))


@pytest.mark.parametrize("text", ["-", ".", "e5", "1,23,4", "1 2", "3 t", "1.2.3"])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text, ".")
