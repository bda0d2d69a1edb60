"""Index values at age in one flat list, so that a fit can treat them all at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.assessment.ages.catch_equation import mean_alive
from schoolsim.assessment.ages.data import Index, Series, Stock


@dataclass(frozen=True, eq=False)
class Readings:
    """Years and ages are places in the stock's arrays. A series is one age of one index."""

    stock: Stock
    names: list[str]
    series: Ints
    year: Ints
    age: Ints
    log_value: Floats
    start: Floats
    end: Floats

    @classmethod
    def of(cls, stock: Stock, indices: Sequence[Index], usable: Bools | bool = True) -> "Readings":
        """Those in the ``usable`` years and ages. A series needs two, as one says only what its catchability is."""
        values = np.array([index.values for index in indices]).reshape(len(indices), *stock.catch_n.shape)
        present = (values > 0) & usable
        present &= present.sum(axis=1, keepdims=True) > 1
        fleet, age, year = np.nonzero(present.swapaxes(1, 2))
        start, end = np.array([(index.start, index.end) for index in indices]).reshape(-1, 2)[fleet].T
        names, series = [index.name for index in indices], fleet * len(stock.ages) + age
        return cls(stock, names, series, year, age, np.log(values[fleet, year, age]), start, end)

    def total(self, values: Floats) -> Floats:
        """For each reading, the sum over its series."""
        return np.bincount(self.series, values).astype(float, copy=False)[self.series]

    def log_alive(self, f: Floats) -> Floats:
        """Log of the share of the year's first numbers that each reading saw."""
        z = f[self.year, self.age] + self.stock.m[self.year, self.age]
        return np.log(mean_alive(z, self.start, self.end))

    def fitted(self, log_predicted: Floats, log_q: Floats, power: Floats | float = 1.0) -> list[Series]:
        """Each argument has a value for each reading."""
        observed, predicted, power = np.exp(self.log_value), np.exp(log_predicted), power + np.zeros_like(log_q)
        series, firsts, counts = np.unique(self.series, return_index=True, return_counts=True)
        return [
            Series(
                self.names[one // len(self.stock.ages)],
                int(self.stock.ages[self.age[first]]),
                self.stock.years[self.year[first:stop]],
                observed[first:stop],
                predicted[first:stop],
                float(np.exp(log_q[first])),
                float(power[first]),
            )
            for one, first, stop in zip(series, firsts, firsts + counts, strict=True)
        ]
