"""How far east the purse seine goes in an El Niño: WCPFC's, and a fleet that knows only its own catch rates.

The simulated fleet plans the same effort in every month, which is the real one's mean by cell.

Usage: python scripts/verify_fleets.py PACIFIC_FOLDER
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from pacific import load_school_scenario, real_inputs

from schoolsim.arrays import Floats, total_by
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.inputs.ready import Effort, Inputs
from schoolsim.models.schools.simulator import Simulator

FIRST_YEAR, JUDGED_MONTHS, REALISATIONS, SEED = 1984, 144, 10, 2034
SETTINGS = {"time.first_year": FIRST_YEAR, "time.last_year": 2000, "tagging.releases": 0, "seed": SEED}


def by_month(inputs: Inputs, amounts: Floats) -> Floats:
    """By (month, cell, fishery)."""
    effort = inputs.effort
    return total_by(amounts, (effort.month, effort.cell, effort.fishery), (*inputs.sst.shape, 2))


def shift(inputs: Inputs, amounts: Floats) -> tuple[float, float]:
    """Degrees east for each unit that the half-year's SOI falls, and their correlation."""
    seine = by_month(inputs, amounts)[-JUDGED_MONTHS:, :, 1]
    longitude, soi = seine @ inputs.grid.lon / seine.sum(axis=1), np.convolve(inputs.soi, np.ones(6) / 6, "valid")
    return np.polyfit(-soi[-JUDGED_MONTHS:], longitude, 1)[0], np.corrcoef(-soi[-JUDGED_MONTHS:], longitude)[0, 1]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    push = {"movement.soi_push": load_school_scenario("wcpo-5", {}).movement.soi_push}
    scenario = load_school_scenario("wcpo-2", SETTINGS | push | real_inputs(Path(sys.argv[1])))
    real = load_inputs(scenario)
    print("WCPFC: {:.2f} degrees, r = {:.2f}".format(*shift(real, real.effort.amount)))
    planned = by_month(real, real.effort.amount)
    planned[..., 1] = planned[-JUDGED_MONTHS:, :, 1].mean(axis=0)
    where = np.nonzero(planned)
    month, cell, fishery = (one.astype(np.int32) for one in where)
    steady = replace(real, effort=Effort(month, cell, fishery, planned[where]))
    for strength in (True, 1.0, 3.0):
        following = load_school_scenario(scenario, {"fisheries.PS.follows_catch_rates": strength})
        simulator = Simulator.prepare(following, steady)
        found = np.array([shift(steady, simulator.run(one + 1).records.entry_effort) for one in range(REALISATIONS)])
        (degrees, likeness), error = found.mean(axis=0), found[:, 0].std(ddof=1) / REALISATIONS**0.5
        print(f"follows_catch_rates = {strength}: {degrees:.2f} ± {error:.2f} degrees, r = {likeness:.2f}")
