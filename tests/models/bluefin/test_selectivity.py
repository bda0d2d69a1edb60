import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.models.bluefin.selectivity import Thompson, through


def test_the_mode_of_the_paper_is_the_inflection():
    lengths = np.arange(300.0)
    assert lengths[Thompson(120, 0.05, 0.3).at(lengths).argmax()] == 137


@given(st.floats(60, 100), st.floats(120, 180), st.floats(0.05, 0.9999))
def test_a_dome_goes_through_its_three_points(first, full, oldest):
    assert through(first, full, 235, oldest).at(np.array([first, full, 235])) == pytest.approx([0.05, 1, oldest])


def test_a_flat_top_is_logistic():
    assert through(80, 140, 235, 1).at(np.array([80, 140, 1000])) == pytest.approx([0.05, 0.99, 1])
