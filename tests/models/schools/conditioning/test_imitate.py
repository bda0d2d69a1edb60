"""condition --fit, on real fitted assessments."""

import gzip
import shutil

import numpy as np
import pandas as pd
import pytest

import schoolsim
from schoolsim.datasets.shortfall import share_not_taken
from schoolsim.errors import InputError
from schoolsim.models.schools.prepared import prepare
from schoolsim.programs.registry import fitted_assessment
from schoolsim.scenario.imitation import Imitation
from tests.programs.mfcl.made_up_run import write_run

INDIAN_OCEAN = "zone,lat_south,lat_north,lon_west,lon_east\n1,-30,25,35,115\n"


@pytest.fixture(scope="module")
def today(shared):
    return shared / "data" / "today"


@pytest.fixture(scope="module")
def indian(today, tmp_path_factory):
    """The scenario file, moved with its tables from where it was made."""
    made = tmp_path_factory.mktemp("made")
    (made / "zones.csv").write_text(INDIAN_OCEAN)
    schoolsim.condition(output=made / "new" / "io.toml", fit=today / "ss3_io_skipjack", zones=made / "zones.csv")
    return (made / "new").rename(made / "moved") / "io.toml"


def test_the_indian_ocean_stock_has_the_figures_of_its_report(indian):
    truth = schoolsim.simulate(schoolsim.load_scenario(indian, {"seed": 99}))
    spawners = truth.spawning_biomass.sum("zone")
    assert spawners.sel(time=["1950-01-01", "2019-01-01"]).values == pytest.approx([2_190_780, 1_069_390], rel=0.04)
    assert truth.msy == pytest.approx(562_208, rel=0.05)
    assert truth.steepness == pytest.approx(0.7, abs=0.01)
    assert truth.fishery.values[:3].tolist() == ["PL", "PSLS", "PSFS"]
    assert not truth.catch_shortfall.any()
    assert "What is approximated or left out" in indian.with_suffix(".html").read_text()


def test_it_can_be_cut_short_swept_exported_and_managed(indian, tmp_path):
    short = {"time.last_year": 1999, "tagging.releases": 0, "mse.years": 2}
    cut, whole = (schoolsim.simulate(schoolsim.load_scenario(indian, settings)) for settings in (short, {}))
    assert cut.biomass.values == pytest.approx(whole.biomass.values[:200], rel=0.01)
    swept = schoolsim.load_scenario(indian, short | {"movement.drift": [[], [[0.0, 60.0, 50.0, 0.0]]]})
    assert list(swept.sweep) == ["movement.drift"]
    folder = schoolsim.run(schoolsim.load_scenario(indian, short), tmp_path / "run", report=False)
    for program, file in (("mfcl", "sim.frq"), ("ss3", "data.ss")):
        schoolsim.export(folder, program)
        assert "PSLS_CPUE_LONG" in (folder / "r0001" / program / file).read_text()
    summary = schoolsim.mse(schoolsim.load_scenario(indian, short), tmp_path / "loop", ["status-quo"], report=False)
    assert summary.set_index("quantity")["mean"].notna().all()


def test_a_run_that_ends_before_the_tagging_has_no_tags(indian):
    assert schoolsim.simulate(schoolsim.load_scenario(indian, {"time.last_year": 1960})).tag_releases.size == 0


def test_drawn_deviations_differ_between_realisations_and_given_ones_do_not(indian):
    def recruits(deviations):
        scenario = schoolsim.load_scenario(indian, {"recruitment.deviations": deviations, "tagging.releases": 0})
        return [schoolsim.simulate(scenario, realisation=k).recruitment.values[8:, 0] for k in (1, 2)]

    assert np.log(np.divide(*recruits("given"))).std() < 0.002
    assert np.log(np.divide(*recruits("drawn"))).std() > 0.1


