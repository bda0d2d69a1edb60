"""A stock simulated forwards in plain loops, and its files. Nothing here comes from the models."""

import math
from types import SimpleNamespace

import numpy as np

from schoolsim.assessment.ages.data import Index, Stock


def simulate(years=25, ages=8, seed=1, plus_ratio=1.0, f_scale=1.0):
    """Separable F, M that falls with age, a plus group, and a survey at 0.4 of the year."""
    random = np.random.default_rng(seed)
    m = np.tile(np.maximum(0.5 - 0.1 * np.arange(ages), 0.2), (years, 1))
    f = f_scale * np.outer(random.uniform(0.3, 0.8, years), [0.2, 0.6, *[1] * (ages - 3), plus_ratio])
    n, catch = np.zeros((years + 1, ages)), np.zeros((years, ages))
    n[0] = 1e5 * np.exp(-0.6 * np.arange(ages))
    n[:, 0] = 1e5 * random.lognormal(0, 0.6, years + 1)
    for year in range(years):
        for age in range(ages):
            z = f[year, age] + m[year, age]
            catch[year, age] = n[year, age] * f[year, age] / z * (1 - math.exp(-z))
            n[year + 1, min(age + 1, ages - 1)] += n[year, age] * math.exp(-z)
    n, q = n[:-1], 1e-3 * np.minimum(1 + np.arange(ages), 4)
    weight = np.tile(0.5 * (1 + np.arange(ages)), (years, 1))
    stock = Stock(1980 + np.arange(years), 1 + np.arange(ages), catch, m, weight, weight / 2)
    survey = Index("survey", q * n * np.exp(-0.4 * (f + m)), 0.4, 0.4)
    return SimpleNamespace(stock=stock, survey=survey, n=n, f=f, q=q)


def numbers(*values, mark=" "):
    return mark.join(f"{value:.12g}" for value in values)


def write(path, *lines):
    path.write_text("\n".join(lines) + "\n")
    return path


def write_tables(folder, true):
    stock, survey = true.stock, true.survey
    rows, index_rows = ["year,age,catch_n,m,stock_weight,maturity"], ["fleet,year,age,value,start,end"]
    for (y, a), catch in np.ndenumerate(stock.catch_n):
        place = stock.years[y], stock.ages[a]
        rows.append(numbers(*place, catch, stock.m[y, a], stock.weight[y, a], 0.5, mark=","))
        index_rows.append("survey," + numbers(*place, survey.values[y, a], survey.start, survey.end, mark=","))
    return [write(folder / "stock.csv", *rows), write(folder / "indices.csv", *index_rows)]


def write_lowestoft(folder, true):
    """Four fifths of the catch are landed, and the survey's effort is 2."""
    stock = true.stock
    years, ages = numbers(*stock.years[[0, -1]]), numbers(*stock.ages[[0, -1]])
    files = {
        "la.dat": (1, 5, np.ones((len(stock.years), 1))),
        "cn.dat": (2, 1, 0.8 * stock.catch_n),
        "dn.dat": (22, 1, 0.2 * stock.catch_n),
        "sw.dat": (4, 1, stock.weight),
        "nm.dat": (5, 2, stock.m[:1]),
        "mo.dat": (6, 3, [[0.5]]),
    }
    for name, (code, layout, rows) in files.items():
        write(folder / name, "Made-up cod", f"1 {code}", years, ages, str(layout), *(numbers(*row) for row in rows))
    rows = (numbers(2, *2 * row) for row in true.survey.values)
    tuning = write(folder / "tun.dat", "Tuning", "101", "survey", years, "1 1 0.4 0.4", ages, *rows)
    return [write(folder / "index.dat", "Made-up cod", "1", *map(str.upper, files)), tuning]


def write_vpa2box(folder, true, method=4):
    """Index 1 is the mean biomass open to a fleet of constant selectivity. Index 2 is switched off."""
    stock, z = true.stock, true.f + true.stock.m
    open_fish = np.linspace(0.3, 1, len(stock.ages)) * true.n * (1 - np.exp(-z)) / z
    fleet = 0.05 * open_fish
    at_age = {1: np.tile(np.linspace(0.3, 1, len(stock.ages)), (len(z), 1)), 2: fleet / stock.catch_n}.get(
        method, fleet
    )
    first, last = stock.ages[[0, -1]]

    def block(lead, rows):
        return [*(numbers(*lead, year, *row) for year, row in zip(stock.years, rows, strict=True)), "-1 the end"]

    return write(
        folder / "made_up.d01",
        "# made up",
        numbers(*stock.years[[0, -1]]) + "  FIRST AND LAST YEAR",
        numbers(first, last, last, last),
        *("2", "6", numbers(*[0.5] * len(stock.ages)), "'Made-up tuna'  0  1"),
        *block([], stock.catch_n),
        *(f"1 1 2 {method} -1 {first} {last} 'longline'", f"2 0 1 1 6 {first} {first} 'off'", "-1"),
        *block([1], [(1e-4 * one, 0.2) for one in (open_fish * stock.weight).sum(axis=1)]),
        *block([1], at_age),
        *block([1], stock.weight),
        *block([], stock.weight),
    )
