import numpy as np
import pytest
from scipy.optimize import approx_fprime

from schoolsim.assessment.biomass.surplus import equilibrium_yield, project, reference_points
from tests.assessment.biomass.stocks import production_stock


@pytest.mark.parametrize("shape", [0.0, 1.0, -0.5])
@pytest.mark.parametrize("relative", [True, False])
def test_the_projection_and_its_slopes(shape, relative):
    catch, biomass = production_stock(shape=shape, first=4000, pressure=1)
    logs = np.log([0.3, 5000, 0.8 if relative else 4000, 1 + shape])
    log_biomass, slopes = project(logs, catch, relative)
    assert np.exp(log_biomass) == pytest.approx(biomass)
    differences = approx_fprime(logs, lambda moved: project(moved, catch, relative)[0], 1e-8)
    assert slopes == pytest.approx(differences.T, rel=1e-3, abs=1e-5)


@pytest.mark.parametrize("shape", [0.0, 1.0, -0.5, 3.0])
def test_msy_is_the_top_of_the_yield_curve(shape):
    biomass = np.linspace(1, 5000, 50_000)
    yields = equilibrium_yield(biomass, 0.3, 5000, shape)
    assert reference_points(0.3, 5000, shape) == pytest.approx((yields.max(), biomass[yields.argmax()]), rel=1e-4)
