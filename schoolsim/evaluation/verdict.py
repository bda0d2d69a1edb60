"""What a cross-test says of a user's model, and how two set-ups of it compare."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import t as student

from schoolsim.datasets.recent import RATIOS
from schoolsim.evaluation.summary import final_values

FEWEST_FITS = 5
MATTERS = 0.05
"""A smaller bias, or gap of the baseline, is not remarked on."""
_CONFIDENCE = 0.95
_IN_THE_VERDICT = ("spawning_biomass", "own_depletion", "f_over_f_msy", "msy")


class Mean(NamedTuple):
    """Of a ratio less 1, over realisations."""

    value: float = np.nan
    error: float = np.nan
    fits: int = 0

    @classmethod
    def of(cls, ratios: pd.Series) -> "Mean":
        ratios = ratios.dropna()
        return cls(float(ratios.mean() - 1), float(ratios.sem()), len(ratios))

    @property
    def margin(self) -> float:
        return float(student.ppf((1 + _CONFIDENCE) / 2, self.fits - 1) * self.error)

    @property
    def is_shown(self) -> bool:
        """Large enough to matter, and beyond its Monte Carlo error."""
        return abs(self.value) > max(self.margin, MATTERS)

    def __str__(self) -> str:
        if not self.fits:
            return ""
        return f"{self.value:+.1%}" + (f" ± {100 * self.error:.1f}" if self.fits > 1 else "")


class Finding(NamedTuple):
    """Of one quantity, at the end of the series."""

    name: str
    bias: Mean
    baseline: Mean
    """The original fit against the same truths."""
    beyond: Mean
    """The fits against that original."""
    self_test: Mean
    spread: float

    def of_the_model(self, truth_is_changed: bool) -> Mean:
        """The part of the bias that the baseline does not share; or all of it, if the truth was changed on purpose."""
        if truth_is_changed or not abs(self.baseline.value) > MATTERS:
            return self.bias
        if self.bias.value * self.beyond.value <= 0:
            return self.bias._replace(value=0.0)
        return min(self.bias, self.beyond, key=lambda mean: abs(mean.value))


class CrossTest(NamedTuple):
    label: str
    converged: int
    fits: int
    findings: dict[str, Finding]
    truth_is_changed: bool

    def verdict(self) -> list[str]:
        said = f"“{self.label}” converged in {self.converged} of {self.fits} fits."
        if self.converged < FEWEST_FITS:
            return [
                f"{said} That is too few for a verdict, which needs {FEWEST_FITS}: repeat the command with a larger -n."
            ]
        leading = [self.findings[name] for name in _IN_THE_VERDICT if name in self.findings]
        errors = {one.name: one.of_the_model(self.truth_is_changed) for one in leading}
        biased = [
            f"{name} {abs(one.value):.0%} too {'high' if one.value > 0 else 'low'}"
            for name, one in errors.items()
            if one.is_shown
        ]
        sound = [
            name for name, one in errors.items() if not one.is_shown and abs(one.value) + one.margin <= 2 * MATTERS
        ]
        unsure = [name for name, one in errors.items() if not one.is_shown and name not in sound]
        sentences = [said]
        sentences += [f"On these schools it puts {_listed(biased)}."] * bool(biased)
        sentences += [f"It finds {_listed(sound)} to within {2 * MATTERS:.0%} on average."] * bool(sound)
        sentences += [f"More fits are needed to judge {_listed(unsure)}."] * bool(unsure)
        return [" ".join(sentences), *self._on_the_baseline(leading)]

    def _on_the_baseline(self, leading: list[Finding]) -> list[str]:
        gaps = [f"{one.baseline.value:+.0%} in {one.name}" for one in leading if one.baseline.is_shown]
        if not gaps:
            return []
        start = f"The original fit itself is off by {_listed(gaps)}."
        if self.truth_is_changed:
            return [f"{start} The truth was changed on purpose, so that is not taken off."]
        return [f"{start} That gap is the imitation's or a definition's, and is not counted against the model."]


def quantity_names(own: Mapping[str, str]) -> dict[str, str]:
    """Those that a cross-test shows, with the user's own names for two."""
    names = {"spawning_biomass": "spawners", "own_depletion": "depletion", "own_f": "F", "f_over_f_msy": "F / Fmsy"}
    return names | dict(own) | {"msy": "MSY"} | RATIOS


def final_ratios(scores: pd.DataFrame, label: str) -> pd.DataFrame:
    """Estimate / truth of the converged fits, by realisation and quantity."""
    rows = final_values(scores[scores["model"] == label])
    return rows.pivot(index="realisation", columns="quantity", values="ratio")


def cross_test(
    scores: pd.DataFrame, labels: tuple[str, str, str], own_names: Mapping[str, str], truth_is_changed: bool
) -> CrossTest:
    """``labels`` are of the fits, their baseline and their self-test."""
    names = quantity_names(own_names)
    fits, baseline, self_test = (final_ratios(scores, label).reindex(columns=list(names)) for label in labels)
    findings = {}
    for quantity, name in names.items():
        if (own := fits[quantity]).notna().any():
            bias, original, contrast = Mean.of(own), Mean.of(baseline[quantity]), Mean.of(self_test[quantity])
            findings[quantity] = Finding(name, bias, original, Mean.of(own / baseline[quantity]), contrast, own.std())
    statuses = scores[scores["model"] == labels[0]].drop_duplicates("realisation")["status"]
    return CrossTest(labels[0], int((statuses == "converged").sum()), len(statuses), findings, truth_is_changed)


def over_the_set(scores: pd.DataFrame, label: str) -> dict[str, Mean]:
    """By quantity. The truths share their random numbers, so each realisation's are pooled first, by their weights."""
    sums, weights = pd.DataFrame(), pd.DataFrame()
    for _, own in scores[scores["model"] == label].groupby("case"):
        ratios, weight = final_ratios(own, label), own["weight"].iloc[0]
        sums, weights = sums.add(weight * ratios, fill_value=0), weights.add(weight * ratios.notna(), fill_value=0)
    return {str(name): Mean.of(ratios.astype(float)) for name, ratios in (sums / weights.where(weights > 0)).items()}


class Difference(NamedTuple):
    """Of a second set-up from the first, on the realisations in which both converged."""

    in_bias: Mean
    in_absolute_error: Mean


def paired(scores: pd.DataFrame, first: str, second: str) -> dict[str, Difference]:
    one, other = final_ratios(scores, first).align(final_ratios(scores, second), join="inner")
    return {
        str(name): Difference(
            Mean.of(1 + other[name] - one[name]), Mean.of(1 + (other[name] - 1).abs() - (one[name] - 1).abs())
        )
        for name in one
        if len(one)
    }


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
