"""Writes wcpo-yellowfin and wcpo-skipjack: python scripts/fit_built_ins.py DATA_FOLDER [yellowfin | skipjack]...

It conditions the schools on each of SPC's fits, and keeps only smooth curves that are fitted to the result.
"""

import argparse
import re
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit, least_squares, nnls
from scipy.special import expit

import schoolsim
from schoolsim.arrays import Floats, Ints
from schoolsim.biology.growth import mean_length_cm
from schoolsim.datasets.fitted import FittedAssessment, FittedFishery
from schoolsim.models.schools.biology.life_table import life_table
from schoolsim.models.schools.biology.selectivity import selectivity_curve
from schoolsim.models.schools.conditioning.fisheries import ASSUMED_SAMPLE, effective_size
from schoolsim.models.schools.conditioning.life import rounded
from schoolsim.models.schools.conditioning.real_tags import fitted_to
from schoolsim.models.schools.conditioning.swimming import EXPOSURE, TOGETHER_MONTHS
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.inputs.tags.records import TagRecords
from schoolsim.models.schools.settings.fisheries import DomeSelectivity
from schoolsim.programs.mfcl.frq_file import read_frq
from schoolsim.programs.registry import fitted_assessment
from schoolsim.resources import DATA
from schoolsim.scenario.growth_curve import GrowthCurve
from schoolsim.scenario.imitation import Imitation
from schoolsim.scenario.write import toml_value
from schoolsim.tables.mfcl_tag_file import read_tag_file

CATCH_KNOT_YEARS, RECRUIT_KNOT_YEARS = 6, 4
TAG_FILES = {"yellowfin": "../pacific/yft2023/yft.tag.gz", "skipjack": "skj2022/mfcl/skj.tag.gz"}
"""Within today/. Yellowfin's is of SPC's 2023 assessment, as the fit of 2026 has only a draft."""
HEAD = """\
# Smooth curves fitted by scripts/fit_built_ins.py to a fit of MULTIFAN-CL by the Pacific Community (SPC), from its
# public repository {source}
# This is an imitation for testing methods, and says nothing of the real stock's status.
description = "{stock} of the western and central Pacific, {first}-{last}, after SPC's {regions}-region assessment"
"""


def knots(years: Ints, values: Floats, spacing: int, digits: int) -> list[list[float]]:
    """The broken line that fits best, with no value below 0."""
    at = np.linspace(years[0], years[-1], max(round((years[-1] - years[0]) / spacing), 1) + 1).round()
    basis = np.array([np.interp(years, at, row) for row in np.eye(len(at))]).T
    return [[int(year), value] for year, value in zip(at, rounded(nnls(basis, values)[0], digits), strict=True)]


def bells(length_cm: Floats, selected: Floats, fish: Floats) -> dict[str, Any]:
    """Three that give the same lengths in the catch, in fish and in weight."""

    def curve(logs: Floats) -> DomeSelectivity:
        peaks, widths, heights = rounded(np.exp(logs.reshape(3, 3)), 15)
        return DomeSelectivity(peaks_cm=peaks, log_widths=widths, heights=heights)

    def shares(values: Floats) -> Floats:
        caught = values * fish * np.array([np.ones_like(length_cm), length_cm**3])
        return (np.cumsum(caught, axis=1) / caught.sum(axis=1, keepdims=True)).ravel()

    middles = np.interp([0.1, 0.5, 0.9], shares(selected)[len(fish) :], length_cm)
    bounds = np.log(np.repeat([[15, 0.1, 1e-4], [200, 1, 1]], 3, axis=1))
    best = least_squares(
        lambda logs: shares(selectivity_curve(curve(logs), length_cm)) - shares(selected),
        np.log([*middles, *[0.2] * 3, *[0.5] * 3]),
        bounds=bounds,
    )
    return {"kind": "domes"} | {name: rounded(values, 3) for name, values in curve(best.x) if name != "kind"}


