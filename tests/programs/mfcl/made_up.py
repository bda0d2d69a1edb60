"""Observed data made to order, and a reader of MFCL's inputs that shares nothing with the writer."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from schoolsim.datasets.variables import make_dataset
from schoolsim.programs.mfcl.export import input_files
from schoolsim.scenario.assessment import Assessment

FLEET = (("LL", 1, "longline"), ("PS", 1, "purse_seine"))


def observed_of(fleet=FLEET, zones=1, years=3, first_year=1990, ages=12, width=4.0, estimated="", tags=True):
    """Every fishery has catch, effort and samples in every quarter. Tags go out in zone 1, in the third quarter."""
    random = np.random.default_rng(3)
    shape = (4 * years, len(fleet))
    time = pd.date_range(f"{first_year}-01-01", periods=shape[0], freq="QS").values
    length, weight = (np.arange(40) + 0.5) * width, np.arange(30) * 2 + 1.0
    mean_length = 150 - 120 * np.exp(-0.17 * np.arange(ages))
    fish = random.uniform(5e3, 2e4, shape)
    releases = np.zeros((int(tags), len(length)), int)
    releases[:, 10:14] = 50
    returns = [(1, quarter, fishery + 1) for quarter in (2, 3, 5, 7) for fishery in range(len(fleet))] * tags
    group, quarter, fishery = np.array(returns, int).reshape(-1, 3).T
    data = {
        "catch": fish / 50,
        "catch_numbers": fish,
        "effort": random.uniform(5, 20, shape),
        "index": random.uniform(900, 1100, (shape[0], zones)),
        "nominal_index": random.uniform(400, 600, (shape[0], zones)),
        "length_frequency": random.poisson(40 * np.exp(-(((length - 90) / 30) ** 2)), (*shape, len(length))),
        "weight_frequency": random.poisson(40 * np.exp(-weight / 15), (*shape, len(weight))),
        "length_effective_size": np.full(shape, 400.0),
        "weight_effective_size": np.full(shape, 30.0),
        "tag_releases": releases,
        "tag_recaptures": np.ones(len(group), int),
        "told_natural_mortality": np.linspace(0.4, 0.2, ages),
        "told_mean_length": mean_length,
        "told_length_sd": 4 + mean_length / 20,
        "told_maturity": np.clip((np.arange(ages) - 3) / 3, 0, 1),
        "told_weight_coefficient": 2e-5,
        "told_weight_exponent": 3.0,
        "told_steepness": 0.75,
        "told_reporting_rate": np.linspace(0.5, 1, len(fleet)),
        "told_catch_sd": 0.05,
        "told_effort_sd": 0.25,
    }
    labels = {
        "time": time,
        "age": np.arange(1, ages + 1),
        "zone": np.arange(1, zones + 1),
        "zone_area": np.arange(1.0, zones + 1),
        "length": length,
        "weight": weight,
        "fishery": np.array([name for name, _, _ in fleet], object),
        "fishery_zone": [zone for _, zone, _ in fleet],
        "fishery_gear": np.array([gear for _, _, gear in fleet], object),
        "tag_group": np.arange(1, len(releases) + 1),
        "tag_group_time": time[2 : 2 + len(releases)],
        "tag_group_zone": np.ones(len(releases), int),
        "recapture_group": group,
        "recapture_time": time[quarter],
        "recapture_fishery": fishery,
        "recapture_length": np.full(len(group), length[11]),
    }
    return make_dataset(data, labels, {"estimated": estimated})


def set_records(observed, quarters, fishery, catch=None, effort=None):
    for name, value in (("catch", catch), ("catch_numbers", catch), ("effort", effort)):
        if value is not None:
            observed[name].values[quarters, fishery] = value
    return observed


def idle(observed, quarters, fishery):
    return set_records(observed, quarters, fishery, 0, 0)


def awkward():
    """Fisheries that start late, fish once and never fish; an empty zone, an empty quarter and missing values."""
    fleet = [*FLEET, ('once "a" $(b)', 2, "longline"), ("never\n1 2", 2, "other"), ("late é", 2, "purse_seine")]
    observed = observed_of(fleet, zones=3)
    idle(observed, np.arange(12) != 7, 2)
    idle(observed, slice(None), 3)
    idle(observed, slice(9), 4)
    idle(observed, [0, 5, 11], slice(None))
    set_records(observed, 3, 1, catch=np.nan, effort=np.nan)
    set_records(observed, 4, 0, catch=np.nan)
    return set_records(observed, 6, 1, effort=np.nan)


class Numbers:
    def __init__(self, text):
        self.left = [float(word) for line in text.split("\n") for word in line.partition("#")[0].split()][::-1]
        assert np.isfinite(self.left).all()

    def take(self, *shape):
        return np.array([self.left.pop() for _ in range(int(np.prod(shape)))]).reshape(shape)

    def whole(self, *shape):
        values = self.take(*shape)
        assert (values == values.astype(int)).all()
        return values.astype(int).tolist()

    def sample(self, bins):
        return None if not bins else self.take(bins) if self.left[-1] >= 0 else self.take(1)[:0]


def parse_frq(text):
    numbers, frq = Numbers(text), SimpleNamespace()
    regions, fisheries, _, frq.groups, frq.year, *frq.switches = numbers.whole(10)
    frq.regions, frq.area, frq.zones = regions, numbers.take(regions), numbers.whole(fisheries)
    frq.links = numbers.whole(regions * (regions - 1) // 2)
    frq.units = numbers.whole(5, fisheries)[0]
    numbers.take(4, regions)
    frq.weeks = numbers.whole(numbers.whole())
    count, frq.length_bins, frq.weight_bins = numbers.whole(), numbers.take(4), numbers.take(4)
    assert numbers.whole(2) == [0, -1]
    frq.records = []
    for _ in range(count):
        year, month, week, fishery = numbers.whole(4)
        record = SimpleNamespace(month=month, week=week, fishery=fishery, quarter=4 * (year - frq.year) + month // 3)
        record.catch, record.effort, record.penalty = numbers.take(3)
        record.lengths, record.weights = (numbers.sample(int(one[0])) for one in (frq.length_bins, frq.weight_bins))
        frq.records.append(record)
    assert not numbers.left
    frq.at = {(record.fishery, record.quarter): record for record in frq.records}
    return frq


def parse_ini(text, frq):
    numbers, ini = Numbers(text), SimpleNamespace()
    ini.version, ages = numbers.whole(2)
    if frq.groups:
        ini.tag_flags, _ = np.array(numbers.whole(frq.groups, 10)), numbers.take(frq.groups)
        ini.reporting, ini.sharing, ini.free, ini.prior, _ = numbers.take(5, frq.groups + 1, len(frq.zones))
    numbers.take(10, frq.regions)
    ini.maturity, ini.scale, mortality = numbers.take(ages), numbers.take(), numbers.take()
    numbers.whole(len(frq.weeks))
    ini.movement = numbers.take(len(frq.weeks), max(2 * sum(frq.links), 1))
    by_age, ini.shares = numbers.take(10, ages), numbers.take(frq.regions)
    numbers.take(int(frq.length_bins[0]))
    growth, _, ini.weight, ini.steepness = numbers.take(3, 3), numbers.take(), numbers.take(2), numbers.take()
    spread = numbers.take(2, 3)
    assert numbers.whole() == 0
    assert not numbers.left
    first, last, k = growth[:, 0]
    grown = (1 - np.exp(-k * np.arange(ages))) / (1 - np.exp(-k * (ages - 1)))
    ini.offsets, ini.bounded = np.roll(by_age[2], 1), np.vstack([growth, spread])
    ini.length, ini.sd = (
        first + (last - first) * grown + ini.offsets,
        spread[0, 0] * np.exp(spread[1, 0] * (2 * grown - 1)),
    )
    ini.mortality = mortality * np.exp(by_age[1] - by_age[1].mean())
    return ini


def parse_tag(text, frq):
    numbers, groups = Numbers(text), []
    count, lower, bins, width = numbers.whole(4)
    for rows in numbers.whole(count):
        zone, year, month = numbers.whole(3)
        group = SimpleNamespace(zone=zone, month=month, quarter=4 * (year - frq.year) + month // 3)
        group.releases = np.array(numbers.whole(bins))
        group.rows = [
            SimpleNamespace(bin=(cm - lower) // width, fishery=by, quarter=4 * (y - frq.year) + m // 3, month=m, fish=n)
            for cm, by, y, m, n in numbers.whole(rows, 5)
        ]
        groups.append(group)
    assert not numbers.left
    return groups


def parse_phases(text):
    """For each phase, its settings by (target, flag)."""
    bodies = [part.partition("\nFLAGS\n")[0] for part in text.split("<<'FLAGS'\n")[1:]]
    triples = [np.array(Numbers(body).left[::-1], int).reshape(-1, 3).tolist() for body in bodies]
    return [{(target, flag): value for target, flag, value in phase} for phase in triples]


def exported(observed, **settings):
    files = input_files(observed, Assessment(**{"layout": "basic"} | settings))
    frq, phases = parse_frq(files["sim.frq"]), parse_phases(files["doitall"])
    return SimpleNamespace(
        files=files,
        frq=frq,
        ini=parse_ini(files["sim.ini"], frq),
        tags=parse_tag(files["sim.tag"], frq) if "sim.tag" in files else [],
        phases=phases,
        flags={key: value for phase in phases for key, value in phase.items()},
    )
