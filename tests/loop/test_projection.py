import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from threadpoolctl import threadpool_limits

import schoolsim
from schoolsim import Advice, Closure, load_scenario
from schoolsim.models.cohorts import model as cohorts
from schoolsim.models.cohorts.build import Simulator
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.kernel import model as schools
from schoolsim.models.schools.kernel.future import with_future
from schoolsim.models.schools.kernel.run_in import own_run_in, run_in
from schoolsim.models.schools.kernel.setup import build_model
from schoolsim.models.schools.prepared import prepare
from schoolsim.models.schools.truth.pooling import pool_truth
from schoolsim.models.world import drawn_years
from tests.loop.futures import atlantic, pacific, yearly


@threadpool_limits.wrap(limits=1)
def test_status_quo_year_by_year_is_one_unbroken_open_loop_run_of_schools(future):
    scenario = pacific()
    world, _ = future(scenario, Advice())
    past = build_model(scenario, load_inputs(scenario))
    model = with_future(past, drawn_years(scenario, 1, "ocean", 4, 4), drawn_years(scenario, 1, "effort", 4, 3))
    state = schools.start(model, own_run_in(past, run_in(past), 1), 1)
    schools.step(state, 120)
    xr.testing.assert_equal(world.truth(), pool_truth(state))
    xr.testing.assert_identical(world.history, schoolsim.simulate(scenario))


def test_status_quo_year_by_year_is_one_unbroken_open_loop_run_of_cohorts(future):
    scenario = atlantic(**{"stocks__*__recruitment__sd": 0.4})
    world, _ = future(scenario, Advice())
    state = Simulator(scenario).run(1)
    by_year = state.effort.reshape(state.model.effort.shape)
    cohorts.step(state, 18, effort=np.concatenate(by_year[drawn_years(scenario, 1, "effort", len(by_year), 3)]))
    assert_allclose(world.truth().numbers, state.records(0).numbers.transpose(0, 2, 1), rtol=1e-12)


def test_going_back_leaves_no_trace(future):
    scenario = pacific()
    plain, _ = future(scenario, Advice(effort=0.5))
    world = prepare(scenario).world(1)
    assert world.history.sizes["time"] == 16
    for _ in range(6):
        new_year = world.mark()
        world.fish(9 * world.plan().effort)
        world.restore(new_year)
        world.fish(0.5 * world.plan().effort)
    xr.testing.assert_equal(world.truth(), plain.truth())


@pytest.mark.parametrize("scenario", [pacific(25), atlantic(80)], ids=["schools", "cohorts"])
def test_no_fishing_rebuilds_to_the_twin(future, scenario):
    rows = yearly(future(scenario, Advice(effort=0))[0])
    assert rows.depletion.iloc[0] < 0.8
    assert rows.depletion.iloc[-1] == pytest.approx(1, abs=0.002)
    assert not rows.catch.any()


@pytest.mark.parametrize(
    ("scenario", "tonnes"), [(pacific(), 250_000), (atlantic(), 60_000)], ids=["schools", "cohorts"]
)
def test_a_feasible_catch_limit_is_met_and_another_is_capped(future, scenario, tonnes):
    world, done = future(scenario, Advice(catch=tonnes))
    assert_allclose(yearly(world).catch, tonnes, rtol=0.01)
    assert not done.capped.any()
    world, done = future(scenario, Advice(catch=100 * tonnes))
    assert done.capped.all()
    assert_allclose(world.truth().effort[-1], 5 * future(scenario, Advice())[0].truth().effort[-1])


def test_a_limit_counts_only_the_managed_stock(future):
    world, _ = future(atlantic(name="atlantic-tropical", mse__stock="yellowfin"), Advice(catch=80_000))
    assert_allclose(yearly(world).query("stock == 'yellowfin'").catch, 80_000, rtol=0.01)


@pytest.mark.parametrize("displace", [False, True])
def test_closed_cells_yield_nothing(future, displace):
    scenario, box = pacific(), [-5, 5, 140, 170]
    world, _ = future(scenario, Advice(closures=[Closure(boxes=[box], displace=displace)]))
    model, records = world._state.model, world._state.records
    effort, grid = model.inputs.effort, model.inputs.grid
    inside = (abs(grid.lat[effort.cell]) < 5) & (abs(grid.lon[effort.cell] - 155) < 15)
    assert records.entry_catch[inside & (effort.month < 48)].sum() > 0
    assert not records.entry_catch[inside & (effort.month >= 48)].any()
    assert (records.entry_effort.sum() == pytest.approx(effort.amount.sum())) == displace


