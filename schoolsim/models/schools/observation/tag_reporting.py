"""Reporting rates by release group.

`inputs.tag_reporting` is a table of `group, fishery, rate`. A group is one of a `.tag` file, numbered from 1 in its
order, or of the column `group` in a table of releases. `fishery` is a name or a number, as for effort. A pair that is
left out has the fishery's `reporting_rate`.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing.effort_files import fishery_numbers
from schoolsim.models.schools.inputs.tags.releases import MAX_GROUPS
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.scenario.section import STAND_IN
from schoolsim.tables.read import read_table


@dataclass(frozen=True, eq=False)
class ReportingRates:
    rates: Floats
    """By (group, fishery). Row 0 is for the groups that have no rates of their own."""
    path: str = ""

    @classmethod
    def of(cls, scenario: SchoolScenario) -> "ReportingRates":
        usual, path = (
            np.array([[one.reporting_rate for one in scenario.fisheries.values()]]),
            scenario.inputs.tag_reporting,
        )
        if not path or scenario.inputs.tags == STAND_IN:
            return cls(usual)
        names = list(scenario.fisheries)
        table = read_table(path, ("group", "fishery", "rate"), words=names)
        group, fishery, rate = (
            table.integers("group", 1, MAX_GROUPS),
            fishery_numbers(table, names),
            table.numbers("rate"),
        )
        table.refuse((rate < 0) | (rate > 1), "rate", "is not from 0 to 1. Give a share, and not a percentage")
        table.refuse_repeats([group, fishery], "group and fishery")
        rates = np.repeat(usual, group.max() + 1, axis=0)
        rates[group, fishery] = rate
        return cls(rates, path)

    def of_tags(self, truth: xr.Dataset, caught_by: Ints) -> Floats:
        """For each caught tag. ``caught_by`` is its fishery of the scenario, from 0."""
        if not self.path or not len(caught_by):
            return self.rates[0, caught_by]
        if "caught_tag_given_group" not in truth:
            raise InputError(
                f"{self.path}: it gives rates by release group, but the releases have none. Give inputs.tags a .tag "
                "file, or a table whose column 'group' numbers every row, in a new run."
            )
        group = truth["caught_tag_given_group"].values
        return self.rates[np.where(group < len(self.rates), group, 0), caught_by]

    def by_fishery(self, of_tags: Floats, caught_by: Ints) -> Floats:
        """The mean for the tags that each caught."""
        if not self.path:
            return self.rates[0]
        total, caught = (np.bincount(caught_by, one, self.rates.shape[1]) for one in (of_tags, None))
        return np.where(caught > 0, ratio(total, caught), self.rates[0])
