import pytest

import schoolsim
from schoolsim.errors import InputError
from schoolsim.models.schools.observation.sample_sizes import read_sample_sizes
from tests.builders import fishery, scenario, write

RUN = scenario({"hooks": fishery("longline"), "seine": fishery("purse_seine")})
HEADER = "year,quarter,fishery,size"


def test_strata_left_out_have_no_sample_and_other_years_are_skipped(tmp_path):
    path = write(tmp_path / "s.csv", HEADER, "1990,1,Seine,200", "1990,4,1,50", "1989,4,hooks,9", "1991,1,hooks,9")
    assert read_sample_sizes(path, RUN).tolist() == [[0, 200], [0, 0], [0, 0], [50, 0]]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["1990,5,hooks,1"], "line 2: quarter '5' is not a whole number from 1 to 4"),
        (["1990,1,hook,1"], "Did you mean 'hooks'"),
        (["1990,1,hooks,-1"], "size '-1'"),
        (["1990,1,hooks,2.5"], "size '2.5'"),
        (["1990,1,hooks,1", "1990,1,1,2"], "line 3: this quarter and fishery is also on line 2"),
        (["1980,1,hooks,1"], "no row is in 1990-1990"),
    ],
)
def test_bad_tables(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_sample_sizes(write(tmp_path / "s.csv", HEADER, *rows), RUN)


def test_a_fishery_has_its_own_chance_and_size_of_a_sample():
    own = {"fisheries.LL.sampled": [[1970, 0], [1971, 0.5]], "fisheries.LL.sample_multiplier": 0.07}
    truth = schoolsim.simulate(schoolsim.load_scenario("wcpo-2", {"time.run_in_years": 3}))
    fish = schoolsim.observe(truth, {"sampling.size": 100, "sampling.second_stage": 1} | own).length_frequency
    hooks = fish.sel(fishery="LL").sum("length").values
    assert not hooks[:36].any() and set(hooks) == {0, 7} and (hooks[36:] > 0).mean() == pytest.approx(0.5, abs=0.15)
    assert (fish.sel(fishery="PS").sum("length")[-40:] == 100).all()
