import pytest

import schoolsim
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.load import load_inputs

FLEET = {"gear": "purse_seine", "zone": 1, "driven_by": "tonnes", "selectivity": "longline"}


def scenario_with(tmp_path, text, fleet=None, **more):
    (tmp_path / "catch.csv").write_text(text)
    settings = {"time.first_year": 1990, "time.last_year": 1991, "time.run_in_years": 3, "grid.zones": "wcpo-2"}
    files = {"inputs.catch": tmp_path / "catch.csv", "fisheries.PS": FLEET | (fleet or {})}
    return schoolsim.load_scenario("wcpo-1", settings | files | more)


@pytest.mark.parametrize(
    ("text", "by_quarter"),
    [
        ("year,fishery,catch\n1990,PS,400\n1991,PS,0\n1992,PS,9\n", [100] * 4 + [0] * 4),
        ("year,quarter,fishery,catch\n1990,2,PS,30\n1991,4,ps,60\n", [0, 30, 0, 0, 0, 0, 0, 60]),
        ("year,month,fishery,catch\n1990,Jan,PS,5\n1990,3,PS,6\n1991,7,2,7\n", [11, 0, 0, 0, 0, 0, 7, 0]),
    ],
)
def test_catches_by_year_quarter_or_month_are_taken(tmp_path, text, by_quarter):
    truth = schoolsim.simulate(scenario_with(tmp_path, text))
    assert truth.catch.sel(fishery="PS").values == pytest.approx(by_quarter, rel=1e-5)


def test_a_catch_by_cell_or_by_zone_is_fished_only_there(tmp_path):
    by_cell = "year,lat,lon,fishery,catch\n1990,2,151,PS,10\n1990,3,153,PS,5\n1991,-3,-172,PS,20\n"
    truth = schoolsim.simulate(scenario_with(tmp_path, by_cell, {"other_zones": [2]})).sel(fishery="PS")
    fished = truth.cell_effort > 0
    assert list(zip(truth.cell_lat[fished].values, truth.cell_lon[fished].values, strict=True)) == [
        (-2.5, 187.5),
        (2.5, 152.5),
    ]
    assert truth.catch.coarsen(time=4).sum().values == pytest.approx([15, 20], rel=1e-5)
    inputs = load_inputs(scenario_with(tmp_path, "year,zone,fishery,catch\n1990,2,PS,10\n", {"other_zones": [2]}))
    assert set(inputs.grid.zone[inputs.effort.cell[inputs.effort.fishery == 1]]) == {1}
    assert any("several zones" in note for note in inputs.notes)
    assert any("no rows for 1991" in note for note in inputs.notes)


def test_a_catch_follows_its_effort_where_that_is_known(tmp_path):
    (tmp_path / "effort.csv").write_text("year,month,lat,lon,fishery,effort\n1990,1,2,151,PS,1\n1990,5,2,156,PS,3\n")
    text = "year,fishery,catch\n1990,PS,40\n1991,PS,60\n"
    scenario = scenario_with(tmp_path, text, **{"inputs.effort": [tmp_path / "effort.csv"]})
    truth = schoolsim.simulate(scenario).sel(fishery="PS")
    assert truth.catch.values == pytest.approx([10, 30, 0, 0, 15, 15, 15, 15], rel=1e-5)
    assert (
        "Some catch has no known effort, and goes by the fishery's grounds: PS (60.0%)." in load_inputs(scenario).notes
    )


def test_several_fleets_follow_one_wcpfc_file(tmp_path, pacific):
    text = "year,fishery,catch\n1990,PS,40\n1990,PS2,40\n"
    more = {"fisheries.PS2": FLEET, "inputs.effort": [pacific / "wcpfc/WCPFC_S_PUBLIC_BY_YY_MM.csv.gz"]}
    inputs = load_inputs(scenario_with(tmp_path, text, **more))
    first, second = (inputs.effort.cell[inputs.effort.fishery == number] for number in (1, 2))
    assert first.tolist() == second.tolist()
    assert 10 < len(set(first)) < 60


@pytest.mark.parametrize(
    ("text", "fleet", "words"),
    [
        ("year,fishery,catch\n1990,PS,-1\n", {}, "line 2: catch '-1' is negative"),
        ("year,fishery,catch\n1990,PS,1\n1990,LL,1\n", {}, "line 3: fishery 'LL' is driven by effort"),
        ("year,fishery,catch\n1990,PS,1\n1990,PS,2\n", {}, "also on line 2"),
        ("year,fishery,catch\n1890,PS,1\n", {}, "no row is in 1990-1991"),
        ("year,zone,fishery,catch\n1990,2,PS,1\n", {}, "outside the fishery's zones"),
        ("year,lat,lon,fishery,catch\n1990,-25,135,PS,1\n", {}, "on land or off the grid"),
        ("year,fishery,catch\n1990,PS,1\n", {"yearly_catch": [[1990, 1.0]]}, "both a yearly_catch and rows"),
        ("year,fishery,catch\n1990,PS,1\n", {"other_zones": [3]}, "other_zones has 3"),
    ],
)
def test_a_bad_catch_is_refused_with_its_place(tmp_path, text, fleet, words):
    with pytest.raises(InputError, match=words):
        load_inputs(scenario_with(tmp_path, text, fleet))


def test_a_shortfall_is_said_by_the_command_and_on_the_page(tmp_path, shell):
    from schoolsim.scenario.write import scenario_toml

    (tmp_path / "s.toml").write_text(scenario_toml(scenario_with(tmp_path, "year,fishery,catch\n1991,PS,1e9\n")))
    done = shell("run", tmp_path / "s.toml", "-o", tmp_path / "out", "--workers", 1)
    assert "could not be taken" in done.err
    assert "Catch that was not taken" in (tmp_path / "out" / "report.html").read_text()
