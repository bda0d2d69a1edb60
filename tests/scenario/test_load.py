from pathlib import Path

import numpy as np
import pytest

from schoolsim import InputError, load_scenario


def saved(folder, text, name="mine.toml", encoding="utf-8", newline="\n"):
    folder.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding=encoding, newline=newline)
    return folder / name


@pytest.mark.parametrize(("number", "fisheries", "zones"), [(1, 1, 1), (2, 2, 1), (3, 4, 2), (4, 7, 7), (5, 16, 7)])
def test_built_ins_have_the_fisheries_and_zones_of_the_paper(number, fisheries, zones):
    scenario = load_scenario(f"wcpo-{number}")
    assert (scenario.name, scenario.time.months, len(scenario.fisheries)) == (
        f"wcpo-{number}",
        444,
        fisheries,
    )
    assert {fishery.zone for fishery in scenario.fisheries.values()} == set(range(1, zones + 1))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_gives_only_what_differs(tmp_path, encoding, newline):
    text = (
        'extends = "wcpo-5"  # 5\N{DEGREE SIGN}\n[time]\nlast_year = 1970\n[fisheries.LL3.selectivity]\nwidth_cm = 9\n'
    )
    scenario = load_scenario(saved(tmp_path, text, encoding=encoding, newline=newline))
    assert (scenario.name, scenario.time.first_year, scenario.time.last_year) == ("mine", 1962, 1970)
    assert scenario.fisheries["LL3"].selectivity.model_dump() == {
        "kind": "logistic",
        "midpoint_cm": 112.69,
        "width_cm": 9,
    }
    assert scenario.fisheries["LL4"] == load_scenario("wcpo-5").fisheries["LL4"]


def test_paths_are_relative_to_the_file_that_names_them(tmp_path):
    saved(
        tmp_path / "base",
        "extends = 'wcpo-1'\ninputs.sst = 'data\\sst.nc'\ngrid.cells = 'cells.csv'",
        "base.toml",
    )
    scenario = load_scenario(saved(tmp_path, 'extends = "base/base.toml"'), {"inputs.effort": "e.csv"})
    assert scenario.inputs.sst == str(tmp_path / "base/data/sst.nc")
    assert (scenario.grid.cells, scenario.grid.zones) == (str(tmp_path / "base/cells.csv"), "wcpo-1")
    assert scenario.inputs.effort == [str(Path("e.csv").resolve())]


def test_a_new_kind_starts_from_its_own_defaults_in_any_order():
    scenario = load_scenario("wcpo-5", {"mortality.per_year": np.float64(0.9), "mortality.kind": "constant"})
    assert scenario.mortality.model_dump() == {"kind": "constant", "per_year": 0.9}
    assert load_scenario("wcpo-5", {"mortality.floor_per_year": 1}).mortality.kind == "cubic"


def test_fisheries_can_be_removed_or_changed_together():
    scenario = load_scenario("wcpo-3", {"fisheries.LL_east": False, "fisheries.*.catchability": 0.5})
    assert {name: one.catchability for name, one in scenario.fisheries.items()} == dict.fromkeys(
        ["LL_west", "PS_west", "PS_east"], 0.5
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("time.last_yaer = 1990", r"mine\.toml: time\.last_yaer: unknown key\. Did you mean 'last_year'"),
        ("recruitmnt.sd = 1", "Did you mean 'recruitment'"),
        ("effort_multiplier = 2", r"Did you mean 'fishing\.effort_multiplier'"),
        ("fisheries.LL1.selectivity.widht_cm = 2", r"LL1\.selectivity\.widht_cm: .* 'width_cm'"),
        ("fisheries.ll1.catchability = 0.1", "Did you mean 'LL1'"),
        ("fisheries.LL8 = false", "no such fishery"),
        ("fisheries.LL1.selectivity = 'longlin'", "Did you mean 'longline'"),
        ("fisheries.LL1.gear = 'long line'", "Did you mean 'longline'"),
        ("fisheries.LL1.set_types = ['log']", "only a purse_seine"),
        ("fisheries.LL1.zone = 2", r"mine\.toml: fisheries 'LL1' and 'LL2' would both take"),
        ("mortality.per_year = 1", "no effect with kind = 'cubic'"),
        ("mortality.kind = 'cubik'", "Did you mean 'cubic'"),
        ("time.last_year = 1950", r"time: last_year \(1950\) is before"),
        ("time = 5", "is a table"),
        ("time.last_year = 1990.5", "integer, not 1990.5"),
        ("recruitment.sd = -1", r"recruitment\.sd: must be greater than or equal to 0, not -1"),
        ("recruitment.sd = nan", r"recruitment\.sd"),
        ("recruitment.sd = true", "number, not True"),
        ("assessment.steepness = 2", r"assessment\.steepness: must be less than or equal to 1"),
        ("assessment.steepness = 'truht'", "Did you mean 'truth'"),
        ("format_version = 4", "later schoolsim"),
        ("time.last_year 1990", "line 2"),
        ('inputs.sst = "C:\\Users\\sst.nc"', "single quotes"),
    ],
)
def test_a_fault_is_named_with_its_file_place_and_remedy(tmp_path, line, message):
    with pytest.raises(InputError, match=message):
        load_scenario(saved(tmp_path, f'extends = "wcpo-5"\n{line}\n'))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "fisheries: there are none"),
        ("extends = 'mine.toml'", "circle"),
        ("extends = 'wcpo5'", "'wcpo-5'"),
    ],
)
def test_a_file_needs_a_sound_base(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_scenario(saved(tmp_path, text))