def biology(scenario: Any, oldest_months: int) -> dict[str, Any]:
    life, maturity = life_table(scenario), scenario.maturity

    def grown(months: Floats, first: float, last: float, k: float) -> Floats:
        curve = GrowthCurve(first_length_cm=first, last_length_cm=last, k_per_month=k)
        return mean_length_cm(curve, months)

    first, last, k = rounded(
        curve_fit(grown, life.age_months, life.mean_length_cm[0], [7, life.mean_length_cm.max(), 0.05])[0]
    )
    growth = {"first_length_cm": first, "last_length_cm": last, "k_per_month": k}
    given = np.array(maturity.ages_months), np.array(maturity.female)
    start = [given[0][np.argmax(given[1] > 0.5)], 3]
    half, width = curve_fit(lambda age, half, width: expit((age - half) / width), *given, start)[0]
    ages = np.linspace(max(half - 5 * width, 0), half + 5 * width, 13).round(1)
    mature = expit((ages - half) / width).round(3).tolist()
    spread = scenario.growth.sd
    return {
        "ages": scenario.ages.model_dump() | {"oldest_months": min(oldest_months, scenario.ages.oldest_months)},
        "bins": scenario.bins.model_dump(),
        "growth": {"male": growth, "female": growth},
        "growth.sd": {"kind": "table", "lengths_cm": _ends(spread.lengths_cm), "sds_cm": _ends(spread.sds_cm)},
        "weight": {"coefficient_kg": scenario.weight.coefficient_kg, "exponent": scenario.weight.exponent},
        "mortality": scenario.mortality.model_dump(),
        "maturity": {"kind": "table", "ages_months": ages.tolist(), "male": mature, "female": mature},
    }


def _ends(values: list[float]) -> list[float]:
    return [values[0], values[-1]]


def recruitment(scenario: Any, years: Ints) -> dict[str, Any]:
    """A trend, and yearly noise as large as what it leaves. That is levelled, as the catches suit no other history."""
    rule, given = scenario.recruitment, pd.read_csv(scenario.inputs.recruitment).query(f"year <= {years[-1]}")
    weights = np.array(rule.zone_shares)[given["zone"] - 1] * np.array(rule.quarter_shares)[given["quarter"] - 1]
    yearly = (given["multiplier"] * weights).groupby(given["year"]).sum().to_numpy()
    trend = knots(years, yearly, RECRUIT_KNOT_YEARS, 3)
    left = np.log(yearly / np.interp(years, *np.transpose(trend)))
    noise = {"ocean_sd": round(float(left.std()), 2), "zone_sd": 0.5, "level_years": 2}
    kept = ("curve", "ceiling_fish", "half_saturation_tonnes", "zone_shares", "quarter_shares")
    on_the_curve = [int(years[-1]) + 1, 1.0]
    return rule.model_dump(include=set(kept)) | {"trend": [*trend, on_the_curve]} | noise


def samples(fit: FittedAssessment, fishery: FittedFishery, years: Ints) -> dict[str, Any]:
    """As many, at about the same times, and as noisy in mean length as the real ones."""
    share = np.isfinite(fishery.mean_length_cm).reshape(-1, 4).mean(axis=1)[: len(years)]
    rows = [[year, round(min(chance, 1), 2)] for year, chance in knots(years, share, CATCH_KNOT_YEARS, 2)]
    changing = [row for at, row in enumerate(rows) if len({one[1] for one in rows[max(at - 1, 0) : at + 2]}) > 1]
    size = min(effective_size(fit, fishery), ASSUMED_SAMPLE)
    return {"sampled": changing or rows[:1], "sample_multiplier": size / ASSUMED_SAMPLE}


