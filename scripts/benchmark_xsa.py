"""Prints the cost of 100 XSA fits, in draws."""

import numpy as np
from draws import cpu_seconds, draw_seconds

from schoolsim.assessment.ages.data import Index, Stock
from schoolsim.assessment.ages.settings import XsaSettings
from schoolsim.assessment.ages.xsa import fit_xsa

YEARS, AGES, SURVEYS, SURVEY_YEARS = 52, 10, 3, 25


def made_up_stock(random: np.random.Generator) -> tuple[Stock, list[Index]]:
    """As large as the North Sea plaice benchmark, with noisy catches and surveys."""
    m = np.full((YEARS, AGES), 0.15)
    f = np.outer(random.uniform(0.3, 0.7, YEARS), np.minimum(np.arange(1, AGES + 1) / 3, 1))
    n = 1e6 * random.lognormal(0, 0.5, m.shape) * np.exp(-0.6 * np.arange(AGES))
    for year in range(1, YEARS):
        left = n[year - 1] * np.exp(-f[year - 1] - m[year - 1])
        n[year, 1:] = np.append(left[:-2], left[-2:].sum())
    catch = n * f / (f + m) * -np.expm1(-f - m) * random.lognormal(0, 0.1, m.shape)
    surveys = n * random.lognormal(0, 0.3, (SURVEYS, YEARS, AGES))
    surveys[:, :-SURVEY_YEARS] = np.nan
    stock = Stock(1957 + np.arange(YEARS), 1 + np.arange(AGES), catch, m)
    return stock, [Index(f"survey {number}", values, 0, 0) for number, values in enumerate(surveys, 1)]


def xsa_fits() -> float:
    """CPU seconds for 100 stocks at FLXSA's defaults, from arrays to arrays, once the kernels are compiled."""
    random, settings = np.random.default_rng(1), XsaSettings()
    cases = [made_up_stock(random) for _ in range(100)]
    if not fit_xsa(*cases[0], settings).series:
        raise RuntimeError("the benchmark's stock was not fitted")
    return cpu_seconds(lambda: [fit_xsa(stock, indices, settings) for stock, indices in cases])


if __name__ == "__main__":
    print(f"100 XSA fits: {xsa_fits() / draw_seconds():.1f} draws")
