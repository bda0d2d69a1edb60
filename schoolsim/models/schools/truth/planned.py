"""What each observation of a sampling plan truly is, and the stock in the age classes of the fit that it imitates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio, total_by
from schoolsim.datasets.observations import SAMPLES
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.truth.fisheries import rates_and_areas
from schoolsim.models.schools.truth.realised import realised_life
from schoolsim.models.schools.truth.reference_points import equilibrium_model
from schoolsim.sampling.compositions import Sizes, expected_shares, over_periods
from schoolsim.sampling.plan import Plan, Series


def planned_truths(state: State, plan: Plan, *, as_if_mixed: bool = False) -> dict[str, Any]:
    """A row is NaN if the run does not cover its period. As if mixed, all are of the zones' fish."""
    stock, names = _Stock(state, plan), list(state.model.scenario.fisheries)
    values, fishery = [], None
    for series in plan.series:
        if series.kind == "tags":
            released = np.bincount(state.model.inputs.tags.given_group, minlength=int(series.scale.max()) + 1)
            values.append(released[series.scale.astype(int)])
            continue
        if fishery is None or names[fishery.number] != series.fishery:
            fishery = _Fishery(stock, names.index(series.fishery), as_if_mixed)
        own = expected_shares(series, fishery, stock.sizes) if series.kind in SAMPLES else fishery.amounts(series)
        own[series.start + series.months > state.model.months + 1e-3] = np.nan
        values.append(own.ravel())
    return {"planned_truth": np.concatenate(values).astype(np.float32)} | stock.by_class_of_the_fit()


class _Stock:
    def __init__(self, state: State, plan: Plan) -> None:
        self.state, self.plan, model = state, plan, state.model
        self.life, weight = realised_life(state, slice(0, model.months)), model.scenario.weight
        self.sizes = Sizes(self.life.length_edges_cm, weight.coefficient_kg, weight.exponent)

    @cached_property
    def age_class(self) -> Ints:
        """By (month, age). All the fit's cohorts age together, as one of its years begins."""
        month, step = np.arange(self.state.model.months)[:, None], self.plan.class_months
        return month // step - (month - np.arange(self.life.n_ages)) // step + self.plan.first_age

    @cached_property
    def present(self) -> Floats:
        """The mean numbers by (zone, month, sex, age). A cohort's shares of the zones pass from census to census."""
        records = self.state.records
        mean, census = np.sqrt(records.numbers * records.survivors), records.zone_numbers.swapaxes(0, 1)
        if len(census) == 1:
            return mean[None]
        shares, by_month = ratio(census, census.sum(axis=0), otherwise=0), np.zeros((len(census), *mean.shape))
        for month in range(3):
            own = by_month[:, month::3]
            own[..., month:] = (3 - month) * shares[..., : shares.shape[-1] - month]
            own[:, :-1, :, : month - 3] += month * shares[:, 1:, :, 3 - month :]
            own += 1e-6 * shares + 1e-12
        return mean * by_month / by_month.sum(axis=0)

    @cached_property
    def catch_rates(self) -> Floats:
        return ratio(*rates_and_areas(self.state))

    def by_class_of_the_fit(self) -> dict[str, Any]:
        records, life, step = self.state.records, self.life, self.plan.class_months
        month = np.broadcast_to(np.arange(len(self.age_class))[:, None], self.age_class.shape)
        shape = len(self.age_class), int(self.age_class.max()) + 1

        def by_class(fish: Floats) -> Floats:
            return total_by(fish.sum(axis=1).ravel(), (month.ravel(), self.age_class.ravel()), shape)

        by_nature = records.left_by_nature if len(records.left_by_nature) else records.numbers * life.survival
        spared = ratio(by_class(records.survivors), by_class(by_nature), otherwise=1)
        before_entry = life.survival[:, 0].mean()  # a school enters a month after the fit's cohort, on average
        starting = records.numbers.copy()  # the fit's cohort is whole as its quarter begins
        starting[::3, :, 0] = records.numbers[:, :, 0].reshape(-1, 3, 2).sum(axis=1)
        tables = {
            "fit_recruits": records.numbers[:, :, 0].reshape(-1, 6).sum(axis=1) / before_entry,
            "fit_numbers": by_class(starting)[::step],
            "fit_biomass": by_class(starting * life.weight_kg / 1000)[::step],
            "fit_survivors": by_class(records.survivors)[step - 1 :: step],
            "fit_fishing_mortality": -np.log(np.maximum(spared, 1e-30)).reshape(-1, step, shape[1]).sum(axis=1),
        }
        virgin = equilibrium_model(self.state).at(0.0).spawning_biomass
        return {name: one.astype(np.float32) for name, one in tables.items()} | {"virgin_spawning_biomass": virgin}


