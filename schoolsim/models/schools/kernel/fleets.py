"""Fleets that follow their catch rates.

A cell's *appeal* is the fleet's fading memory of the tonnes for a unit of effort there, over those of all its effort in
the same month. Each month's planned effort is weighted by appeal to the power `follows_catch_rates`, and scaled back to
its total. At 1 this is like the allocation by revenue per unit of effort in marlin (Ovando et al. 2023).
"""

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import kernel
from schoolsim.models.schools.kernel.exploitation import Harvest

KEPT_EACH_MONTH, LEAST_APPEAL = 0.5, 0.05
"""The first is from WCPFC's purse seine, by scripts/fit_fleets.py. The second keeps a fleet trying all its grounds."""


@kernel
def shift_effort(
    appeal: Floats, strength: Floats, cell: Ints, fishery: Ints, effort: Floats, mortality: Floats
) -> None:
    """Changes the last two, which are by the month's entries. ``appeal`` is by (fishery, cell)."""
    pull, (planned, pulled) = np.ones(len(cell)), np.zeros((2, len(strength)))
    for entry, own in enumerate(fishery):
        if strength[own]:
            pull[entry] = max(appeal[own, cell[entry]], LEAST_APPEAL) ** strength[own]
            planned[own] += effort[entry]
            pulled[own] += effort[entry] * pull[entry]
    for entry, own in enumerate(fishery):
        if pulled[own]:
            effort[entry] *= pull[entry] * planned[own] / pulled[own]
            mortality[entry] *= pull[entry] * planned[own] / pulled[own]


def learn(appeal: Floats, strength: Floats, fishery: Ints, harvest: Harvest, weight_kg: Floats) -> None:
    """From the month's catch. A cell that was not fished counts as average."""
    by_entry = fishery, harvest.entry_fishery, harvest.entry_cell, harvest.entry_mortality
    _learn(appeal, strength, *by_entry, harvest.exposed_by_cell(), harvest.selectivity * weight_kg)


@kernel
def _learn(
    appeal: Floats, strength: Floats, fishery: Ints, part: Ints, cell: Ints, mortality: Floats, fish: Floats, kg: Floats
) -> None:
    """A fishery's catchability is the same in all its cells, so mortality stands for effort."""
    rate, (caught, spent) = np.zeros(len(cell)), np.zeros((2, len(strength)))
    for entry, own in enumerate(fishery):
        if strength[own]:
            present, taken, total = fish[cell[entry]], kg[part[entry]], 0.0
            for length in range(len(present)):
                total += present[length] * taken[length]
            rate[entry] = total
            caught[own] += total * mortality[entry]
            spent[own] += mortality[entry]
    for own in np.flatnonzero(strength):
        appeal[own] = 1 + KEPT_EACH_MONTH * (appeal[own] - 1)
    for entry, own in enumerate(fishery):
        if caught[own] and mortality[entry]:
            appeal[own, cell[entry]] += (1 - KEPT_EACH_MONTH) * (rate[entry] * spent[own] / caught[own] - 1)
