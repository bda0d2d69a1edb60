"""Every setting either changes what is made, or is refused, or gets a note that names what it needs."""

import re
from functools import cache
from typing import Literal, get_args, get_origin

import pytest

from schoolsim import InputError, load_scenario
from schoolsim.batch.export import exported_files
from schoolsim.models.registry import engine_of
from schoolsim.scenario.idle import _tables
from schoolsim.scenario.layers import built_in_names
from schoolsim.scenario.section import Section

SHORT = {"time.first_year": 1989, "time.last_year": 1992}
BASES = {
    "schools": load_scenario("wcpo-4", SHORT | {"time.run_in_years": 8, "tagging.releases": 2000}),
    "cohorts": load_scenario("atlantic-bigeye", {"time.first_year": 1985, "time.last_year": 1992}),
    "bluefin": load_scenario("bluefin"),
}
ELSEWHERE = (
    r"format_version|name|description|model|mse\..*|output.*|.*published.*|.*_in_loop|.*projection_sd"
    r"|stocks.*autocorrelation|.*sb_f0_years"
)
"""Labels, and what the closed loop, the report, the scores and schools.h5 have tests of their own for."""
VALUES = {
    r".*years": [[1990, 1991], 1, 2],
    r".*(first|from|last)_year|start.year": [1990, 1989, 1991],
    r".*fisheries": [["LL"], ["ghana"], ["PS_west"]],
    r".*(zones|season)": [[1], [2], 2],
    r".*(values|multipliers|by_zone|zone_shares|fish)": [[1.0, 2.0]],
    r".*(trend|periods|yearly_catch)": [[[1990, 2.0]]],
    r".*mixing_by_group": [[[1, 3]]],
    r".*drift": [[[0.0, 160.0, 50.0, 50.0]]],
    r"movement.habitat": [[[0.0, 140.0, 1.0], [0.0, 180.0, 0.0]]],
    r".*field": ["sst"],
}


def other_values(key, field, value):
    yield from (one for pattern, values in VALUES.items() if re.fullmatch(pattern, key) for one in values)
    for part in (field.annotation, *get_args(field.annotation)):
        yield from get_args(part) if get_origin(part) is Literal else ()
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int):
        yield from (value // 2, value + 1, 20) if value else (20, 1)
    elif isinstance(value, float):
        yield from (0.3 * value, 0.9 * value, 1.1 * value) if value else (0.2, 50.0)[:: -1 if "_cm" in key else 1]
    elif isinstance(value, list) and value and all(isinstance(one, float) for one in value):
        yield from ([0.7 * value[0], *value[1:]], [0.9 * one for one in value])


def changed(base):
    """For each setting, the first other value that is valid. Of fisheries and stocks, only the last is changed."""
    tables = dict(_tables(base, ""))
    last = [f"{group}.{list(getattr(base, group))[-1]}" for group in ("fisheries", "stocks") if hasattr(base, group)]
    for path, table in tables.items():
        if path.startswith(("fisheries.", "stocks.")) and not path.startswith(tuple(last)):
            continue
        for name, value in table:
            key = f"{path}.{name}".lstrip(".")
            if isinstance(value, Section | dict) or re.fullmatch(ELSEWHERE, key):
                continue
            for other in other_values(key, type(table).model_fields[name], value):
                try:
                    if other != value and not (scenario := load_scenario(base, {key: other})).sweep:
                        yield key, scenario
                        break
                except InputError:
                    continue


def made(scenario, exports):
    engine = engine_of(scenario)
    truth, observed = engine.realise(engine.prepare(scenario), 1)
    files = [exported_files(to, observed, scenario.assessment, {}) for to in ("mfcl", "ss3") if exports]
    return truth, observed, files


@cache
def as_it_was(model, exports):
    return made(BASES[model], exports)


@pytest.mark.parametrize("part", range(3))
@pytest.mark.parametrize("model", BASES)
def test_a_setting_has_a_note_exactly_when_it_changes_nothing(model, part):
    wrong = []
    for key, scenario in list(changed(BASES[model]))[part::3]:
        exports = key.startswith("assessment.")
        try:
            truth, observed, files = made(scenario, exports)
        except InputError:
            continue
        before = as_it_was(model, exports)
        is_idle = truth.equals(before[0]) and observed.equals(before[1]) and files == before[2]
        if is_idle != (key in " ".join(engine_of(scenario).idle_notes(scenario))):
            wrong.append((key, is_idle))
    assert not wrong, str(wrong)


@pytest.mark.parametrize("name", built_in_names())
def test_no_built_in_has_such_a_note(name):
    scenario = load_scenario(name)
    assert engine_of(scenario).idle_notes(scenario) == []


def test_check_and_run_name_the_switch_and_go_on(shell, tmp_path):
    words = ["wcpo-1", "--set", "time.last_year=1962", "--set", "movement.soi_longitude=170"]
    for result in (shell("check", *words), shell("run", *words, "-o", tmp_path, "--no-report")):
        assert result.code == 0
        assert "No effect without movement.soi_push above 0: movement.soi_longitude." in result.out


def test_an_error_that_starts_after_the_history_needs_the_loop(shell, tmp_path):
    words = ["atlantic-bigeye", "--set", "errors.under_reporting={share=0.1,first_year=2024}", "--set", "mse.years=3"]
    assert "without the later years of schoolsim mse: errors.under_reporting.first_year" in shell("check", *words).out
    assert "No effect" not in shell("mse", *words, "-o", tmp_path, "--procedure", "status-quo", "--no-report").out
