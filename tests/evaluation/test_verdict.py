import numpy as np
import pandas as pd
import pytest

from schoolsim.evaluation.verdict import cross_test, paired

NOISE = np.array([-0.02, 0.01, 0.02, -0.01, 0.03, -0.03])


def scores(**ratios):
    rows = [
        {"model": model, "realisation": number, "ratio": ratio, "estimate": ratio}
        for model, own in ratios.items()
        for number, ratio in enumerate(own, 1)
    ]
    return pd.DataFrame(rows).assign(
        quantity="msy", status="converged", truth=1.0, time=pd.NaT, zone=np.nan, age=np.nan, covered=np.nan
    )


def verdict(fits, original=1.0, changed=False):
    table = scores(mine=fits, original=np.full(len(fits), original))
    return " ".join(cross_test(table, ("mine", "original", "self"), {}, changed).verdict())


def test_a_bias_is_named_only_with_enough_fits_and_beyond_its_error():
    assert "MSY 20% too high" in verdict(1.2 + NOISE)
    assert "too few for a verdict" in verdict(1.2 + NOISE[:4])
    assert "More fits are needed to judge MSY" in verdict(1.2 + 15 * NOISE)
    assert "finds MSY to within 10%" in verdict(1.02 + NOISE)


def test_what_the_original_shares_is_not_blamed_on_the_model():
    said = verdict(1.2 + NOISE, original=1.2)
    assert "too high" not in said and "not counted against the model" in said
    assert "MSY 25% too high" in verdict(1.5 + NOISE, original=1.2)


def test_but_it_is_if_the_truth_was_changed_on_purpose():
    assert "MSY 30% too low" in verdict(0.7 + NOISE, original=0.7, changed=True)


def test_pairs_take_out_the_noise_that_two_set_ups_share():
    difference = paired(scores(one=1.5 + 10 * NOISE, other=(1.4 + 10 * NOISE)[:5]), "one", "other")["msy"]
    assert difference.in_absolute_error == pytest.approx((-0.1, 0, 5))
