"""One small bluefin scenario, with three unequal seasons. Tests share its size, so that M3 is compiled once."""

from functools import cache

from schoolsim import load_scenario, observe, simulate
from schoolsim.assessment.m3.data import from_observed


def pulls(**by_zone):
    return [{"zone": zone, "seasons": seasons} for zone, seasons in by_zone.items()]


SMALL = {
    "time.first_year": 2004,
    "time.season_months": [4, 5, 3],
    "ages.plus_age": 10,
    "bins.length_width_cm": 20,
    "bins.length_count": 13,
    "stocks.east.depletion": [0.3, 0.4],
    "stocks.west.depletion": [0.5, 0.6],
    "stocks.east.attraction": pulls(west_atlantic=[1, 2, 0], east_atlantic=[3, 5, 5], mediterranean=[6, 3, 2]),
    "stocks.west.attraction": pulls(gulf_of_mexico=[6, 3, 0], west_atlantic=[3, 5, 5], east_atlantic=[1, 2, 2]),
}


def scenario(overrides=None):
    return load_scenario("bluefin", SMALL | (overrides or {}))


@cache
def truth():
    return simulate(scenario())


def data(overrides=None):
    return from_observed(observe(truth(), overrides), scenario().assessment)
