"""The fit to tags, on tags of the kernel whose swimming is known."""

import numpy as np
import pandas as pd
import pytest

import schoolsim
from schoolsim.models.schools.conditioning.real_tags import TagComparison, fitted_to
from schoolsim.models.schools.inputs.tags.records import read_tag_records
from schoolsim.models.schools.prepared import prepare
from tests.programs.mfcl.made_up_run import write_run

SHORT = {"time.first_year": 1988, "time.run_in_years": 8, "tagging": {"releases": 100_000, "together_months": 0.5}}


def tag_table(prepared, path):
    model, tags = prepared.simulator.model, prepared.simulator.run(1).tags
    grid, first = model.inputs.grid, np.datetime64(f"{model.scenario.time.first_year}-01")

    def event(name, month, y, x):
        place = grid.lat_south + y * grid.size_degrees, grid.lon_west + x * grid.size_degrees
        return pd.DataFrame(
            dict(zip(("date", "lat", "lon"), ((first + month).astype(str), *place), strict=True))
        ).add_prefix(name)

    caught = event("rec_", tags.caught_month, tags.y, tags.x)[tags.caught_month >= 0]
    released = event("rel_", model.inputs.tags.month, tags.release_y, tags.release_x)
    released.assign(rel_length=model.inputs.tags.length_cm).join(caught).to_csv(path, index=False)
    return path


@pytest.mark.parametrize(
    "true",
    [
        {"movement.top_speed_km_per_day": 60.0},
        {
            "movement": {"top_speed_km_per_day": 30.0, "journey_chance": 0.1, "journey_stretch": 14.0},
            "tagging.early_exposure": 4.0,
        },
    ],
    ids=["slow", "a few go far"],
)
def test_the_fit_through_uneven_fishing_finds_the_true_swimming_and_exposure(true, tmp_path):
    start = schoolsim.load_scenario("wcpo-2", SHORT)
    prepared = prepare(schoolsim.load_scenario(start, true))
    model = prepared.simulator.model
    records = read_tag_records([str(tag_table(prepared, tmp_path / "tags.csv"))], model.inputs.grid, 200)
    found = fitted_to(records, fitted_to(records, start, model.inputs, ()), model.inputs, ())
    walk, wanted = found.movement, model.scenario.movement
    assert walk.top_speed_km_per_day == pytest.approx(wanted.top_speed_km_per_day, rel=0.15)
    assert walk.journey_chance == pytest.approx(wanted.journey_chance, rel=0.3)
    assert found.tagging.early_exposure == pytest.approx(model.scenario.tagging.early_exposure, rel=0.2)
    assert not TagComparison.of(records, prepare(found).simulator).misses()
    assert TagComparison.of(records, prepare(start).simulator).misses()


def test_condition_releases_the_fits_tags_where_the_real_ones_were_and_draws_both(tmp_path, shell):
    (tmp_path / "fit").mkdir()
    write_run(tmp_path / "fit", tags=True)
    (tmp_path / "zones.csv").write_text("zone,lat_south,lat_north,lon_west,lon_east\n1,-10,10,150,180\n")
    words = "condition", "--fit", tmp_path / "fit", "--zones", tmp_path / "zones.csv", "--set", "conditioning.rounds=1"
    assert shell(*words, "-o", tmp_path / "plain.toml").code == 0
    slow = {"movement.top_speed_km_per_day": 50.0, "tagging": {"together_months": 0.5, "releases": 50_000}}
    table = tag_table(prepare(schoolsim.load_scenario(tmp_path / "plain.toml", slow)), tmp_path / "tags.csv")
    done = shell(*words, "--tags", table, "-o", tmp_path / "new.toml")
    assert "through assumed grounds" in done.out and "Real tags and the schools" in (tmp_path / "new.html").read_text()
    scenario = schoolsim.load_scenario(tmp_path / "new.toml")
    assert scenario.movement.top_speed_km_per_day == pytest.approx(50, rel=0.15)
    truth, real = schoolsim.simulate(scenario), pd.read_csv(table).rel_lat.unique()
    assert np.abs(truth.caught_tag_release_lat.values[:, None] - real).min(axis=1).max() < 1e-3
