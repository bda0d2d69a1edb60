import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from schoolsim import InputError, observe


def squared_error_over_multinomial(counts, catch, effective_size):
    """Near 1 if the samples are as precise as random ones of their effective size."""
    sampled = effective_size.values > 0
    seen, true = (table.values[sampled] / table.values[sampled].sum(axis=1, keepdims=True) for table in (counts, catch))
    return np.mean(((seen - true) ** 2).sum(axis=1) * effective_size.values[sampled] / (true * (1 - true)).sum(axis=1))


def test_two_per_cent_are_sampled_as_a_tenth_times_ten(truth):
    observed = observe(truth)
    assert_allclose(observed.length_frequency.sum("length"), 0.02 * truth.catch_numbers, atol=6)
    assert not (observed.length_frequency % 10).any()
    assert_array_equal(10 * observed.length_effective_size, observed.length_frequency.sum("length"))
    spread = squared_error_over_multinomial(
        observed.length_frequency, truth.catch_at_length, observed.length_effective_size
    )
    assert spread == pytest.approx(1, abs=0.06)


def test_weight_samples_give_the_mean_weight_of_the_catch(truth):
    counts = observe(truth).weight_frequency.sel(fishery="LL5").sum("time")
    mean_kg = 1000 * truth.catch.sel(fishery="LL5").sum() / truth.catch_numbers.sel(fishery="LL5").sum()
    assert float(counts.weight.weighted(counts).mean()) == pytest.approx(float(mean_kg), rel=0.005)
    assert not observe(truth, {"sampling.weights": False}).weight_frequency.any()


def test_given_sizes_are_met_unless_the_catch_is_smaller(truth, tmp_path):
    observed = observe(truth, {"sampling.size": 20_000, "sampling.second_stage": 1})
    assert_array_equal(observed.length_frequency.sum("length"), np.floor(truth.catch_numbers.clip(max=20_000)))
    (tmp_path / "sizes.csv").write_text("year,quarter,fishery,size\n1990,2,LL5,300\n")
    counts = observe(truth, {"sampling.size_table": tmp_path / "sizes.csv"}).length_frequency
    assert counts.sum() == counts.sel(time="1990-04-01", fishery="LL5").sum() == 300
    with pytest.raises(InputError, match="Give only one"):
        observe(truth, {"sampling.size": 100, "sampling.fraction": 0.5})


@pytest.mark.parametrize("second_stage", [1, 0.1])
def test_samples_by_school_are_as_imprecise_as_their_effective_size_says(truth, second_stage):
    design = {"size": 2050, "fish_per_school": 100, "second_stage": second_stage}
    observed = observe(truth, {"sampling": design})
    counts, effective = observed.length_frequency, observed.length_effective_size
    assert squared_error_over_multinomial(counts, truth.catch_at_length, effective) == pytest.approx(1, abs=0.1)
    if second_stage == 1:
        assert effective.sel(fishery="PS4_log").mean() < 2050 / 3
    pooled, true = (table.sel(fishery="PS4_log") for table in (counts, truth.catch_at_length))
    assert float(pooled.length.weighted(pooled).mean()) == pytest.approx(
        float(true.length.weighted(true).mean("length").mean()), rel=0.04
    )


def test_a_replay_that_differs_from_the_truth_is_refused(truth):
    with pytest.raises(InputError, match="sst input has changed"):
        observe(truth.assign_attrs(input_sst="other.nc"), {"sampling.fish_per_school": 50})
    with pytest.raises(InputError, match="does not give the stored catches"):
        observe(truth.assign_attrs(realisation=2), {"sampling.fish_per_school": 50})


def test_age_samples_are_random_draws_from_the_catch_and_change_no_other_data(truth):
    observed = observe(truth, {"sampling.ages": 200})
    assert_allclose(truth.catch_at_age.sum("age"), truth.catch_numbers, rtol=1e-5)
    size = observed.age_frequency.sum("age")
    assert_array_equal(size, np.minimum(200, truth.catch_numbers.astype(int)))
    assert squared_error_over_multinomial(observed.age_frequency, truth.catch_at_age, size) == pytest.approx(
        1, abs=0.12
    )
    assert observed.drop_vars("age_frequency").identical(observe(truth))
