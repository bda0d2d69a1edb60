"""What each fishery would meet if the fish of its zone were mixed."""

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import kernel
from schoolsim.models.schools.kernel.exploitation import Harvest
from schoolsim.models.schools.kernel.model import State, survival_now
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.kernel.sizes import Survival, size_of, survival
from schoolsim.models.schools.truth.fisheries import pooled_selectivity, selected


class ZoneFish:
    """A watcher, which adds up the fish that are there in the middle of each month."""

    def __init__(self, model: Model) -> None:
        self.fish = np.zeros((-(-model.months // 3), model.zoning.n_zones, 2, model.sizes.n_ages))
        """By (quarter, zone, sex, size)."""

    def __call__(self, state: State, harvest: Harvest) -> None:
        _count(state.schools, state.model.zoning.zone, survival_now(state, harvest), self.fish[state.month // 3])

    def vulnerable(self, state: State) -> Floats:
        """By (quarter, zone, fishery)."""
        return selected(state, self.fish / 3)

    def at_length(self, state: State) -> Floats:
        """By (quarter, fishery, length), in proportion to its catch."""
        in_zone = np.tensordot(self.fish, state.model.sizes.length_given_age, 2)
        return state.model.zoning.fishes_in.T @ in_zone * self._selectivity(state)

    def at_age(self, state: State) -> Floats | None:
        """Likewise by age class. If schools differ, their sizes do not tell their ages."""
        if state.model.scenario.schools_differ:
            return None
        life = state.model.life
        met = np.einsum("qzsa,zf->qfsa", self.fish, state.model.zoning.fishes_in)
        return life.by_class(met * np.tensordot(self._selectivity(state), life.length_given_age, (2, 2)))

    def _selectivity(self, state: State) -> Floats:
        curves = pooled_selectivity(state)
        return np.repeat(curves, len(self.fish) // len(curves), axis=0)


@kernel
def _count(schools: Schools, zone: Ints, chances: Survival, fish: Floats) -> None:
    for age, row in enumerate(schools.row_of_age):
        for i in range(schools.filled[row]):
            (size, beyond), cell = size_of(schools, age, i), schools.cell[row, i]
            for sex in range(2):
                midway = schools.numbers[row, sex, i] * np.sqrt(survival(chances, sex, size, beyond, cell))
                fish[zone[cell], sex, size] += (1 - beyond) * midway
                if beyond:
                    fish[zone[cell], sex, size + 1] += beyond * midway
