import numpy as np
import pytest

from schoolsim.datasets.expected_catch import expected_catch
from tests.programs.ss3.fitted.reports import noted

HEADER = "Fleet Fleet_Name Area Yr Seas Subseas Month Time Sexes Part SuprPer Use {} All_obs_mean All_exp_mean"


def add_method(run, rows, number=1, unit="numbers", scale="kg", constant=0.0, size="Nsamp_in"):
    """Rows are of the first survey: (step, sub-season, super-period, use, size, observed mean, expected mean)."""
    lines = [
        f"#Method: {number}  #Units: {unit}  #Scale: {scale}  #Add_to_comp: {constant}  #N_bins: 3",
        HEADER.format(size),
        *(f"5 IDX1 1 {step} 1 {part} 7 0 0 0 {' '.join(map(str, rest))}" for step, part, *rest in rows),
    ]
    bins = f"{number} gp seas len mid-len metric 0 40 80"
    run.text += "\nFIT_SIZE_COMPS\n" + "\n".join(lines) + f"\n#\n\nSIZEFREQ_TRANSLATION\n{bins}\n\n"
    return run


@pytest.mark.parametrize("size", ["Nsamp_in", "Nsamp"])
def test_generalised_samples_of_weight_and_of_length(example, size):
    add_method(example, [(1, 2, "_", "_", 30, 41, 42), (3, 2, "_", "_", 50, 43, 44)], size=size)
    fit = add_method(example, [(2, 2, "_", "_", 70, 111, 112)], number=2, scale="inches", size=size).read()
    survey = fit.fisheries[4]
    assert survey.sample_size[:4].tolist() == [30, 70, 50, 0]
    assert survey.mean_weight_kg[:3] == pytest.approx([41, np.nan, 43], nan_ok=True)
    assert survey.stated.mean_weight_kg[:3] == pytest.approx([42, np.nan, 44], nan_ok=True)
    assert (survey.mean_length_cm[1], survey.stated.mean_length_cm[1]) == (111, 112)


def test_the_added_constant_is_taken_out_of_the_means(example):
    """All fish are in the bin of 20 kg, and the others are of 60 and 100."""
    reported = (20 + 0.1 * (20 + 60 + 100)) / 1.3
    survey = add_method(example, [(1, 2, "_", "_", 30, reported, reported)], constant=0.1).read().fisheries[4]
    assert (survey.mean_weight_kg[0], survey.stated.mean_weight_kg[0]) == pytest.approx((20, 20))


@pytest.mark.parametrize("where", ["report", "data file"])
def test_the_constant_of_length_samples_is_found(example, where):
    before = example.read().fisheries[1].stated.mean_length_cm
    bins = np.array(example.table("OVERALL_COMPS", "area").header[5:], float)
    middles = bins + (bins[1] - bins[0]) / 2
    example.replace(r"^(\d+ \d+ 2 \d+ freq) .*", "\\1" + f" {1 / len(bins)}" * len(bins))
    example.edit(
        "FIT_LEN_COMPS",
        "Fleet",
        lambda row: {"All_exp_mean": (float(row["All_exp_mean"]) + 0.01 * middles.sum()) / (1 + 0.01 * len(bins))},
    )
    example.replace("^2 0 -1 1e-05", "2 0 -1 0.01")
    if where == "data file":
        example.replace("^Length_comp_error_controls", "#")
        settings = "".join(f"-1 {0.01 * (fleet == 2)} 0 0 0 0 1 # fleet\n" for fleet in range(1, 7))
        (example.folder / "data.ss").write_text(f"1\n{settings}{len(bins)}\n{' '.join(map(str, bins))}\n999\n")
    assert example.read().fisheries[1].stated.mean_length_cm == pytest.approx(before, rel=2e-3)


def test_unused_samples_are_left_out(example):
    fit = example.edit("FIT_LEN_COMPS", "Fleet", lambda row: row["Yr"] == "2" and {"Use": "skip"}).read()
    assert fit.fisheries[0].sample_size[:3].tolist() == [200, 0, 200]
    assert np.isnan(fit.fisheries[0].mean_length_cm[1]) and noted(fit, "does not use", "1 of LL1")


def test_a_super_period_is_shared_among_its_seasons(example):
    rows = [(1, 2, "start", "skip", 1, 9, 9), (2, 2, "in", "_", 60, 41, 42), (3, 2, "end", "skip", 1, 9, 9)]
    fit = add_method(example, [*rows, (4, 2, "_", "_", 5, 50, 50)]).read()
    assert fit.fisheries[4].sample_size[:4].tolist() == [20, 20, 20, 5]
    assert fit.fisheries[4].mean_weight_kg[:4].tolist() == [41, 41, 41, 50]
    assert noted(fit, "pools over seasons", "IDX1") and not noted(fit, "does not use")


def test_a_composition_by_weight_gives_no_mean(example):
    fit = add_method(example, [(1, 2, "_", "_", 30, 41, 42)], unit="bio").read()
    assert fit.fisheries[4].sample_size[0] == 30 and np.isnan(fit.fisheries[4].mean_weight_kg).all()
    assert noted(fit, "by weight", "IDX1")


def test_a_survey_early_in_a_step_measures_smaller_fish(example):
    """Its selectivity is made flat, so that it meets the whole stock."""
    example.replace(r"^(Lsel 5 \S+ 1 \S+)(.*)", lambda found: found[1] + " 1" * len(found[2].split()))
    fit = add_method(example, [(1, 1, "_", "_", 30, 1, 1), (2, 2, "_", "_", 30, 1, 1)], scale="cm").read()
    biology, met = example.table("Biology_at_age_in_endyr", "Seas"), fit.sexes[0].fish[:, 0, 1::2]
    wanted = [np.average(biology.numbers(name), weights=met[step]) for step, name in enumerate(("Len_Beg", "Len_Mid"))]
    assert expected_catch(fit, fit.fisheries[4]).mean_length_cm[:2] == pytest.approx(wanted, rel=1e-3)


def test_other_observations_are_named(example):
    assert noted(example.replace("^Length_comp ", "Age_comp 12.5 NA\nLength_comp ").read(), "in a cross-test: ages.")