def fisheries(scenario: Any, fit: FittedAssessment, all_years: Ints) -> Iterator[tuple[str, dict[str, Any]]]:
    life, catch = life_table(scenario), pd.read_csv(scenario.inputs.catch).query(f"year <= {all_years[-1]}")
    fish = np.einsum("sa,sal->l", life.unfished_per_recruit, life.length_given_age)
    for (name, fishery), real, selected in zip(
        scenario.fisheries.items(), fit.fisheries, life.selectivity, strict=True
    ):
        yearly = catch[catch["fishery"] == name].groupby("year")["catch"].sum()
        years = np.arange(yearly.index[0], yearly.index[-1] + 1)
        table = fishery.model_dump(include={"gear", "zone", "driven_by", "grounds"}) | {
            "yearly_catch": knots(years, yearly.reindex(years, fill_value=0).to_numpy(), CATCH_KNOT_YEARS, 3),
            "reporting_rate": round(fishery.reporting_rate, 2),
            "selectivity": bells(life.length_cm, selected, fish),
            **samples(fit, real, all_years),
        }
        if not real.catch.any():
            if not fishery.index:
                continue
            name, token = f"Index {fishery.zone}", 4 * (ASSUMED_SAMPLE + 1)
            table |= {"yearly_catch": [[int(years[0]), token], [int(years[-1]), token]], "index": True}
            table |= {key: round(getattr(fishery, key), 2) for key in ("index_sd", "index_autocorrelation")}
        yield "fisheries." + "_".join(re.findall(r"[A-Za-z0-9]+", re.sub(r"_no\(.*\)", "", name))), table


