"""The reference points of anyone's MFCL fit, and how far its own definitions set them apart from the truth's."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats
from schoolsim.biology.msy import best_multiplier
from schoolsim.biology.survival import alive_per_recruit
from schoolsim.datasets.fitted import Benchmarks, Life
from schoolsim.programs.mfcl.fitted.run import Run

_RECENT_STEPS_FLAG, _STEPS_LEFT_OUT_FLAG, _YEARLY_CURVE_FLAG = 148, 155, 182
_WORTH_SAYING = 0.03


class YieldAnalysis(NamedTuple):
    """MFCL's, of one pool, by age class."""

    fishing: Floats
    natural: Floats
    mature_kg: Floats
    caught_kg: Floats
    virgin_spawners: float
    half_saturation: float

    def at(self, multiplier: ArrayLike) -> tuple[Floats, Floats]:
        """The yield of a step, and the spawners."""
        fishing = np.multiply.outer(multiplier, self.fishing)
        total = fishing + self.natural
        alive = np.apply_along_axis(alive_per_recruit, -1, total)
        ceiling = (self.virgin_spawners + self.half_saturation) / (alive_per_recruit(self.natural) @ self.mature_kg)
        recruits = np.maximum(ceiling - self.half_saturation / np.maximum(alive @ self.mature_kg, 1e-200), 0)
        return recruits * ((alive * fishing / total * -np.expm1(-total)) @ self.caught_kg), recruits * (
            alive @ self.mature_kg
        )

    def at_msy(self) -> Floats:
        """MSY, the spawners there, and the multiplier of F."""
        best = best_multiplier(lambda multiplier: self.at(multiplier)[0], 50)
        return np.array([*self.at(best), best])


def read_benchmarks(run: Run, life: Life, maturity: Floats, steepness: float, virgin_spawners: float) -> Benchmarks:
    msy, sb_msy, multiplier = (
        run.report.number(label) if label in run.report else np.nan
        for label in ("MSY", "Adult biomass at MSY", "F multiplier at MSY")
    )
    per_year, f_ratio = round(12 / run.months), np.full(run.steps, np.nan)
    if (label := "Aggregate F over F at MSY") in run.report:
        f_ratio = run.report.table(label, run.steps)
    count = min(run.age_flag(_RECENT_STEPS_FLAG) or per_year, run.steps)
    recent = np.arange(run.steps - count, run.steps - min(run.age_flag(_STEPS_LEFT_OUT_FLAG), count - 1))
    first, last = (run.calendar.first_year + np.minimum(recent[[0, -1]] // per_year, run.years - 1)).tolist()
    analysis = YieldAnalysis(
        fishing=np.average(run.fishing, axis=0, weights=run.numbers + 1e-30)[recent].mean(axis=0),
        natural=run.mortality,
        mature_kg=maturity * run.weight_kg,
        caught_kg=run.weight_kg,
        virgin_spawners=virgin_spawners,
        half_saturation=virgin_spawners * (1 - steepness) / (5 * steepness - 1),
    )
    caveats = _caveats(run, life, analysis) if msy > 0 else []
    return Benchmarks(msy * per_year, sb_msy, multiplier, run.yearly(f_ratio) / per_year, (first, last), caveats)


def _caveats(run: Run, life: Life, analysis: YieldAnalysis) -> list[str]:
    """Each is measured on the fit's own ages and F."""
    changes = {}
    if run.age_flag(_YEARLY_CURVE_FLAG) and run.months < 12:
        # Its yield analysis sets spawners per recruit of one step against the curve of a year's recruits.
        steeper = analysis._replace(half_saturation=analysis.half_saturation * run.months / 12)
        virgin, half = steeper.virgin_spawners, steeper.half_saturation
        why = f"under age flag 182 MFCL's yields have a steepness of {(virgin + half) / (virgin + 5 * half):.2f}"
        changes[f"{why}, above that of its fitted curve"] = steeper, analysis
    when_caught = analysis._replace(caught_kg=life.weight_kg.reshape(run.ages, -1).mean(axis=1))
    changes["MFCL's yields weigh fish as a step begins, and not when they are caught"] = analysis, when_caught
    effects = {why: theirs.at_msy() / ours.at_msy() - 1 for why, (theirs, ours) in changes.items()}
    return [
        "{}, which moves its MSY by {:+.0%}, SBmsy by {:+.0%} and F multiplier by {:+.0%}".format(why, *effect)
        for why, effect in effects.items()
        if np.abs(effect).max() > _WORTH_SAYING
    ]
