"""Conditions the schools on three real fits, and sets them beside those and beside data that were not fitted.

Usage: python scripts/verify_imitation.py DATA_FOLDER [yellowfin|skipjack|indian|wcpo-yellowfin|wcpo-skipjack]...
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from checks import run_checks
from pacific import load_school_scenario

import schoolsim
from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.shortfall import share_not_taken
from schoolsim.models.schools.conditioning.comparison import Comparison, compare
from schoolsim.models.schools.conditioning.realism import unfitted_measures
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.prepared import prepare
from schoolsim.programs.mfcl.frq_file import FrqFile, read_frq
from schoolsim.programs.registry import fitted_assessment
from schoolsim.scenario.imitation import Imitation

REALISATIONS, SEED = 5, 2030
QUARTERS_AT_LIBERTY = (0, 1, 2, 4, 8, 12, 16, 20)


def imitated(fit: Path, zones: Path, scratch: Path) -> Comparison:
    scenario: Any = schoolsim.condition(output=scratch / "new.toml", fit=fit, zones=zones, settings={"seed": SEED})
    result = compare(fitted_assessment(fit, Imitation()), prepare(scenario), REALISATIONS)
    print(f"catch taken {result.catch_taken:.2%}; years within 10% {result.years_within:.0%}; ", end="")
    print("spawners / the fit's {:.2f} to {:.2f}; ".format(*np.percentile(result.spawner_ratios, [0, 100])), end="")
    print(f"zones {result.zone_ratios.round(2)}; depletion {np.round(result.depletion, 3)}")
    print(f"  early exposure {scenario.tagging.early_exposure}, halving in {scenario.tagging.early_half_life_months}")
    print(f"  fullest cell {result.cell_shares.max():.1%}", *unfitted_measures(result), sep="\n  ")
    print("".join(f"  {pair}\n" for pair in result.benchmarks), *result.warnings(), sep="\n")
    return result


def follows(result: Comparison) -> bool:
    """Reference points may differ by the fit's own definitions."""
    return result.warnings() == result.benchmark_warnings()


def print_lengths(lengths: pd.DataFrame) -> None:
    """Of the fisheries that take 90% of the catch."""
    ranked = lengths.sort_values("share", ascending=False)
    print(ranked[ranked["share"].cumsum() - ranked["share"] < 0.9].round(2).to_string())


def yellowfin(data: Path, scratch: Path) -> bool:
    folder = data / "today" / "yft2026"
    result = imitated(folder / "mfcl", data / "pacific" / "grid" / "assessment_regions_5deg.csv", scratch)
    frq, lengths = read_frq(folder / "mfcl_single_area" / "yft.frq.gz"), result.mean_lengths()
    labels = pd.read_csv(folder / "fisheries.csv")["label"]
    for number, name in enumerate(lengths.index[:31]):  # the one-area model has the same 31 fisheries
        own = frq.fishery[frq.lengths.record] == number
        ours = result.runs["mean_length"].values[
            :, (4 * (frq.time[frq.lengths.record[own]] - 1952)).astype(int), number
        ]
        if np.isfinite(ours).any():
            lengths.loc[name, ["simulated", "real"]] = np.nanmean(ours), frq.lengths.means[own].mean()
    print_lengths(lengths.set_axis(labels))

    return is_like_spcs_map(result.grid, result.cell_shares, data) and follows(result)


def is_like_spcs_map(grid: Grid, shares: Floats, data: Path) -> bool:
    real = pd.read_csv(data / "today" / "yft2023" / "index_5deg.csv.gz")
    mapped = real["rel_abund"].groupby(grid.locate(real["lat_5"], real["lon_5"])).mean().drop(-1, errors="ignore")
    likeness, poleward = np.corrcoef(shares[mapped.index], mapped)[0, 1], shares[np.abs(grid.lat) > 25].sum()
    print(f"  against index_5deg r = {likeness:.3f}; fullest cell {shares.max():.1%}; beyond 25 degrees {poleward:.1%}")
    return bool(likeness >= 0.75 and shares.max() <= 0.03 and 0.04 <= poleward <= 0.12)


def skipjack(data: Path, scratch: Path) -> bool:
    today = data / "today"
    result = imitated(today / "skj2022" / "mfcl", today / "regions" / "regions_5deg.csv", scratch)
    print_lengths(result.mean_lengths())
    return follows(result)


def indian(data: Path, scratch: Path) -> bool:
    (zones := scratch / "indian.csv").write_text("zone,lat_south,lat_north,lon_west,lon_east\n1,-30,25,35,115\n")
    result = imitated(data / "today" / "ss3_io_skipjack", zones, scratch)
    print_lengths(result.mean_lengths())
    return follows(result)


def built_in_yellowfin(data: Path, _: Path) -> bool:
    folder = data / "today" / "yft2026"
    catch = (
        pd.read_csv(folder / "catch.csv.gz").query("fishery <= 31").assign(in_fish=lambda rows: rows["fishery"] <= 11)
    )
    agrees, grid, shares = built_in("wcpo-yellowfin", folder, catch, folder / "mfcl_single_area" / "yft.frq.gz")
    return is_like_spcs_map(grid, shares, data) and agrees