def test_fishing_at_f_msy_settles_at_b_msy(future):
    scenario = atlantic(150, time__last_year=2030)  # effort is level after its series ends
    multiplier = float(schoolsim.simulate(scenario).msy_multiplier)
    last = yearly(future(scenario, Advice(effort=multiplier))[0]).iloc[-1]
    assert (last.b_over_b_msy, last.f_over_f_msy) == pytest.approx((1, 1), rel=0.001)


def test_a_procedure_sees_only_lagged_data_that_do_not_change(future):
    seen = []

    def look(observed, last):
        seen.append(observed)
        return Advice(effort=0.7)

    future(pacific(mse__lag_years=2, mse__interval_years=2, errors__catch_sd=0.2), look, samples=True)
    assert [int(one.time.dt.year[-1]) for one in seen] == [1990, 1992, 1994]
    for one in seen:
        assert one.recapture_time.max() <= one.time[-1] >= one.tag_group_time.max()
        assert not {"biomass", "numbers", "msy"} & set(one.variables)
        assert not {"seed", "scenario"} & set(one.attrs)
    for name in ("catch", "index", "length_frequency"):
        xr.testing.assert_equal(seen[0][name], seen[2][name].sel(time=seen[0].time))


def test_when_a_fit_fails_the_last_advice_stands(future):
    def only_once(observed, last):
        assert last.catch is None, "no more"
        return Advice(catch=50_000)

    world, done = future(atlantic(9), only_once)
    assert done.failed.tolist() == [False] * 3 + [True, False, False] * 2
    assert "no more" in done.reason[3]
    assert_allclose(yearly(world).catch, 50_000, rtol=0.01)


def test_a_history_without_noise_can_have_a_noisy_future(future):
    quiet, noisy = (
        future(atlantic(200, **{"stocks__*__recruitment__projection_sd": sd}), Advice(effort=0))[0] for sd in (0, 0.3)
    )
    assert quiet.history.equals(noisy.history)
    recruits = noisy.truth().recruitment.sum("zone").values[-450:]
    assert np.log(recruits[recruits > 0]).std() == pytest.approx(0.3, rel=0.15)


def test_mixed_stocks_share_a_limit_and_their_tracks_are_lagged(future):
    seen = []
    world, _ = future(
        load_scenario("bluefin", {"mse.years": 3}), lambda observed, last: seen.append(observed) or Advice(catch=500)
    )
    assert_allclose(world.observed(samples=False).catch.groupby("time.year").sum().sum("fishery")[-3:], 500, rtol=0.01)
    assert (seen[0].track_start + (seen[0].track_zone > 0).sum("track_step")).max() == seen[0].sizes["time"] == 78


def test_tagging_and_fieldwork_go_on_in_the_future(future):
    sampling = {"by_cell": True, "otoliths": 50, "kin": 200, "fish_per_school": 20}
    scenario = pacific(sampling=sampling, tagging__design={"fish_per_year": 2000, "years": [1993, 1998]})
    seen = []
    world, _ = future(scenario, lambda observed, last: seen.append(observed) or Advice(catch=200_000), samples=True)
    data, past = world.observed(samples=True), schoolsim.observe(schoolsim.simulate(pacific()))
    is_new = data.tag_group_time.dt.year > 1992
    assert data.tag_releases[is_new].sum() == 6 * 2000
    assert data.tag_releases[~is_new].sum() == past.tag_releases.sum()
    for name in (name for name, one in data.variables.items() if one.dtype.kind == "M" and one.ndim == 1):
        assert data[name].dt.year.max() == 1998, name
        assert seen[-1][name].dt.year.max() <= 1994, name
    assert 0 < seen[-1].sizes["kin"] < data.sizes["kin"]
    assert seen[-1].cell_sample_record.max() <= seen[-1].sizes["record"]
    assert world.truth().biomass.equals(future(pacific(), Advice(catch=200_000))[0].truth().biomass)
