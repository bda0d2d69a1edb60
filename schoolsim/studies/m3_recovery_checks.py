"""Holds the M3 estimator to the simulator, with which it shares no dynamics. It needs JAX."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from scipy.special import logit

from schoolsim.arrays import Floats
from schoolsim.assessment.m3.data import Data, Tracks, from_observed
from schoolsim.assessment.m3.fit import fit_m3
from schoolsim.assessment.m3.inputs import Parameters, logit_steepness, observations_of, structure_of
from schoolsim.assessment.m3.model import predict
from schoolsim.assessment.m3.objective import Objective
from schoolsim.assessment.m3.settings import M3Settings
from schoolsim.assessment.result import Fit
from schoolsim.biology.growth import binned_normal
from schoolsim.models.bluefin.build import Drawn, draw, unfished_spawners
from schoolsim.models.bluefin.observation import Observer
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.bluefin.truth import pool_truth
from schoolsim.models.cohorts.model import run


@dataclass(frozen=True, eq=False)
class Check:
    """One realisation, of a scenario whose movement does not differ by age."""

    drawn: Drawn
    truth: xr.Dataset
    data: Data

    @classmethod
    def of(cls, scenario: BluefinScenario, realisation: int) -> "Check":
        drawn = draw(scenario, realisation)
        truth = pool_truth(scenario, run(drawn.model, scenario.seed, realisation))
        return cls(drawn, truth, from_observed(Observer(scenario).observe(truth), scenario.assessment))

    def true_parameters(self) -> Parameters:
        data, model = self.data, self.drawn.model
        ssb0 = np.array([unfished_spawners(stock.life) for stock in model.stocks])
        ceiling, half = (self.truth[f"recruitment_{name}"].values for name in ("ceiling", "half_saturation"))
        spawners = self._yearly("depletion") * ssb0
        deviations = np.log(self._recruits() * (half + spawners) / (ceiling * spawners))
        inflection, precision, dome = np.array(self.drawn.curves).T
        movement = np.array([stock.life.movement[:, 0] for stock in model.stocks])
        return Parameters(
            np.log(ceiling * ssb0 / (half + ssb0)),
            np.log(inflection),
            np.log(precision),
            logit(np.where(dome > 0, dome, 0.5)),
            np.log(model.stocks[0].catchability[0, :: len(data.zones)]),
            np.pad(deviations, ((data.maturity.shape[1] - 1, 0), (0, 0))),
            np.log(np.where(movement > 0, movement, 1)),
            logit_steepness(data.steepness),
            np.zeros(len(ssb0)),
        )

    def expected(self) -> dict[str, Floats]:
        """The simulator's values of what the estimator predicts."""
        data, truth = self.data, self.truth

        def by_stratum(values: Floats) -> Floats:
            n_years, n_seasons, n_zones, n_fleets = data.effort.shape
            return values.reshape(n_years, n_seasons, n_fleets, n_zones, *values.shape[2:]).swapaxes(2, 3)

        def shares(fish: Floats) -> Floats:
            return by_stratum(fish / np.maximum(fish.sum(axis=-1, keepdims=True), 1e-300))

        key = binned_normal(data.mean_length, data.length_sd, data.length_edges_cm)
        numbers = truth["numbers"].transpose("time", "zone", "stock", "age").values
        return {
            "numbers": numbers.reshape(len(data.years), -1, *numbers.shape[1:]),
            "spawners": self._yearly("depletion") * [unfished_spawners(one.life) for one in self.drawn.model.stocks],
            "recruits": self._recruits(),
            "catch": by_stratum(truth["catch"].values.sum(axis=-1)),
            "vulnerable": by_stratum(truth["vulnerable_biomass"].values.sum(axis=-1)),
            "length_shares": shares(np.einsum("tfas,sal->tfl", truth["catch_at_age"].values, key)),
            "origin_shares": shares(truth["catch_numbers"].values),
            "movement": truth["movement_by_age"].isel(age=0).transpose("stock", ...).values,
        }

    def prediction_error(self) -> float:
        """The largest relative difference, at the true parameters."""
        predicted = predict(self.true_parameters(), structure_of(self.data), self.data.spawning_season)._asdict()
        return max(
            float(np.max(np.abs(predicted[name] - true) / np.maximum(true, 1e-30)))
            for name, true in self.expected().items()
        )

    def gradient_error(self) -> float:
        """The largest difference from central differences, over the size of the slope or 1 if that is more."""
        true, seen = self.true_parameters(), observations_of(self.data, M3Settings())
        objective, values = Objective(true, structure_of(self.data), seen, self.data.spawning_season), true.flat()
        steps = 1e-5 * np.eye(len(values))
        slopes = np.array([objective(values + step).total - objective(values - step).total for step in steps]) / 2e-5
        return float(np.max(np.abs(objective(values).gradient - slopes) / np.maximum(np.abs(slopes), 1)))

    def noise_free_fit(self, precision: float, settings: M3Settings) -> Fit:
        """Of the expected data, from the usual first guess. Each datum is told to be this many times as precise."""
        data, true, more = self.data, self.expected(), precision**2
        exact = replace(
            data,
            catch=true["catch"],
            index=true["vulnerable"],
            spawning_index=true["spawners"],
            lengths=more * true["length_shares"] * data.lengths.sum(axis=-1, keepdims=True),
            origins=more * true["origin_shares"] * data.origins.sum(axis=-1, keepdims=True),
            catch_sd=data.catch_sd / precision,
            index_sd=data.index_sd / precision,
            spawning_index_sd=data.spawning_index_sd / precision,
            largest_sample_size=more * data.largest_sample_size,
            tracks=Tracks(*(column[data.tracks.stock >= 0] for column in data.tracks)),
        )
        seen = observations_of(exact, settings)
        moves = seen.known_moves.sum(axis=3, keepdims=True) * np.roll(true["movement"], -1, 1).transpose(1, 2, 3, 0)
        return fit_m3(exact, settings, seen._replace(known_moves=more * moves))

    def depletion_error(self, fit: Fit) -> float:
        """In the last year, for the stock that is further out."""
        return float(np.abs(fit.estimates["depletion"].values[-1] / self._yearly("depletion")[-1] - 1).max())

    def _yearly(self, name: str) -> Floats:
        return self.truth[name].values[self.data.spawning_season :: len(self.data.season_years)]

    def _recruits(self) -> Floats:
        return self._yearly("recruitment").sum(axis=1)
