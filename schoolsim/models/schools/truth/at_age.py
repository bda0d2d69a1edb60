"""Rates and sizes by quarterly age class."""

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.models.schools.biology.life_table import LifeTable
from schoolsim.models.schools.kernel.records import Records


def schedules(life: LifeTable) -> dict[str, Floats]:
    """Means over the sexes and monthly ages of each class, in an unfished stock with constant recruitment."""
    mean_length = life.class_mean(life.length_given_age @ life.length_cm)
    mean_square = life.class_mean(life.length_given_age @ life.length_cm**2)
    return {
        "natural_mortality": -np.log(life.class_mean(_after_a_quarter(np.stack([life.survival] * 3)))),
        "mean_length": mean_length,
        "length_sd": np.sqrt(np.maximum(mean_square - mean_length**2, 0)),
        "mean_weight": life.class_mean(life.weight_kg),
        "maturity": life.class_mean(life.mature_weight_kg) / life.class_mean(life.weight_kg),
    }


def monthly_survival(life: LifeTable, records: Records, left: Floats) -> Floats:
    """The share of the fish that are ``left``, by (month, sex, age). An age with no fish counts as unfished."""
    unfished = np.broadcast_to(life.survival, records.numbers.shape).copy()
    return np.divide(left, records.numbers, out=unfished, where=records.numbers > 0)


def fishing_mortality(life: LifeTable, records: Records) -> Floats:
    """By (quarter, class): minus the log of a class's survivors over those that M alone would have left.

    It is NaN for a class that holds no fish.
    """

    def after(survivors: Floats) -> Floats:
        by_month = monthly_survival(life, records, survivors).reshape(-1, 3, *life.survival.shape).swapaxes(0, 1)
        return _after_a_quarter(by_month)

    start, by_nature = records.numbers[::3], records.left_by_nature
    left = life.by_class(start * after(records.survivors))
    natural = after(by_nature) if len(by_nature) else _after_a_quarter(np.stack([life.survival] * 3))
    left_unfished = life.by_class(start * natural)
    return np.maximum(-np.log(np.maximum(ratio(left, left_unfished), 1e-300)), 0)


def _after_a_quarter(survival: Floats) -> Floats:
    """The share of each age that is still there after three months of survival by (month, ..., age)."""
    left = np.zeros(survival.shape[1:])
    left[..., :-3] = survival[0, ..., :-3] * survival[1, ..., 1:-2] * survival[2, ..., 2:-1]
    return left
