"""A scenario's curves, worked out on its ages and bins."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.biology.growth import binned_normal, mean_length_cm
from schoolsim.models.schools.biology import growth
from schoolsim.models.schools.biology.maturity import share_mature
from schoolsim.models.schools.biology.mortality import mortality_per_year
from schoolsim.models.schools.biology.selectivity import selectivity
from schoolsim.models.schools.settings.scenario import SchoolScenario

SEXES = ("male", "female")


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Arrays by sex, monthly age and length bin, in that order, or by those of them that apply."""

    age_months: Ints
    age_class: Ints
    """The quarterly class of each monthly age, counted from 0."""
    length_edges_cm: Floats
    length_cm: Floats
    """The middle of each bin."""
    weight_edges_kg: Floats
    mean_length_cm: Floats
    length_given_age: Floats
    weight_at_length_kg: Floats
    weight_given_length: Floats
    """By (length, weight bin)."""
    mortality_per_month: Floats
    """By (sex, length)."""
    survival: Floats
    """The share that lives through a month with no fishing."""
    weight_kg: Floats
    mature_weight_kg: Floats
    """Spawning biomass per fish, mature or not."""
    selectivity: Floats
    """By (fishery, length)."""
    mortality_scale: Floats | None = None
    """By (sex, age): what multiplies mortality at length, in the table of a stock whose rates varied."""

    @property
    def natural_mortality(self) -> Floats:
        """Per month, by (sex, age, length)."""
        scale = np.ones_like(self.survival) if self.mortality_scale is None else self.mortality_scale
        return scale[..., None] * self.mortality_per_month[:, None]

    @property
    def n_ages(self) -> int:
        return len(self.age_months)

    @cached_property
    def unfished_per_recruit(self) -> Floats:
        """Fish of each sex that reach each age, per recruit."""
        return per_recruit(self.survival)

    @cached_property
    def _class_starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.age_class, prepend=-1))

    def by_class(self, values: Floats) -> Floats:
        """Sums the last two axes, sex and monthly age, into quarterly classes."""
        return np.add.reduceat(values.sum(axis=-2), self._class_starts, axis=-1)

    def class_mean(self, values: Floats) -> Floats:
        """The mean in each quarterly class of an unfished stock with constant recruitment."""
        return self.by_class(values * self.unfished_per_recruit) / self.by_class(self.unfished_per_recruit)


def per_recruit(survival: Floats) -> Floats:
    """Fish that reach each age per recruit, from monthly survival by (..., sex, age). Half are of each sex."""
    reached = np.ones_like(survival)
    reached[..., 1:] = np.cumprod(survival[..., :-1], axis=-1)
    return reached / 2


def life_table(scenario: SchoolScenario, age_months: Ints | None = None) -> LifeTable:
    ages, bins = scenario.ages, scenario.bins
    age_months = np.arange(ages.recruit_months, ages.oldest_months + 1) if age_months is None else age_months
    length_edges_cm = bins.length_width_cm * np.arange(bins.length_count + 1)
    weight_edges_kg = bins.weight_width_kg * np.arange(bins.weight_count + 1)
    length_cm = length_edges_cm[:-1] + bins.length_width_cm / 2

    mean_cm = np.array([mean_length_cm(getattr(scenario.growth, sex), age_months) for sex in SEXES])
    length_given_age = binned_normal(mean_cm, growth.length_sd_cm(scenario.growth.sd, mean_cm), length_edges_cm)
    weight_kg = growth.mean_weight_kg(scenario.weight, length_cm)
    mortality = mortality_per_year(scenario.mortality, length_cm) / 12
    mature = share_mature(scenario.maturity, age_months[:, None], length_cm)
    return LifeTable(
        age_months=age_months,
        age_class=np.minimum((age_months - ages.recruit_months) // 3, ages.quarterly_classes - 1),
        length_edges_cm=length_edges_cm,
        length_cm=length_cm,
        weight_edges_kg=weight_edges_kg,
        mean_length_cm=mean_cm,
        length_given_age=length_given_age,
        weight_at_length_kg=weight_kg,
        weight_given_length=growth.weight_given_length(scenario.weight, length_cm, weight_edges_kg),
        mortality_per_month=mortality,
        survival=(length_given_age * np.exp(-mortality)[:, None]).sum(axis=-1),
        weight_kg=length_given_age @ weight_kg,
        mature_weight_kg=(length_given_age * mature) @ weight_kg,
        selectivity=np.array([selectivity(fishery, length_cm) for fishery in scenario.fisheries.values()]),
    )