def built_in_skipjack(data: Path, _: Path) -> bool:
    folder = data / "today" / "skj2022"
    catch = pd.read_csv(folder / "catch.csv.gz").query("fishery <= 31").rename(columns={"t": "catch"})
    agrees, _grid, shares = built_in(
        "wcpo-skipjack", folder, catch.assign(in_fish=False), folder / "mfcl" / "skj.frq.gz"
    )
    print(f"  fullest cell {shares.max():.1%}")
    return agrees and bool(shares.max() <= 0.05)


def built_in(name: str, folder: Path, catch: pd.DataFrame, frq: Path) -> tuple[bool, Grid, Floats]:
    """By decade, each realisation's spawners and catch are within 15% of the fit's, and its depletion within 0.05."""
    scenario = load_school_scenario(name, {"seed": SEED})
    real = pd.read_csv(folder / "summary.csv").set_index("year").loc[: scenario.time.last_year]
    given = catch.pivot_table("catch", "year", "fishery", "sum", fill_value=0).loc[real.index].to_numpy()
    prepared, worst, in_fish = prepare(scenario), [], catch.groupby("fishery")["in_fish"].first().to_numpy()
    truths = [prepared.truth(number) for number in range(1, 2 * REALISATIONS + 1)]
    for truth in truths:
        yearly = truth[["spawning_biomass", "catch", "catch_numbers"]].coarsen(time=4).mean()  # type: ignore[attr-defined]
        tonnes, fish = (4 * yearly[name].values[:, :31] for name in ("catch", "catch_numbers"))
        theirs = (given * np.where(in_fish, tonnes.sum(axis=0) / fish.sum(axis=0), 1)).sum(axis=1)
        pairs = (yearly["spawning_biomass"].values.sum(axis=1), real["sb"]), (tonnes.sum(axis=1), theirs)
        sums = [pd.DataFrame(np.transpose(pair)).groupby(real.index // 10).sum() for pair in pairs]
        depletion = real["sb"].iloc[-4:].mean() / real["sbf0"].iloc[-11:-1].mean()
        misses = [(one[0] / one[1] - 1).abs().max() for one in sums]
        short = share_not_taken(truth["catch"].values, truth["catch_shortfall"].values)
        worst.append([*misses, abs(truth["sb_recent_over_sb_f0"] - depletion), short])
    print(
        "largest misses: spawners {:.1%}, catch {:.1%}, depletion {:.3f}; not taken {:.2%}".format(
            *np.max(worst, axis=0)
        )
    )
    depleted = [float(truth["sb_recent_over_sb_f0"]) for truth in truths]
    print(f"  depletion {min(depleted):.3f} to {max(depleted):.3f}, against the fit's {depletion:.3f}")
    even = prepare(load_school_scenario(scenario, {"fisheries.*.grounds": "even"}))
    print(f"  mixing by quarter: {mixing(truths)}; with even fishing {mixing([even.truth(1)])}")
    samples_agree = print_samples(prepared.observer.observe(truths[0]), read_frq(frq))
    tonnes = np.sum([truth["cell_biomass"].values for truth in truths], axis=0)
    agrees = bool((np.max(worst, axis=0) <= [0.15, 0.15, 0.05, 0.02]).all()) and samples_agree
    return agrees, prepared.simulator.model.inputs.grid, tonnes / tonnes.sum()


def mixing(truths: list[xr.Dataset]) -> dict[int, float]:
    """By quarters at liberty: the harvest of all tagged fish, over what it would be if they were mixed."""
    parts = []
    for truth in truths:
        released = np.searchsorted(truth["time"].values, truth["tag_group_time"].values)
        since, mixed = np.arange(truth.sizes["time"]) - released[:, None], truth["tag_harvest_if_mixed"].values
        taken = np.nan_to_num(truth["tag_mixing"].values) * mixed
        parts.append([[one[since == quarter].sum() for one in (taken, mixed)] for quarter in QUARTERS_AT_LIBERTY])
    return dict(zip(QUARTERS_AT_LIBERTY, ratio(*np.sum(parts, axis=0, dtype=float).T).round(2).tolist(), strict=True))


def print_samples(observed: xr.Dataset, frq: FrqFile) -> bool:
    """Their number, and the SD of the change in mean length from one quarter to the next in the median fishery."""
    counts = observed["length_frequency"].values[:, :31]
    ours = ratio(counts @ observed["length"].values, counts.sum(axis=-1))
    real, record = np.full((len(ours) + 8, frq.fishery.max() + 1), np.nan), frq.lengths.record
    real[(4 * (frq.time[record] - frq.year.min())).astype(int), frq.fishery[record]] = frq.lengths.means
    real = real[: len(ours), :31]
    noise = (pd.DataFrame(real).diff().std() / pd.DataFrame(ours).diff().std()).median()
    samples = [int(np.isfinite(one).sum()) for one in (ours, real)]
    print("  length samples {:,}, real {:,}; ".format(*samples) + f"real noise in mean length over ours {noise:.2f}")
    return all(1 / 1.5 <= one <= 1.5 for one in (noise, samples[0] / samples[1]))


CHECKS: dict[str, Callable[[Path, Path], bool]] = {
    "yellowfin": yellowfin,
    "skipjack": skipjack,
    "indian": indian,
    "wcpo-yellowfin": built_in_yellowfin,
    "wcpo-skipjack": built_in_skipjack,
}

if __name__ == "__main__":
    run_checks(CHECKS, __doc__)
