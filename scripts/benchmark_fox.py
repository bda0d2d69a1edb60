"""Prints the cost of 1,000 Fox fits of 40 years, in draws."""

from collections import Counter

import numpy as np
from draws import cpu_seconds, draw_seconds

from schoolsim.arrays import Floats
from schoolsim.assessment.biomass.production import fit_production
from schoolsim.assessment.biomass.settings import Fox

FITS, YEARS = 1000, 40


def fisheries() -> list[tuple[Floats, Floats]]:
    """The catch and index of stocks that differ in r and K, each fished up to 1-2.5 times Fmsy and then eased off."""
    generator = np.random.default_rng(1)
    r, capacity = generator.uniform(0.1, 0.4, FITS), 10 ** generator.uniform(3, 7, FITS)
    history = np.interp(np.arange(YEARS), [0, 25, YEARS], [0.05, 1, 0.4])
    harvest = np.outer(history, r * generator.uniform(1, 2.5, FITS)) * generator.lognormal(0, 0.1, (YEARS, FITS))
    biomass = np.tile(capacity, (YEARS, 1))
    for year in range(YEARS - 1):
        biomass[year + 1] = biomass[year] * (1 + r * np.log(capacity / biomass[year]) - np.minimum(harvest[year], 0.9))
    catch, index = np.minimum(harvest, 0.9) * biomass, 1e-3 * biomass * generator.lognormal(0, 0.2, biomass.shape)
    return list(zip(catch.T, index.T, strict=True))


def fox_fits() -> float:
    """The CPU seconds of the fits, from default starts and with their checks of status, once compiled."""
    cases, settings = fisheries(), Fox()
    fit_production(*cases[0], settings)
    return cpu_seconds(lambda: [fit_production(catch, index, settings) for catch, index in cases])


def main() -> None:
    print(f"{FITS:,} Fox fits of {YEARS} years: {fox_fits() / draw_seconds():.1f} draws")
    print(dict(Counter(fit_production(catch, index, Fox()).status for catch, index in fisheries())))


if __name__ == "__main__":
    main()
