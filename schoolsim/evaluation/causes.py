"""What each fault of the data does to a model's error, from paired fits.

`causes.csv` has a row for each model, quantity and cause. The cause `none` is the data as they are, and `all` has all five
taken away. What is then left is the model's own structure.

| Column | Meaning |
|---|---|
| `model`, `quantity`, `cause` | A quantity of one zone is named like `zone_3_biomass` |
| `bias`, `monte_carlo_error` | The mean of estimate / truth - 1 in the last year, once that cause is taken away |
| `spread`, `fits` | Its SD, and the number of converged fits |
| `change`, `change_error` | The bias less that of `none`, in the realisations where both converged |
| `named` | Whether the change is at least 0.02, and Student's t gives it under 0.5% by chance. That is 3.7 errors in ten pairs |
| `interaction`, `interaction_error` | For `all`: its change, less the sum of the five causes' own |
| `note` | Why a cause was not fitted. Its fits are then those of `none` |
"""  # noqa: E501

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.stats import t as student

from schoolsim.datasets.recent import RATIOS
from schoolsim.evaluation.summary import final_values, with_error
from schoolsim.evaluation.truths import BY_ZONE
from schoolsim.scenario.causes import ALL, CAUSES, NONE

COLUMNS = ["model", "quantity", "cause", "bias", "monte_carlo_error", "spread", "fits", "change", "change_error"]
COLUMNS += ["named", "interaction", "interaction_error", "note"]
LEAST_CHANGE, BY_CHANCE = 0.02, 0.005
_HEADLINES = (
    {"spawning_biomass": "the last spawners", "biomass": "the last biomass"},
    {"sb_recent_over_sb_f0": RATIOS["sb_recent_over_sb_f0"], "depletion": "depletion", "b_over_b_msy": "B / Bmsy"},
    {"f_recent_over_f_msy": RATIOS["f_recent_over_f_msy"], "f_over_f_msy": "F / Fmsy"},
    {"msy": "MSY"},
)
"""Of each kind, the first that a model gives."""


def last_errors(scores: pd.DataFrame) -> pd.Series:
    """Estimate / truth - 1 of one model, by (quantity, realisation). Zones and stocks join the quantity's name."""
    scores = scores[scores["quantity"].notna()]
    names = scores["quantity"].astype(str)
    if "zone" in scores:
        in_zone = BY_ZONE + scores["zone"].astype("Int64").astype(str) + "_" + names.str.removeprefix(BY_ZONE)
        names = names.where(scores["zone"].isna(), in_zone)
    if "stock" in scores:
        names = names + " of " + scores["stock"]
    final = final_values(scores.drop(columns="zone", errors="ignore").assign(quantity=names))
    return final.set_index(["quantity", "realisation"])["ratio"].replace(np.inf, np.nan).dropna() - 1


def cause_table(model: str, errors: Mapping[str, pd.Series], notes: Mapping[str, str]) -> pd.DataFrame:
    """``errors`` has the last errors for every cause."""
    rows = []
    for quantity, own in pd.DataFrame(errors).groupby("quantity", sort=False):
        changes = own.sub(own[NONE], axis=0)
        beyond = changes[ALL] - changes[list(CAUSES)].sum(axis=1, skipna=False)
        for cause in (NONE, *CAUSES, ALL):
            bias, change = own[cause].dropna(), changes[cause].dropna()
            together = (beyond.mean(), beyond.sem()) if cause == ALL else (np.nan, np.nan)
            alone = bias.mean(), bias.sem(), bias.std(), len(bias), change.mean(), change.sem()
            rows.append((model, quantity, cause, *alone, is_clear(change), *together, notes.get(cause)))
    return pd.DataFrame(rows, columns=COLUMNS)


def is_clear(changes: pd.Series) -> bool:
    if len(changes) < 2:
        return False
    return bool(abs(changes.mean()) > max(LEAST_CHANGE, student.isf(BY_CHANCE / 2, len(changes) - 1) * changes.sem()))


def headlines(table: pd.DataFrame) -> dict[str, str]:
    """The quantities that a page leads with, and their names in words."""
    given, found = list(table["quantity"].unique()), {}
    for kind in _HEADLINES:
        matches = ([one for one in given if one.partition(" of ")[0] == name] for name in kind)
        for one in next(filter(None, matches), []):
            name, joint, stock = one.partition(" of ")
            found[one] = kind[name] + joint + stock
    return found or {one: one for one in given[:4]}


def largest_causes(rows: pd.DataFrame) -> pd.DataFrame:
    """Of one model and quantity: the named ones, largest first."""
    named = rows[rows["named"] & rows["cause"].isin(CAUSES)]
    return named.iloc[np.argsort(-named["change"].abs().to_numpy(), kind="stable")]


def sentence(rows: pd.DataFrame, name: str) -> str:
    """Of one model and quantity."""
    by_cause, named = rows.set_index("cause"), largest_causes(rows)
    given, left = by_cause.loc[NONE], by_cause.loc[ALL]
    opening = f"{given.model} has a bias of {_bias(given)} in {name}"
    if given.fits < 2:
        return f"{opening}, in one converged fit, which can name no cause." if given.fits else "No fit converged."
    effects = [f"{CAUSES[one.cause]} ({-100 * one.change:+.0f} points)" for one in named.itertuples()]
    if effects:
        found = f"the largest cause is {effects[0]}" + "".join(f", then {one}" for one in effects[1:])
    else:
        found = f"no one cause stands out from the Monte Carlo error of {given.fits} fits"
    ending = f"with all five taken away, {_bias(left)} is left" if left.fits else "with all five gone, no fit converged"
    return f"{opening}: {found}; {ending}."


def _bias(row: pd.Series) -> str:
    return with_error(row.bias, row.monte_carlo_error, signed=True)
