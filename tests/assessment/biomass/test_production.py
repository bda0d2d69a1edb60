import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from schoolsim.assessment.biomass.production import fit_production
from schoolsim.assessment.biomass.settings import Fox, PellaTomlinson, Schaefer
from tests.assessment.biomass.stocks import YEARS, noise, production_stock

FREE = {"initial_biomass": "free"}
OPTIMA = [
    ("south_atlantic_albacore", Schaefer(), -18.0555),
    ("south_atlantic_albacore", Schaefer(**FREE), 23 / 2 * (np.log(2 * np.pi * 0.2666322 / 23) + 1)),
    ("nz_rock_lobster", Schaefer(), -7.1913),
    ("pink_ling", Schaefer(**FREE), -12.12879),
    ("pink_ling", Fox(**FREE), -12.35283),
    ("yellowfin_schaefer_1957", Schaefer(**FREE), -7.93406),
    ("yellowfin_pella_tomlinson_1969", Schaefer(**FREE), -13.20085),
]


@pytest.mark.parametrize(("name", "settings", "nll"), OPTIMA)
@pytest.mark.parametrize(("catch_unit", "index_unit"), [(1, 1), (1e9, 1e-9), (1e-6, 1e6)])
def test_benchmarks_reach_their_optimum_in_any_unit(shared, name, settings, nll, catch_unit, index_unit):
    table = pd.read_csv(shared / "data/benchmarks/production" / f"{name}.csv")
    fit = fit_production(table["catch"] * catch_unit, table["cpue"] * index_unit, settings)
    assert fit.converged
    assert fit.nll == pytest.approx(nll, abs=1e-4)


@pytest.mark.parametrize("first", [None, 3000.0])
@pytest.mark.parametrize(("kind", "shape"), [(Schaefer, 1), (Fox, 0), (PellaTomlinson, 2.5), (PellaTomlinson, -0.4)])
def test_recovers_its_own_parameters(kind, shape, first):
    catch, biomass = production_stock(shape=shape, first=first)
    fit = fit_production(catch, 0.002 * biomass[:-1], kind(**FREE) if first else kind())
    assert fit.converged
    assert fit.parameters == pytest.approx({"r": 0.3, "K": 5000, "B1": first or 5000, "shape": shape}, rel=1e-6)
    assert fit.q == pytest.approx([0.002], rel=1e-6)
    assert fit.biomass == pytest.approx(biomass, rel=1e-6)
    assert fit.current_b_over_b_msy == pytest.approx(biomass[-1] / fit.b_msy)


@pytest.mark.parametrize("sigma", [None, [0.3, 0.1]])
def test_two_indices_with_gaps_match_a_plain_likelihood(sigma):
    catch, biomass = production_stock()
    indices = np.outer([0.002, 7], biomass[:-1]) * [noise(0.05, 1), noise(0.3, 2)]
    indices[0, 25:] = indices[1, :10] = indices[1, 17] = np.nan

    def nll(logs):
        r, capacity, *rest = np.exp(logs)
        b = [capacity]
        for taken in catch[:-1]:
            b.append(max(b[-1] + r * b[-1] * (1 - b[-1] / capacity) - taken, 1e-3))
        return -np.nansum(norm.logpdf(np.log(indices / np.outer(rest[:2], b)), 0, np.c_[sigma or rest[2:]]))

    plain = minimize(nll, np.log([0.3, 5000, 0.002, 7, 0.05, 0.3]), method="BFGS")
    fit = fit_production(catch, indices, Schaefer(sigma=sigma))
    assert fit.nll == pytest.approx(plain.fun, abs=1e-5)
    assert [fit.parameters["r"], fit.parameters["K"], *fit.q] == pytest.approx(np.exp(plain.x[:4]), rel=1e-3)


@pytest.mark.parametrize(
    "fixed", [{"r": 0.35}, {"K": 6000}, {"q": 0.0015}, {"shape": 0.5}, {"initial_biomass": 4000.0}, {"sigma": 0.3}]
)
def test_a_fixed_parameter_stays_fixed(fixed):
    catch, biomass = production_stock()
    index = 0.002 * biomass[:-1] * noise(0.05)
    fit = fit_production(catch, index, PellaTomlinson(**fixed))
    found = fit.parameters | {"q": fit.q[0], "sigma": fit.sigma[0], "initial_biomass": fit.biomass[0]}
    assert {name: found[name] for name in fixed} == pytest.approx(fixed)
    assert fit.nll > fit_production(catch, index, PellaTomlinson(**FREE)).nll


def test_with_all_fixed_it_gives_the_likelihood_of_a_published_point(shared):
    table = pd.read_csv(shared / "data/benchmarks/production/south_atlantic_albacore.csv")
    fit = fit_production(table["catch"], table["cpue"], Schaefer(r=0.328, K=239.6))
    assert fit.converged
    assert fit.nll == pytest.approx(-18.0069, abs=1e-4)


def test_a_stock_fixed_too_small_fails():
    catch, _ = production_stock()
    fit = fit_production(catch, np.linspace(2, 1, YEARS), Schaefer(K=100))
    assert fit.status == "failed"
    assert "cannot supply the catch" in fit.reason