def tag_design(fit: FittedAssessment, first_year: int) -> dict[str, Any]:
    """Like the fit's releases from that year on, but steady, and only in the zones that had a tenth of them."""
    groups = [one for one in fit.tags.groups if fit.first_year + one.month // 12 >= first_year]
    length_cm, fish = (np.concatenate([getattr(one, name) for one in groups]) for name in ("length_cm", "fish"))
    by_zone = np.bincount([one.zone for one in groups], [one.fish.sum() for one in groups])
    years = [first_year, fit.first_year + max(one.month for one in groups) // 12]
    return {
        "fish_per_year": int(round(fish.sum() / (years[1] - years[0] + 1), -3)),
        "years": years,
        "month": 2,  # as the fit dates them
        "zones": np.flatnonzero(by_zone > 0.1 * fish.sum()).tolist(),
        "length_cm": round(float(np.average(length_cm, weights=fish)), 1),
        "length_sd_cm": round(float(np.cov(length_cm, aweights=fish) ** 0.5), 1),
    }


def returns_by_quarter(path: Path) -> Floats:
    """Of a .tag file, since release."""
    groups = read_tag_file(path).groups
    quarters = [
        4 * (one.recaptures.year - one.year) + (one.recaptures.month - 1) // 3 - (one.month - 1) // 3 for one in groups
    ]
    return np.bincount(
        np.concatenate(quarters).clip(0), np.concatenate([one.recaptures.fish for one in groups])
    ).astype(float)


def exposure(text: str, real: Floats, draft: Path) -> dict[str, Any]:
    """With which the scenario's own releases come back as early as the real ones."""
    (draft / "built-in.toml").write_text(text, encoding="utf-8")
    scenario: Any = schoolsim.load_scenario(draft / "built-in.toml")
    inputs, first = load_inputs(scenario), 12 * scenario.time.first_year
    fish = pd.DataFrame({name: getattr(inputs.tags, name) for name in ("month", "lat", "lon", "cell", "length_cm")})
    fish, start = fish.assign(month=first + fish["month"], count=1.0), first + inputs.tags.month[0]
    returns = pd.DataFrame({"release_month": start, "month": start + 3 * np.arange(len(real)), "count": real})
    returns.loc[len(real)] = [start, first + scenario.time.months, 0]  # so that every release is followed
    returns = returns.astype({"release_month": int, "month": int}).assign(length_cm=np.nan, km=np.nan, weight=1.0)
    return fitted_to(TagRecords(fish, returns), scenario, inputs, ()).tagging.model_dump(include=set(EXPOSURE))


def toml_text(head: str, tables: dict[str, Any]) -> str:
    lines = [
        line
        for name, table in tables.items()
        for line in (f"\n[{name}]", *(f"{key} = {toml_value(value)}" for key, value in table.items()))
    ]
    return head + "\n".join(lines) + "\n"


def tables_of(scenario: Any, fit: FittedAssessment, zones: str, last_year: int, oldest: int) -> dict[str, Any]:
    years = np.arange(fit.first_year, last_year + 1)
    return {
        "time": {"first_year": fit.first_year, "last_year": last_year, "run_in_years": 20},
        "grid": {"cells": "ocean", "zones": zones},
        **biology(scenario, oldest),
        "recruitment": recruitment(scenario, years),
        "movement": scenario.movement.model_dump(exclude_defaults=True),
        "sampling": {"size": ASSUMED_SAMPLE, "second_stage": 1.0, "weights": False},
        **dict(fisheries(scenario, fit, years)),
    }


def with_real_lengths(fit: FittedAssessment, data: Path) -> FittedAssessment:
    """From yellowfin's one-area model, which has the same fisheries. Its one index stands for each of the five."""
    frq = read_frq(data / "today" / "yft2026" / "mfcl_single_area" / "yft.frq.gz")
    means, record = np.full((frq.fishery.max() + 1, len(fit.recruits)), np.nan), frq.lengths.record
    means[frq.fishery[record], (4 * (frq.time[record] - fit.first_year)).astype(int)] = frq.lengths.means
    return replace(
        fit, fisheries=[replace(one, mean_length_cm=means[min(one.number, len(means)) - 1]) for one in fit.fisheries]
    )


def yellowfin(data: Path, draft: Path) -> tuple[dict[str, Any], str]:
    source = data / "today" / "yft2026"
    folder = shutil.copytree(source / "mfcl", draft / "fit", copy_function=shutil.copyfile)
    folder.chmod(0o700)
    shutil.copyfile(source / "mfcl_june" / "labels.tmp", folder / "labels.tmp")
    scenario = schoolsim.condition(output=draft / "new.toml", fit=folder, zones="spc-5")
    fit = with_real_lengths(fitted_assessment(folder, Imitation()), data)
    origin = "ofp-sam-yft-2026-assessment. That fit is near, but not equal to, the year's diagnostic model."
    tables = tables_of(scenario, fit, "spc-5", 2023, oldest=157)  # for speed; it leaves out under 1% of spawners
    return tables, HEAD.format(source=origin, stock="Yellowfin", first=1952, last=2023, regions="five")


def skipjack(data: Path, draft: Path) -> tuple[dict[str, Any], str]:
    folder = data / "today" / "skj2022" / "mfcl"
    tags = [data / "today" / "tags" / name for name in ("ssap_releases.csv", "ssap_recaptures.csv.gz")]
    scenario = schoolsim.condition(output=draft / "new.toml", fit=folder, zones="spc-8", tags=tags)
    fit = fitted_assessment(folder, Imitation())
    tables = tables_of(scenario, fit, "spc-8", 2021, oldest=1000)
    tables |= {"tagging": {"together_months": TOGETHER_MONTHS}, "tagging.design": tag_design(fit, 2006)}
    origin = "ofp-sam-skj-2022-diagnostic. The swimming is fitted to SPC's tags of 1977-82."
    return tables, HEAD.format(source=origin, stock="Skipjack", first=1972, last=2021, regions="eight")


STOCKS = {"yellowfin": yellowfin, "skipjack": skipjack}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="folder that holds today/")
    parser.add_argument("stocks", nargs="*", default=list(STOCKS))
    arguments = parser.parse_args()
    for stock in arguments.stocks:
        with TemporaryDirectory() as draft:
            tables, head = STOCKS[stock](arguments.data, Path(draft))
            real = returns_by_quarter(arguments.data / "today" / TAG_FILES[stock])
            tables["tagging"] = tables.get("tagging", {}) | exposure(toml_text(head, tables), real, Path(draft))
        (DATA / "scenarios" / f"wcpo-{stock}.toml").write_text(toml_text(head, tables), encoding="utf-8")


if __name__ == "__main__":
    main()