def test_skipjack_in_eight_regions_against_spcs_own_tables(today, tmp_path, shell):
    zones, output = today / "regions" / "regions_5deg.csv", tmp_path / "skj.toml"
    cut = ("--set", "time.last_year=1991")
    done = shell("condition", "--fit", today / "skj2022" / "mfcl", "--zones", zones, "-o", output, *cut)
    assert done.code == 0, done.err
    truth = schoolsim.simulate(schoolsim.load_scenario(output, {"seed": 7}))
    theirs = pd.read_csv(today / "skj2022" / "summary.csv").query("year <= 1991")
    yearly = truth[["spawning_biomass", "unfished_spawning_biomass"]].sum("zone").coarsen(time=4).mean()
    assert yearly.spawning_biomass.values == pytest.approx(theirs.sb, rel=0.1)
    assert (yearly.spawning_biomass / yearly.unfished_spawning_biomass).values == pytest.approx(theirs.dep, abs=0.04)
    by_zone = pd.read_csv(today / "skj2022" / "biomass.csv").query("year <= 1991").groupby("area").ssb.mean()
    large = (by_zone > 0.05 * by_zone.sum()).to_numpy()
    assert truth.spawning_biomass.mean("time").values[large] == pytest.approx(by_zone[large], rel=0.2)
    caught = pd.read_csv(today / "skj2022" / "catch.csv.gz").query("year <= 1991").t.sum()
    assert truth.catch.sum() == pytest.approx(caught, rel=0.02)


def test_skipjack_return_nearly_the_real_share_of_their_tags(today, tmp_path, caplog):
    zones, settings = today / "regions" / "regions_5deg.csv", {"conditioning.rounds": 3}
    scenario = schoolsim.condition(
        output=tmp_path / "skj.toml", fit=today / "skj2022" / "mfcl", zones=zones, settings=settings
    )
    observed = schoolsim.observe(schoolsim.simulate(schoolsim.load_scenario(scenario, {"seed": 8})))
    real = pd.read_csv(today / "skj2022" / "tag_recaptures.csv.gz").iloc[:, -1].sum() / 383_387
    assert observed.tag_recaptures.sum() / observed.tag_releases.sum() == pytest.approx(real, rel=0.2)
    assert "Reference points differ" in caplog.text
    assert "age flag 182" in (tmp_path / "skj.html").read_text()


def test_a_made_up_fit_with_an_index_and_blocks_of_selectivity(tmp_path):
    write_run(tmp_path, second_block=2006)
    (tmp_path / "zones.csv").write_text("zone,lat_south,lat_north,lon_west,lon_east\n1,-10,10,150,180\n")
    scenario = schoolsim.condition(output=tmp_path / "new.toml", fit=tmp_path, zones=tmp_path / "zones.csv")
    assert [one.index for one in scenario.fisheries.values()] == [False, False, True]
    assert scenario.fisheries["Index"].index_sd == pytest.approx(0.25, abs=0.05)
    caught = schoolsim.simulate(scenario).sel(fishery="PS")
    kg = (1000 * caught.catch / caught.catch_numbers).values
    assert kg[24:].mean() > 1.3 * kg[:24].mean()
    assert "Was the fit read rightly?" in (tmp_path / "new.html").read_text()


def test_a_map_with_other_zones_is_refused_and_nothing_is_written(today, tmp_path):
    for zones, words in (("wcpo-7", "7 zones, but the fit has 1"), (today / "regions" / "regions_5deg.csv", "has 5")):
        with pytest.raises(InputError, match=words):
            schoolsim.condition(output=tmp_path / "new.toml", fit=today / "ss3_io_skipjack", zones=zones)
    assert not list(tmp_path.iterdir())


def test_the_users_own_zone_table_is_not_overwritten(today, tmp_path):
    (tmp_path / "io-zones.csv").write_text(INDIAN_OCEAN)
    with pytest.raises(InputError, match="is one of the inputs"):
        schoolsim.condition(output=tmp_path / "io.toml", fit=today / "ss3_io_skipjack", zones=tmp_path / "io-zones.csv")
    assert (tmp_path / "io-zones.csv").read_text() == INDIAN_OCEAN


