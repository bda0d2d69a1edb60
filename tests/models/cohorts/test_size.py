import tracemalloc

import pytest

import schoolsim
from schoolsim.errors import InputError


@pytest.mark.parametrize("name", ["atlantic-tropical", "bluefin"])
def test_a_model_beyond_the_limit_is_refused_as_it_is_loaded(name):
    huge = {"time.last_year": 9000, "bins.length_count": 1000, "ages.plus_age": 100}
    if name == "bluefin":
        huge |= {f"fisheries.{number}.gear": "trap" for number in range(10)}
    with pytest.raises(InputError, match=r"would need about \d+ GB a worker; the limit is 16 GB"):
        schoolsim.load_scenario(name, huge)


def test_the_estimate_is_a_little_above_the_memory_taken():
    scenario = schoolsim.load_scenario("atlantic-bigeye", {"bins.length_count": 300})
    schoolsim.observe(schoolsim.simulate(scenario))  # loads the kernels
    tracemalloc.start()
    schoolsim.observe(schoolsim.simulate(scenario))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 1 < 1e9 * scenario.array_gigabytes() / peak_bytes < 5
