"""A reader of SS3's inputs that shares nothing with the export. It fails on any value too many or too few."""

from types import SimpleNamespace

import numpy as np


class Words:
    def __init__(self, text):
        self.left = [word for line in text.split("\n") for word in line.partition("#")[0].split()][::-1]

    def word(self):
        return self.left.pop()

    def take(self, count):
        values = np.array([float(self.word()) for _ in range(count)])
        assert np.isfinite(values).all()
        return values

    def whole(self):
        return int(self.word())

    def expect(self, *values):
        assert self.take(len(values)).tolist() == list(values)

    def rows(self, count, width):
        return self.take(count * width).reshape(count, width)

    def listed(self, width):
        rows = []
        while (row := self.take(width))[0] != -9999:
            rows.append(row)
        assert not row[1:].any()
        return np.reshape(rows, (-1, width))

    def parameters(self, count):
        """Columns: low, high, start, prior, its SD, its kind, phase."""
        rows = self.rows(count, 14)
        assert not rows[:, 7:].any()
        assert ((rows[:, 0] <= rows[:, 2]) & (rows[:, 2] <= rows[:, 1])).all()
        free = rows[rows[:, 6] > 0]
        assert ((free[:, 0] < free[:, 2]) & (free[:, 2] < free[:, 1])).all()
        return rows[:, :7]

    def end(self):
        self.expect(999)
        assert not self.left


def read_data(text):
    words, data = Words(text), SimpleNamespace(lengths=None, weights=None, releases=None)
    data.first, data.steps = words.whole(), words.whole()
    words.expect(1, 12, 2, 1, 1)
    data.oldest, data.areas, fleets = words.whole(), words.whole(), words.whole()
    described = [(words.take(5), words.word()) for _ in range(fleets)]
    data.fleets, data.names = np.array([row for row, _ in described]), [name for _, name in described]
    data.catch = words.listed(5)
    data.index_kinds, data.index = words.rows(fleets, 4), words.listed(5)
    words.expect(0, 0, 3)
    data.population = words.take(words.whole())
    if words.whole():
        data.length_rules = words.rows(fleets, 7)
        data.length_edges = words.take(words.whole())
        data.lengths = words.listed(6 + len(data.length_edges))
    words.expect(0, 0, 0)
    if words.whole():
        bins = words.whole()
        words.expect(2, 1)
        data.weight_constant, samples = words.take(1)[0], words.whole()
        data.weight_edges, rows = words.take(bins), words.rows(samples, 7 + bins)
        assert (rows[:, 0] == 1).all()
        data.weights = rows[:, 1:]
    if words.whole():
        groups, recaptures, data.mixing, data.pooling = (words.whole() for _ in range(4))
        data.releases, data.recaptures = words.rows(groups, 8).astype(int), words.rows(recaptures, 5).astype(int)
    words.expect(0, 0)
    words.end()
    return data


def read_control(text, data):
    words, model, fleets = Words(text), SimpleNamespace(mortality=None, reporting=None), len(data.names)
    words.expect(0, 1, 1)
    model.sharing = words.whole()
    words.expect(1, data.areas, 0)
    model.settlements, model.links = words.rows(data.areas, 4), np.zeros((0, 6))
    if data.areas > 1:
        links, _ = words.whole(), words.whole()
        model.links = words.rows(links, 6)
    words.expect(0, 1, 1, 1, 1, 1, 1)
    knots = []
    if words.whole() == 3:
        model.mortality = words.take(data.oldest + 1)
    else:
        knots = words.take(words.whole())
    growth_kind = words.whole()
    words.expect(0, 999)
    words.take(2)
    model.k_ages = words.take(words.whole()) if growth_kind == 3 else []
    words.expect(0, 2, 3)
    model.maturity = words.take(data.oldest + 1)
    words.expect(1, 1, 0, 1)
    model.mortality_knots, model.growth = words.parameters(len(knots)), words.parameters(5 + len(model.k_ages))
    model.weight = words.parameters(6)[:2, 2]
    words.parameters((data.areas if model.sharing == 3 else 0) + 1 + 2 * len(model.links) + 1)
    words.expect(*[0] * 10, 3, 0, 0)
    model.log_recruits, model.steepness, *_ = words.parameters(5)
    words.expect(2, data.first, data.steps, 2, 1)
    words.take(13 + 2 + 3)
    model.catchability = words.listed(6)
    model.index_parameters = words.parameters(int(len(model.catchability) + model.catchability[:, 3].sum()))
    model.patterns = words.rows(fleets, 4).astype(int)
    assert not words.rows(fleets, 4).any()
    model.selectivity = [words.parameters({1: 2, 42: 5 + 2 * knots}[kind]) for kind, _, _, knots in model.patterns]
    words.expect(0)
    if words.whole():
        model.losses, model.overdispersion = (words.parameters(n * len(data.releases)) for n in (2, 1))
        model.reporting, _ = words.parameters(fleets), words.parameters(fleets)
    words.expect(-9999, 0, 0, 1, 1, -9999, 0, 0, 0, 0, 0)
    words.end()
    return model