def test_folders_without_a_whole_fit_are_refused_with_the_reason(today, tmp_path, shell, monkeypatch):
    monkeypatch.setenv("MFCL_EXE", str(tmp_path / "absent"))

    def refusal(folder):
        done = shell("condition", "--fit", folder, "--zones", "spc-5", "-o", tmp_path / "new.toml")
        assert done.code == 2
        return done.err

    assert "plot report" in refusal(today / "bet2026" / "mfcl")
    assert "Did you mean" in refusal(today / "yft2026")
    assert "no such folder" in refusal(tmp_path / "absent")
    report = gzip.decompress((today / "yft2026" / "mfcl" / "plot-12.par.rep.gz").read_bytes())
    (tmp_path / "plot-12.par.rep").write_bytes(report[: len(report) // 3])
    assert "lacks 12.par" in refusal(tmp_path)
    shutil.copyfile(today / "yft2026" / "mfcl" / "12.par.gz", tmp_path / "12.par.gz")
    assert "cut short" in refusal(tmp_path)
    (tmp_path / "plot-12.par.rep").write_bytes(report)
    shutil.copyfile(today / "bet2026" / "mfcl" / "final.par.gz", tmp_path / "12.par.gz")
    assert "does not give the adult biomass" in refusal(tmp_path)


def test_the_two_forms_of_the_command_do_not_mix(shell, tmp_path):
    for words in (["--fit", tmp_path], ["atlantic-bigeye"], ["atlantic-bigeye", "--fit", tmp_path, "--zones", "spc-5"]):
        done = shell("condition", *words, "-o", tmp_path / "new.toml")
        assert done.code == 2
        assert "either --fit and --zones" in done.err


def test_the_built_in_yellowfin_follows_spcs_fit_by_decade(today):
    truth, theirs = (
        schoolsim.simulate(schoolsim.load_scenario("wcpo-yellowfin")),
        pd.read_csv(today / "yft2026/summary.csv"),
    )
    theirs = theirs.query("year <= 2023").assign(ours=truth.biomass.sum("zone").coarsen(time=4).mean().values)
    by_decade = theirs.groupby(theirs.year // 10).mean()
    assert by_decade.ours.values == pytest.approx(by_decade.tb, rel=0.15)
    assert truth.sb_recent_over_sb_f0 == pytest.approx(theirs.sb[-4:].mean() / theirs.sbf0[-11:-1].mean(), abs=0.05)


def test_replicates_vary_about_the_fits_recruits_and_still_give_the_catch(indian):
    def run(**settings):
        scenario = schoolsim.load_scenario(indian, {f"recruitment.{key}": one for key, one in settings.items()})
        return schoolsim.simulate(schoolsim.load_scenario(scenario, {"tagging.releases": 0}), realisation=2)

    fitted, varied = run(), run(replicate_sd=0.2, autocorrelation=0.0, deviation_months=12)
    midyear = (varied.recruitment / fitted.recruitment).values[2::4, 0]  # in January, the first class spans two years
    assert np.log(midyear).std() == pytest.approx(0.2, rel=0.2) and midyear.mean() == pytest.approx(1, abs=0.06)
    assert varied.catch.sum() > 0.98 * fitted.catch.sum()


def test_recruits_that_would_let_the_stock_collapse_are_drawn_again(indian, tmp_path):
    settings = {"recruitment.replicate_sd": 0.4, "tagging.releases": 0, "mse.years": 1, "seed": 3}
    prepared = prepare(schoolsim.load_scenario(indian, settings))
    number = next(number for number in range(1, 20) if prepared.simulator.replicate(number))
    truth = prepared.truth(number)
    assert share_not_taken(truth.catch.values, truth.catch_shortfall.values) <= 0.005
    assert prepared.world(number).history.biomass.values == pytest.approx(truth.biomass.values)


def test_samples_are_cut_to_the_size_that_gives_the_real_noise_in_mean_length(indian, today):
    fit = fitted_assessment(today / "ss3_io_skipjack", Imitation())
    counts = schoolsim.observe(schoolsim.simulate(schoolsim.load_scenario(indian))).length_frequency
    ours = (counts * counts.length).sum("length") / counts.sum("length")
    for real in fit.fisheries[:4]:
        noise = [pd.Series(one).diff().std() for one in (ours.sel(fishery=real.name).values, real.mean_length_cm)]
        assert 1 / 1.5 < noise[0] / noise[1] < 1.5


def test_the_built_in_skipjack_follows_spcs_fit_by_decade_with_no_pile_of_fish(today):
    truth, theirs = schoolsim.simulate("wcpo-skipjack"), pd.read_csv(today / "skj2022/summary.csv")
    theirs = theirs.assign(ours=truth.spawning_biomass.sum("zone").coarsen(time=4).mean().values)
    by_decade = theirs.groupby(theirs.year // 10).mean()
    assert by_decade.ours.values == pytest.approx(by_decade.sb, rel=0.15)
    assert truth.cell_biomass.max() < 0.05 * truth.cell_biomass.sum()
