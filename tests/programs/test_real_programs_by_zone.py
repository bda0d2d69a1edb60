"""Both real programs, in an ocean so well mixed that their assumptions hold."""

import os

import numpy as np
import pytest

import schoolsim
from schoolsim.programs.registry import PROGRAMS
from schoolsim.programs.running import Runner
from tests.oceans import well_mixed


@pytest.mark.parametrize("tags", [False, True])
@pytest.mark.parametrize("name", PROGRAMS)
def test_the_stock_and_each_zone_are_found(tmp_path, name, tags):
    program = PROGRAMS[name]
    if not os.environ.get(program.variable):
        pytest.skip(f"{program.variable} is not set")
    found = []
    for realisation in (1, 2, 3):  # one alone has a sampling error of about 4%
        truth, scenario = well_mixed(realisation)
        observed, folder = schoolsim.observe(truth), tmp_path / str(realisation)
        folder.mkdir()
        for file, text in program.input_files(observed, scenario.assessment.model_copy(update={"tags": tags})).items():
            (folder / file).write_text(text)
        fit = Runner(program, program.find(), 900).fit(folder, observed)
        assert fit.converged, fit.reason
        zones = (fit.estimates.zone_biomass.mean("time") / truth.biomass.mean("time")).values
        found.append([(fit.estimates.biomass / truth.biomass.sum("zone")).median(), *zones])
    whole, *by_zone = np.mean(found, axis=0)
    assert whole == pytest.approx(1, abs=0.1)
    assert by_zone == pytest.approx([1] * 3, abs=0.25)


@pytest.mark.parametrize("name", PROGRAMS)
def test_schools_that_imitate_a_fit_of_simulated_data_have_its_biomass(tmp_path, name):
    if not os.environ.get(PROGRAMS[name].variable):
        pytest.skip(f"{PROGRAMS[name].variable} is not set")
    scenario = schoolsim.load_scenario("wcpo-3", {"time.first_year": 1984, "tagging.releases": 0})
    folder = schoolsim.run(scenario, tmp_path / "run", report=False)
    fitted = schoolsim.assess(folder, name, report=False).query("quantity == 'biomass'")
    (tmp_path / "zones.csv").write_text(
        "zone,lat_south,lat_north,lon_west,lon_east\n1,-40,40,130,180\n2,-40,40,180,210\n"
    )
    imitation = schoolsim.condition(
        output=tmp_path / "again.toml", fit=folder / "r0001" / "fits" / name, zones=tmp_path / "zones.csv"
    )
    assert next(iter(imitation.fisheries)).endswith(next(iter(scenario.fisheries)))
    again = schoolsim.simulate(imitation, realisation=5).biomass.sum("zone").coarsen(time=4).mean()
    assert again.values == pytest.approx(fitted.estimate.values.reshape(-1, 4).mean(axis=1), rel=0.1)
