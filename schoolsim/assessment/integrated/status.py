"""The stock's history and its reference points, by the definitions of the truth."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats
from schoolsim.assessment.integrated.inputs import Inputs
from schoolsim.datasets.recent import last_years
from schoolsim.scenario.reference_points import RecentYears

if TYPE_CHECKING:
    from schoolsim.assessment.integrated.objective import Stocks

HIGHEST_F_PER_QUARTER = 15.0
_WCPFC = RecentYears()


class Steady(NamedTuple):
    """One pool of fish, under multiples of the fishing of the three years before the last."""

    stocks: "Stocks"
    fishing: Floats
    """Mortality by class."""
    tonnes: Floats
    """By class: the catch for each fish that fishing removes."""

    @classmethod
    def of(cls, stocks: "Stocks", quarters: int) -> "Steady":
        recent = slice(max(quarters - 16, 0), max(quarters - 4, 4))
        removed, tonnes = stocks.removed[recent].mean(axis=0), stocks.tonnes_caught[recent].mean(axis=0)
        return cls(stocks, -np.log1p(-removed), tonnes / np.maximum(removed, 1e-300))

    def at(self, multiples: Floats) -> Floats:
        """By (yearly yield, biomass or spawners; multiple)."""
        life, (ceiling, half), fishing = self.stocks.life, self.stocks.curve, np.outer(multiples, self.fishing)
        total = life.mortality + fishing
        alive = np.exp(total - np.cumsum(total, axis=1))
        alive[:, -1] /= -np.expm1(-total[:, -1])
        spawners = alive @ life.mature_tonnes
        recruits = np.maximum(ceiling - half / np.maximum(spawners, 1e-200), 0)
        return recruits * [4 * (alive * -np.expm1(-fishing)) @ self.tonnes, alive @ life.tonnes, spawners]

    def best_multiple(self, near: float | None = None) -> float:
        """Of two that are near each other, the second is found by one step of Newton's from the first."""
        if near is not None:
            low, middle, high = self.at(near * np.exp([-1e-3, 0, 1e-3]))[0]
            step = 5e-4 * (high - low) / min(low - 2 * middle + high, -1e-300)
            return near * float(np.exp(-step)) if abs(step) < 0.01 else near
        scan = HIGHEST_F_PER_QUARTER / max(self.fishing.max(), 1e-12) * np.geomspace(1e-5, 1, 60)
        best = int(self.at(scan)[0].argmax())
        bounds = np.log(scan[[max(best - 1, 0), min(best + 1, len(scan) - 1)]])
        return float(np.exp(minimize_scalar(lambda log: -self.at(np.exp([log]))[0, 0], bounds=bounds).x))


def status_of(stocks: "Stocks", inputs: Inputs, near: float | None = None) -> dict[str, Floats]:
    """Under the names of truth.nc."""
    life, quarters = stocks.life, int(inputs.has_passed.sum())
    by_zone = stocks.numbers[:quarters]
    fish, twin = by_zone.sum(axis=1), stocks.unfished_numbers[:quarters].sum(axis=1)
    found = {
        "biomass": fish @ life.tonnes,
        "spawning_biomass": fish @ life.mature_tonnes,
        "unfished_biomass": twin @ life.tonnes,
        "unfished_spawning_biomass": twin @ life.mature_tonnes,
        "recruitment": fish[:, 1],
        "total_numbers": fish[:, 1:].sum(axis=1),
        "zone_biomass": by_zone @ life.tonnes,
        "zone_spawning_biomass": by_zone @ life.mature_tonnes,
        "natural_mortality": life.mortality[1:],
        "mean_length": life.length_cm[1:],
        "steepness": life.steepness,
    }
    found["depletion"] = found["spawning_biomass"] / found["unfished_spawning_biomass"]
    unfished = _recent(found["unfished_spawning_biomass"], _WCPFC.sb_f0_years, _WCPFC.lag_years)
    found["sb_recent_over_sb_f0"] = _recent(found["spawning_biomass"], _WCPFC.sb_recent_years) / unfished
    if (steady := Steady.of(stocks, quarters)).fishing.max() < 1e-9:
        return found
    multiple = np.array([steady.best_multiple(near)])
    (msy,), (b_msy,), (sb_msy,) = steady.at(multiple)
    yearly_catch = 4 * (fish * stocks.tonnes_caught[:quarters]).sum(axis=1)
    found |= {"msy": msy, "b_msy": b_msy, "sb_msy": sb_msy, "f_msy": msy / b_msy, "msy_multiplier": multiple[0]}
    found["b_over_b_msy"], found["sb_over_sb_msy"] = found["biomass"] / b_msy, found["spawning_biomass"] / sb_msy
    found["f_over_f_msy"] = yearly_catch / found["biomass"] / found["f_msy"]
    found["sb_recent_over_sb_msy"] = _recent(found["sb_over_sb_msy"], _WCPFC.sb_recent_years)
    found["f_recent_over_f_msy"] = _recent(found["f_over_f_msy"], _WCPFC.f_recent_years, _WCPFC.lag_years)
    return found


def _recent(by_quarter: Floats, years: int, lag: int = 0) -> Floats:
    return np.array(last_years(by_quarter.reshape(-1, 4), years, lag).mean())
