import csv
import io
import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.tables.write import csv_text


@given(st.lists(st.text("=+-@,;\t\r\n\"' a1é#"), min_size=1, max_size=4), st.floats(-1e9, 1e9))
def test_any_text_stays_in_its_cell_and_starts_no_formula(names, number):
    text = csv_text(pd.DataFrame({"name": names, "value": number, "mixed": [-1, *names[1:]]}))
    _, *rows = csv.reader(io.StringIO(text, newline=""))
    assert rows[0][2] == "-1"
    for name, (cell, value, _) in zip(names, rows, strict=True):
        assert re.sub("['\r\n]", "", cell) == re.sub("['\r\n]", "", name)
        assert not any(part.startswith(tuple("=+-@")) for part in re.split("[;\t\n]", cell.lstrip(" ")))
        assert float(value) == pytest.approx(number)
