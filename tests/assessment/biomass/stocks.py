"""Plain simulations, written from the equations and sharing no code with the fits."""

import math

import numpy as np

YEARS = 40
EFFORT = np.interp(np.arange(YEARS), [0, 22, 30, YEARS], [0.05, 1.0, 0.3, 0.4])
"""Rises, falls and levels off, so that both size and productivity show."""


def production_stock(r=0.3, capacity=5000.0, shape=1.0, first=None, pressure=1.6):
    """The catch, and the biomass with one more year."""
    biomass, catch = [first or capacity], []
    for effort in EFFORT:
        b = biomass[-1]
        growth = r / shape * b * (1 - (b / capacity) ** shape) if shape else r * b * math.log(capacity / b)
        catch.append(pressure * effort * r / (1 + shape) * b)
        biomass.append(b + growth - catch[-1])
    return np.array(catch), np.array(biomass)


def aged_stock(alpha=0.6, beta=4e-4, rho=0.8, survival=0.65, age=1, q=0.005, effort=100 * EFFORT, errors=None):
    """The catch, CPUE, biomass and recruits of a stock kept as numbers at age, with Ford's growth in weight."""
    weight = (1 - rho ** np.arange(1, 201)) / (1 - rho)
    per_recruit = survival ** np.arange(200)
    unfished = (alpha * (per_recruit @ weight) - 1) / beta
    fish, biomass, catch, recruits = per_recruit * unfished / (per_recruit @ weight), [unfished] * age, [], []
    for year, days in enumerate(effort):
        parents = biomass[-age]
        recruits.append(alpha * parents / (1 + beta * parents) * math.exp(0 if errors is None else errors[year]))
        fish = np.append(recruits[-1], survival * fish[:-1])
        biomass.append(fish @ weight)
        catch.append(biomass[-1] * (1 - math.exp(-q * days)))
        fish = fish * math.exp(-q * days)
    return np.array(catch), np.array(catch) / effort, np.array(biomass[age:]), np.array(recruits)


def noise(sd, seed=0):
    return np.random.default_rng(seed).lognormal(0, sd, YEARS)
