"""A whole operating model in one module: a Schaefer stock, fished harder and then less."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from schoolsim.datasets.variables import make_dataset
from schoolsim.models.engine import Engine
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.write import scenario_toml
from schoolsim.streams import stream

HARVEST = np.concatenate([np.linspace(0.02, 0.35, 20), np.linspace(0.35, 0.08, 20)])


class ToyScenario(Scenario):
    model: Literal["toy"] = "toy"
    r: float = 0.4
    k: float = 1000.0


@dataclass
class Toy:
    scenario: ToyScenario
    sources: dict = field(default_factory=dict)
    notes: tuple = ()

    @property
    def observer(self):
        return self

    def truth(self, realisation, folder=None):
        r, k = self.scenario.r, self.scenario.k
        biomass = [k]
        for harvest in HARVEST[:-1]:
            biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / k) - harvest))
        biomass = np.array(biomass)[:, None]
        data = {"biomass": biomass, "catch": HARVEST[:, None] * biomass, "msy": r * k / 4, "b_msy": k / 2}
        labels = {"time": np.arange("1980", "2020", dtype="M8[Y]").astype("M8[s]"), "zone": [1], "fishery": ["net"]}
        return make_dataset(data, labels, {"realisation": realisation, "scenario": scenario_toml(self.scenario)})

    def observe(self, truth):
        realisation = int(truth.attrs["realisation"])
        noise = stream(self.scenario.seed, realisation, "index").lognormal(0, 0.02, truth.sizes["time"])
        data = {"catch": truth["catch"].values, "biomass_index": truth["biomass"].values[:, 0] * noise}
        return make_dataset(data, {name: truth[name].values for name in truth.coords}, {"realisation": realisation})


class ToyEngine(Engine):
    settings = ToyScenario

    def prepare(self, scenario):
        return Toy(scenario)


ENGINE = ToyEngine()