@dataclass(frozen=True, eq=False)
class _Fishery:
    """A sample is of its catch. One of a moment, or of a period with no catch, is of the zone's selected fish."""

    stock: _Stock
    number: int
    as_if_mixed: bool

    @cached_property
    def _selectivity(self) -> Floats:
        """By (year, length)."""
        model = self.stock.state.model
        curves = model.life.selectivity[None] if model.selectivity is None else model.selectivity
        return np.broadcast_to(curves[:, self.number], (model.months // 12, curves.shape[-1]))

    @cached_property
    def _present(self) -> Floats:
        model = self.stock.state.model
        return self.stock.present[np.array(list(model.scenario.fisheries.values())[self.number].zones) - 1].sum(axis=0)

    def _vulnerable(self, each: Floats | float) -> Floats:
        """By (month, sex, age), of fish that count for so much at each length."""
        chance = np.moveaxis(self.stock.life.length_given_age @ (self._selectivity * each).T, -1, 0)
        return (self._present.reshape(len(chance), 12, *chance.shape[1:]) * chance[:, None]).reshape(
            self._present.shape
        )

    @cached_property
    def _exposed(self) -> Floats:
        """By (month, sex, age): the fish that its selectivity makes the quarter's catch at age of."""
        caught = self.stock.state.records.catch_at_age[:, self.number]
        vulnerable = self._vulnerable(1.0).reshape(len(caught), 3, *caught.shape[1:]).sum(axis=1)
        return self._present * np.repeat(ratio(caught, vulnerable + 1e-100), 3, axis=0)

    def _is_of_catch(self, start: Floats, months: Floats) -> Any:
        caught = self.stock.state.records.catch_at_length[:, self.number].sum(axis=1)
        return (months >= 3) & (over_periods(caught, 3, start, months) > 0) & (not self.as_if_mixed)

    def _selectivity_at(self, start: Any, months: Any) -> Floats:
        return self._selectivity[np.minimum((start + months / 2) // 12, len(self._selectivity) - 1).astype(int)]

    def at_length(self, start: Floats, months: Floats) -> Floats:
        of_catch = self._is_of_catch(start, months)
        by_age = np.empty((len(start), *self._present.shape[1:]))
        for rows, fish in ((of_catch, self._exposed), (~of_catch, self._present)):
            by_age[rows] = over_periods(fish, 1, start[rows], months[rows])
        fish = (by_age.swapaxes(0, 1) @ self.stock.life.length_given_age).swapaxes(0, 1)
        fish *= self._selectivity_at(start, months)[:, None]
        caught = over_periods(self.stock.state.records.catch_at_length[:, self.number], 3, start, months)
        return fish * np.where(of_catch[:, None], ratio(caught, fish.sum(axis=1) + 1e-100), 1)[:, None]

    def at_age_and_length(self, start: float, months: float) -> Floats:
        classes, period = self.stock.age_class, (np.array([start]), np.array([months]))
        fish = self._exposed if self._is_of_catch(*period)[0] else self._present
        by_class = np.zeros((2, classes.max() + 1, classes.shape[1]))
        for month in range(int(start), min(int(np.ceil(start + months)), len(fish))):
            part = min(month + 1, start + months) - max(month, start)
            by_class[:, classes[month], np.arange(classes.shape[1])] += part * fish[month]
        return by_class @ self.stock.life.length_given_age * self._selectivity_at(*period)[0]

    def amounts(self, series: Series) -> Floats:
        """Of catch, of the fish that an index follows, or of the one over the other for an effort."""
        each = self.stock.life.weight_at_length_kg / 1000 if series.unit == "tonnes" else 1.0
        by_quarter = (self.stock.state.records.catch_at_length[:, self.number] * each).sum(axis=1)
        catch = over_periods(by_quarter, 3, series.start, series.months)
        if series.kind == "catch":
            return catch
        by_month = self._vulnerable(each).sum(axis=(1, 2)) * (
            1 if self.as_if_mixed else np.repeat(self._on_its_grounds, 3)
        )
        index = over_periods(by_month, 1, series.start, series.months) / series.months
        return (
            np.where(index > 0, index, np.nan)
            if series.kind == "index"
            else ratio(np.where(catch > 0, catch, np.nan), index)
        )

    @cached_property
    def _on_its_grounds(self) -> Floats:
        """By quarter: its catch rate over its zone's fish, with a mean of 1. That stays 1 if fishing is even."""
        relative = ratio(
            self.stock.catch_rates[:, self.number],
            self._vulnerable(1.0).reshape(-1, 6 * self.stock.life.n_ages).sum(axis=1),
        )
        known = relative > 0
        return (
            np.where(known, relative / np.exp(np.log(relative[known]).mean()), 1)
            if known.any()
            else np.ones(len(known))
        )
