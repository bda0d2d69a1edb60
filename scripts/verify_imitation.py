"""Conditions the schools on three real fits, and sets them beside those and beside data that were not fitted.

Usage: python scripts/verify_imitation.py DATA_FOLDER [yellowfin | skipjack | indian | built-in]...
"""

import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import schoolsim
from schoolsim.models.schools.conditioning import comparison
from schoolsim.models.schools.conditioning.comparison import Comparison, compare, step_noise
from schoolsim.models.schools.prepared import prepare
from schoolsim.programs.mfcl.frq_file import read_frq
from schoolsim.programs.registry import fitted_assessment
from schoolsim.scenario.imitation import Imitation

REALISATIONS, SEED = 5, 2026


def imitated(fit: Path, zones: Path, scratch: Path) -> Comparison:
    scenario: Any = schoolsim.condition(output=scratch / "new.toml", fit=fit, zones=zones, settings={"seed": SEED})
    result = compare(fitted_assessment(fit, Imitation()), prepare(scenario), REALISATIONS)
    print(f"catch taken {result.catch_taken:.2%}; years within 10% {result.years_within:.0%}; ", end="")
    print("spawners / the fit's {:.2f} to {:.2f}; ".format(*np.percentile(result.spawner_ratios, [0, 100])), end="")
    print(f"zones {result.zone_ratios.round(2)}; depletion {np.round(result.depletion, 3)}")
    for name, (ours, real) in result.indices().items():
        print(f"  noise of {name}: {step_noise(ours):.2f}, real {step_noise(real):.2f}")
    print("  tags returned: {:.1%}, real {:.1%}".format(*result.tags_returned))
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

    grid, real = result.grid, pd.read_csv(data / "today" / "yft2023" / "index_5deg.csv.gz")
    mapped = real["rel_abund"].groupby(grid.locate(real["lat_5"], real["lon_5"])).mean().drop(-1, errors="ignore")
    logs = pd.DataFrame({"ours": result.runs["cell_biomass"].values.mean(axis=0)[mapped.index], "real": mapped})
    logs = np.log(logs / logs.mean() + 0.01)  # a few cold cells never hold a school
    within = logs - logs.groupby(grid.zone[mapped.index]).transform("mean")
    print(f"  against index_5deg: r = {logs.corr().iloc[0, 1]:.2f}; within zones {within.corr().iloc[0, 1]:.2f}")
    return follows(result)


def skipjack(data: Path, scratch: Path) -> bool:
    today = data / "today"
    result = imitated(today / "skj2022" / "mfcl", today / "regions" / "regions_5deg.csv", scratch)
    print_lengths(result.mean_lengths())
    real = pd.read_csv(today / "tags" / "ssap_recaptures.csv.gz").dropna(subset="km")
    both = {"simulated": result.displacements(), "real": comparison.by_time_at_liberty(real)}
    print(pd.concat(both, axis=1).round().to_string())
    return follows(result)


def indian(data: Path, scratch: Path) -> bool:
    (zones := scratch / "indian.csv").write_text("zone,lat_south,lat_north,lon_west,lon_east\n1,-30,25,35,115\n")
    result = imitated(data / "today" / "ss3_io_skipjack", zones, scratch)
    print_lengths(result.mean_lengths())
    return follows(result)


def built_in(data: Path, _: Path) -> bool:
    """By decade, each realisation's biomass and catch are within 15% of the fit's, and its depletion within 0.05."""
    folder, scenario = data / "today" / "yft2026", schoolsim.load_scenario("wcpo-yellowfin", {"seed": SEED})
    real = pd.read_csv(folder / "summary.csv").set_index("year").loc[:2023]
    catch = pd.read_csv(folder / "catch.csv.gz").query("year <= 2023 and fishery <= 31")
    prepared, worst = prepare(scenario), []  # type: ignore[arg-type]
    in_fish, decade = np.arange(1, 32) <= 11, real.index // 10
    for number in range(1, 2 * REALISATIONS + 1):
        truth = prepared.truth(number)
        yearly = truth[["biomass", "catch", "catch_numbers"]].coarsen(time=4).mean()  # type: ignore[attr-defined]
        tonnes, fish = (4 * yearly[name].values[:, :31] for name in ("catch", "catch_numbers"))
        given = catch.pivot_table("catch", "year", "fishery", "sum", fill_value=0).to_numpy()
        theirs = (given * np.where(in_fish, tonnes.sum(axis=0) / fish.sum(axis=0), 1)).sum(axis=1)
        pairs = (yearly["biomass"].values.sum(axis=1), real["tb"]), (tonnes.sum(axis=1), theirs)
        sums = [pd.DataFrame(np.transpose(pair)).groupby(decade).sum() for pair in pairs]
        depletion = real["sb"].iloc[-4:].mean() / real["sbf0"].iloc[-11:-1].mean()
        worst.append(
            [*((one[0] / one[1] - 1).abs().max() for one in sums), abs(truth["sb_recent_over_sb_f0"] - depletion)]
        )
    print("largest misses: biomass {:.1%}, catch {:.1%}, depletion {:.3f}".format(*np.max(worst, axis=0)))
    return bool((np.max(worst, axis=0) <= [0.15, 0.15, 0.05]).all())


CHECKS: dict[str, Callable[[Path, Path], bool]] = {
    "yellowfin": yellowfin,
    "skipjack": skipjack,
    "indian": indian,
    "built-in": built_in,
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(CHECKS):
        sys.exit(__doc__)
    failed = []
    for check in sys.argv[2:] or CHECKS:
        print(f"\n{check}", flush=True)
        with TemporaryDirectory() as draft:
            failed += [check] * (not CHECKS[check](Path(sys.argv[1]), Path(draft)))
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
