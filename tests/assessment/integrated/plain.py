"""The integrated model as plain loops, from its equations. Of the package it takes only data and the spline's basis."""

from itertools import product

import numpy as np
from scipy.special import expit, softmax
from scipy.stats import nbinom, norm


def in_bins(mean, sd, edges):
    return np.diff(norm.cdf([-np.inf, *edges[1:-1], np.inf], mean, sd + 1e-6))


def escaping(harvest):
    return 1 - harvest if harvest < 0.7 else 0.09 / (harvest - 0.4)


class Plain:
    def __init__(self, data, given, gears, on_curve=False):
        self.data, self.given, self.on_curve, told = data, given, on_curve, data.biology
        self.classes, self.zones = len(told.mortality) + 1, len(data.links)
        self._life(told)
        self.selected = np.array([self._selectivity(gears, one) for one in range(len(data.fisheries))])
        self.at_age, self.tonnes_at_age = self.selected @ self.key.T, self.selected * self.weights @ self.key.T
        self._project(gears.first_mix)

    def _life(self, told):
        given, edges, length, sd = self.given, self.data.edges_cm, told.length_cm, told.sd_cm
        if "growth" in self.data.estimated:
            first, rise, k, *sds = np.exp(given.growth)
            months = told.age_months - told.age_months[0]
            length = first + rise * (1 - np.exp(-k * months)) / (1 - np.exp(-k * months[-1]))
            sd = np.interp(length, length[[0, -1]], sds)
        log_age = np.log(np.arange(1, self.classes))
        by_age = np.interp(log_age, np.linspace(0, log_age[-1], 4), given.mortality_by_age)
        self.m = np.array([0, *told.mortality * np.exp(given.mortality + by_age)])
        self.present = np.array([1 / 3, *(1 - np.exp(-self.m[1:])) / self.m[1:]])
        self.weights = told.kg_at_1_cm * self.data.length_cm**told.weight_exponent / 1000
        self.first_key = np.array([in_bins(*one, edges) for one in zip(length, sd, strict=True)])
        month = np.append(np.diff(length), 0) / 3
        late = length[0] - 2 / 3 * month[0]
        during = [
            (late, sd[0] * late / length[0]),
            *zip(length + month, np.sqrt(sd**2 + month**2 * 2 / 3), strict=True),
        ]
        self.key = np.array([in_bins(*one, edges) for one in during])
        self.mature = np.array([0, *self.first_key @ self.weights * told.maturity])
        odds = np.exp(given.movement) * self.data.links + np.eye(self.zones)
        mobility = [0, *(length / length.max()) ** np.exp(given.mobility)]
        self.moves = [(1 - one) * np.eye(self.zones) + one * odds / odds.sum(axis=1)[:, None] for one in mobility]

    def _selectivity(self, gears, fishery):
        curve = gears.curve[fishery]
        if gears.is_logistic[fishery]:
            half, width = np.exp(self.given.logistic[curve])
            return expit((self.data.length_cm - half) / width)
        knots = self.given.spline[curve]
        return gears.can_take[fishery] * np.exp(gears.basis[fishery] @ knots) / np.linalg.norm(np.exp(knots), 4)

    def _steady(self, mortality):
        alive = np.array([np.exp(-mortality[:age].sum()) for age in range(self.classes)])
        alive[-1] /= 1 - np.exp(-mortality[-1])
        return alive

    def _next(self, survivors):
        older = np.zeros((self.zones, self.classes))
        for age in range(self.classes):
            into = min(age + 1, self.classes - 1)
            older[:, into] += survivors[:, age] @ self.moves[into]
        return older

    def _project(self, first_mix):
        data, given = self.data, self.given
        h, r0 = 0.2 + 0.8 * expit(given.steepness), np.exp(given.unfished_recruits)
        sb0 = r0 * self._steady(self.m) @ self.mature
        alive = self._steady(self.m + np.exp(given.first_fishing) * first_mix @ self.at_age)
        per_recruit = alive @ self.mature
        steady = (4 * h * r0 * per_recruit - sb0 * (1 - h)) / ((5 * h - 1) * per_recruit)
        fish, shares = np.zeros((self.zones, self.classes)), softmax(given.recruit_shares).sum(axis=0)
        for age in range(1, self.classes):
            shares = shares @ self.moves[age]
            fish[:, age] = steady * shares * alive[age] * np.exp(given.first_cohorts[age - 1])
        self.seasons = np.resize(4 * softmax(given.recruit_shares).sum(axis=1), data.quarters)
        self.fish, self.rates, self.harvest, self.over_curve = [], np.zeros(data.catch.shape), [], []
        for t in range(data.quarters):
            spawners, recruits = (fish @ self.mature).sum(), r0 * np.exp(given.recruits[t]) * self.seasons[t]
            self.over_curve.append(recruits / (4 * h * r0 * spawners / (sb0 * (1 - h) + spawners * (5 * h - 1))))
            recruits /= self.over_curve[-1] if self.on_curve else 1
            fish[:, 0] = recruits * softmax(given.recruit_shares[t % 4] + given.zone_deviations[t // 4])
            harvest, left = np.zeros(fish.shape), np.zeros(fish.shape)
            for one, zone in enumerate(data.zone):
                counted = self.at_age[one] if data.in_fish[one] else self.tonnes_at_age[one]
                self.rates[t, one] = data.catch[t, one] / (fish[zone] * self.present @ counted)
                harvest[zone] += self.rates[t, one] * self.at_age[one]
            for zone, age in np.ndindex(fish.shape):
                left[zone, age] = (
                    fish[zone, age] * np.exp(-self.m[age]) * escaping(harvest[zone, age] / (1 if age else 3))
                )
            self.fish.append(fish)
            self.harvest.append(harvest)
            fish = self._next(left)
        self.fish, self.harvest = np.array(self.fish), np.array(self.harvest)

    def index(self, index):
        """With a catchability of 1."""
        zone, counted = self.data.zone[index.fishery], self.tonnes_at_age if index.in_tonnes else self.at_age
        left = (1 + np.vectorize(escaping)(self.harvest[:, zone])) / 2
        return self.fish[:, zone] * self.present * left @ counted[index.fishery]

    def shares(self, samples):
        """By (quarter, fishery, bin). The samples' bins must be whole numbers of the model's."""
        fish = (self.fish[:, self.data.zone] * self.present) @ self.key * self.selected
        fish = np.add.reduceat(fish, np.searchsorted(self.data.edges_cm, samples.edges_cm[:-1]), axis=-1)
        return 0.999 * fish / fish.sum(axis=-1, keepdims=True) + 0.001 / fish.shape[-1]

    def returns(self):
        tags, expected = self.data.tags, np.zeros(self.data.tags.returns.shape)
        odds = np.exp(self.given.reporting) * tags.reporting / (1 - tags.reporting)
        reporting, prior = odds / (1 + odds), self._steady(self.m)[1:, None] * (self.first_key + 1e-12)
        for group, first in enumerate(tags.quarter):
            at_release, delay = (prior / prior.sum(axis=0)) @ tags.released[group], tags.delay[group]
            alive = np.zeros((self.zones, self.classes))
            alive[tags.zone[group]] = np.exp(delay * self.m) * np.convolve(at_release, [delay, 1 - delay])
            for since in range(min(expected.shape[1], self.data.quarters - first)):
                caught = self.rates[first + since] * (alive[self.data.zone] * self.present * self.at_age).sum(axis=1)
                harvest, treatment = self.harvest[first + since], self.data.early_returns
                if since < tags.mixing[group] and treatment == "fitted":
                    availability = np.exp(self.given.availability[since] + self.given.group_availability[group])
                    caught, harvest = availability * caught, availability * harvest
                elif since < tags.mixing[group]:
                    fish = tags.returns / reporting if treatment == "raised" else tags.returns
                    harvest = fish[group, since].sum() / (alive @ self.present).sum()
                expected[group, since] = caught * reporting[group, since]
                alive = self._next(alive * np.exp(-self.m) * np.vectorize(escaping)(harvest))
        return expected

    def terms(self):
        """Minus the log-likelihoods. That of the tags lacks the factorials."""
        data, tags, terms = self.data, self.data.tags, dict.fromkeys(["index", "ages", "tags"], 0.0)
        for catchability in {one.catchability for one in data.indices}:
            own = [one for one in data.indices if one.catchability == catchability]
            logs = np.ma.masked_invalid([np.log(one.values / self.index(one)) for one in own])
            precision = np.array([np.full(data.quarters, one.sd**-2) for one in own])
            terms["index"] += (precision * (logs - np.ma.average(logs, weights=precision)) ** 2).sum() / 2
        deviations = np.log(self.over_curve / self.seasons)
        terms["recruits"] = data.quarters * (deviations.var() + np.log(np.mean(self.over_curve)) ** 2) / (2 * 0.4**2)
        terms["sizes"] = -sum((one.fish * np.log(self.shares(one))).sum() for one in data.samples)
        expected, size = self.returns() + 1e-3, np.exp(-self.given.tag_clustering)
        for group, since, fishery in product(*map(range, expected.shape)):
            if tags.mixing[group] * (data.early_returns != "fitted") <= since < data.quarters - tags.quarter[group]:
                seen, mean = int(tags.returns[group, since, fishery]), expected[group, since, fishery]
                terms["tags"] -= nbinom.logpmf(seen, size, size / (size + mean)) + np.log(np.arange(1, seen + 1)).sum()
        middles = data.biology.age_months
        edges = [-np.inf, *middles[:-1] + 1.5, np.inf]
        for quarter, fishery, length, read in zip(*data.otoliths[:4], strict=True):
            months = np.array([middles[0], *middles])[:, None] + [-1, 0, 1]
            low, high = (norm.cdf(edges[read + one], months, data.otoliths.ageing_cv * months) for one in (0, 1))
            fish, chance = self.fish[quarter, data.zone[fishery]] * self.present * self.key[:, length], high - low
            terms["ages"] -= np.log(0.999 * np.average(chance.mean(axis=1), weights=fish) + 0.001 * chance.mean())
        return terms
