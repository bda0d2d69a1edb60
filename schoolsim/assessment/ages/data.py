"""What the age models take and give, as plain arrays by (year, age).

A "year" is one step of the model, and may be a quarter. Ages and rates are then in quarters too.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.assessment.result import Status
from schoolsim.errors import InputError

FEWEST_YEARS = 5
FEWEST_AGES = 3

Selectivity = Literal["given", "yearly", "constant"]


@dataclass(frozen=True, eq=False)
class Stock:
    """Years and ages are consecutive. The tuned models take the oldest age as a plus group."""

    years: Ints
    ages: Ints
    catch_n: Floats
    m: Floats
    weight: Floats | None = None
    """Of a fish at the start of the year."""
    mature_weight: Floats | None = None
    """Weight times maturity."""
    source: str = "the catch at age"
    """What messages call it."""
    notes: list[str] = field(default_factory=list)
    """What was passed over or filled in. The reader of each file adds to it."""

    def check(self) -> None:
        """Refuses what no age model can use."""
        sizes = ("years", len(self.years), FEWEST_YEARS), ("ages", len(self.ages), FEWEST_AGES)
        for what, count, fewest in sizes:
            if count < fewest:
                raise InputError(f"{self.source}: too few {what} ({count}). An age model needs {fewest} or more.")
        for what, values in (("catch", self.catch_n), ("natural mortality", self.m)):
            for year, age in np.argwhere(~(values >= 0) | np.isinf(values))[:1]:
                raise InputError(
                    f"{self.source}: the {what} at age {self.ages[age]} in {self.years[year]} is negative or missing. "
                    "Correct it."
                )

    def with_plus_group(self, plus_age: int, shares: Floats | None = None) -> "Stock":
        """Pools the oldest ages. Their M and weights are averaged by ``shares``, or else by their catches."""
        plus = plus_age - self.ages[0]
        if not FEWEST_AGES - 1 <= plus < len(self.ages):
            raise InputError(
                f"{self.source}: plus_age {plus_age} does not suit its ages. "
                f"Choose from {self.ages[0] + FEWEST_AGES - 1} to {self.ages[-1]}."
            )
        shares = self.catch_n if shares is None else shares
        return replace(
            self,
            ages=self.ages[: plus + 1],
            catch_n=sum_from(self.catch_n, plus),
            m=mean_from(self.m, plus, shares),
            weight=None if self.weight is None else mean_from(self.weight, plus, shares),
            mature_weight=None if self.mature_weight is None else mean_from(self.mature_weight, plus, shares),
        )


@dataclass(frozen=True, eq=False)
class Index:
    """One fleet's catch rates at age, on the stock's years and ages. Any that is not above 0 is missing."""

    name: str
    values: Floats
    start: float = 0.0
    end: float = 1.0
    """The fleet fishes between these fractions of the year."""

    def with_plus_group(self, plus: int) -> "Index":
        return replace(self, values=sum_from(np.where(self.values >= 0, self.values, np.nan), plus))


@dataclass(frozen=True, eq=False)
class PooledIndex:
    """One catch rate a year for several ages together, as VPA-2BOX has them."""

    name: str
    values: Floats
    log_sd: Floats
    """By year, like the values."""
    weight: Floats
    """What a fish adds to the index: its weight, or 1; 0 at ages that the index leaves out."""
    at_age: Floats
    """The fleet's own catches, or its selectivity if that is 'given'."""
    selectivity: Selectivity = "constant"
    """'given'; or worked out from the fleet's catches, 'yearly' or 'constant'."""
    start: float = 0.0
    end: float = 1.0

    def is_usable(self) -> bool:
        """Whether it has two values, and some fish to which they apply."""
        return bool(((self.values > 0) & (self.at_age * self.weight).any(axis=1)).sum() > 1)

    def with_plus_group(self, plus: int) -> "PooledIndex":
        at_age = self.at_age * (self.weight > 0)
        pooled = at_age[:, : plus + 1] if self.selectivity == "given" else sum_from(at_age, plus)
        return replace(self, weight=mean_from(self.weight, plus, at_age), at_age=pooled)

    def split(self) -> Index:
        """Fish per unit effort at each age, in the proportions of the fleet's catch."""
        fish = self.at_age * (self.weight > 0)
        if self.selectivity == "given" and (fish > 0).any(axis=0).sum() > 1:
            raise InputError(
                f"Index {self.name} pools several ages and has no partial catches to split it by. "
                "Give them, switch the index off, or fit adapt."
            )
        per_fish = ratio(self.values, (fish * self.weight).sum(axis=1))
        if self.selectivity == "given":
            fish = (fish > 0).astype(float)
        return Index(self.name, fish * per_fish[:, None], self.start, self.end)


@dataclass(frozen=True, eq=False)
class Series:
    """The fit to one age of one index, or to a pooled index: predicted = q x abundance ^ power."""

    name: str
    age: int | None
    years: Ints
    observed: Floats
    predicted: Floats
    q: float
    power: float = 1.0


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Numbers at the start of each year and F through it."""

    n: Floats
    f: Floats
    status: Status = "converged"
    reason: str = ""
    series: list[Series] = field(default_factory=list)
    diagnostics: dict[str, Any] = field(default_factory=dict)

    def doubted(self, reason: str) -> "Cohorts":
        return replace(self, status="uninformative", reason=reason) if reason else self

    @classmethod
    def without_numbers(cls, stock: Stock, reason: str) -> "Cohorts":
        unknown = np.full(stock.catch_n.shape, np.nan)
        return cls(unknown, unknown, "uninformative", reason)


def sum_from(values: Floats, plus: int) -> Floats:
    """Adds the columns after ``plus`` into it."""
    return np.add.reduceat(values, np.arange(plus + 1), axis=-1)


def mean_from(values: Floats, plus: int, shares: Floats) -> Floats:
    """Puts the weighted mean of the columns from ``plus`` on in their place."""
    shares = np.broadcast_to(shares, values.shape)[:, plus:] + 1e-100
    return np.column_stack([values[:, :plus], np.average(values[:, plus:], axis=1, weights=shares)])
