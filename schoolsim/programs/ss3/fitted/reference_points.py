"""A fit's own MSY and F/Fmsy, whatever its starter and forecast files asked for."""

import re
from typing import Any, NamedTuple

import numpy as np

from schoolsim.arrays import ratio
from schoolsim.datasets.fitted import Benchmarks, OwnFishing, Terms
from schoolsim.programs.ss3.estimates import derived_quantities
from schoolsim.programs.ss3.fitted.cohorts import Cohorts
from schoolsim.programs.ss3.fitted.fleets import Fleet
from schoolsim.programs.ss3.fitted.run_files import RunFiles
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.fitted.stock_recruitment import Curve
from schoolsim.programs.ss3.report import Report, number

_MSY_ROW = 6
"""Of SPRloop, in the profile of yield against F."""
_FIRST_YEAR, _LIST_OF_YEARS, _END_OF_LIST, _RELATIVE_F = -999, -12345, -9999, 11
"""Codes in forecast.ss."""
_PROXIES = {
    "spr": "its MSY is only a proxy, at a target of spawners per recruit",
    "btgt": "its MSY is only a proxy, at a target of spawning biomass",
    r"f0\.?1": "its MSY is only a proxy, at F0.1",
    "fmult|endyr": "its MSY is only a proxy, at a given F",
    "fmey": "its MSY is the yield of greatest profit",
    "retained": "its MSY makes the most of the retained catch, and ours of all that dies",
}
"""By what its MSY_basis mentions."""
_DEPLETION: dict[str, Any] = {
    "Virgin": "virgin",
    "Bmark": "virgin",
    "B_MSY": "msy",
    "StartYr": "first",
    "EndYr": "last",
    "Dyn_Bzero": "dynamic",
}


class _Windows(NamedTuple):
    """The first and last of the fit's years over which each is averaged."""

    selectivity: tuple[int, int]
    fleet_mix: tuple[int, int]


def benchmarks_of(
    report: Report, files: RunFiles, cohorts: Cohorts, fleets: list[Fleet], curve: Curve, output_per_tonne: float
) -> Benchmarks:
    seasons = cohorts.seasons
    derived = _derived(report)
    msy, sb_msy = derived.get("Dead_Catch_MSY", derived.get("TotYield_MSY", np.nan)), derived.get("SSB_MSY", np.nan)
    last_year = seasons.first_year + seasons.quarters // 4 - 1
    if not (0 < msy < np.inf and 0 < sb_msy < np.inf):
        return Benchmarks(np.nan, np.nan, np.nan, np.full(seasons.quarters // 4, np.nan), (last_year, last_year), [])

    basis = report.line("F_std_report_basis:")
    caveats = [*_caveats_of_f(report, basis), *_caveats_of_msy(report, derived, cohorts, fleets, curve)]
    if (windows := _windows(report, files, seasons)) is None:
        windows = _Windows(*[(seasons.end_year, seasons.end_year)] * 2)
        caveats.append("its benchmark years are not known without forecast.ss, and are taken as its last")
    first, last = map(seasons.calendar_year, windows.fleet_mix)
    if windows.selectivity != windows.fleet_mix:
        span = "-".join(dict.fromkeys(str(seasons.calendar_year(year)) for year in windows.selectivity))
        caveats.append(f"its selectivity is that of {span}, and its mix of fisheries that of other years")
    if last > last_year:
        caveats.append(f"its mix of fisheries is that of years up to {last}, beyond those that are read")
    elif (windows.fleet_mix[1] - windows.fleet_mix[0] + 1) * seasons.months_per_year < 12 * (last - first + 1):
        caveats.append("its mix of fisheries is not that of whole calendar years")

    f_over_f_msy = ratio(*own_fishing(report, seasons))
    multiplier = _f_multiplier(report, windows.fleet_mix, fleets)
    if np.isnan(multiplier):
        in_window = f_over_f_msy[windows.fleet_mix[0] - seasons.first : windows.fleet_mix[1] - seasons.first + 1]
        multiplier = float(ratio(len(in_window), in_window.sum()))
        caveats += ["its F multiplier is not reported, and is taken as Fmsy over F"] * bool(np.isfinite(multiplier))
    in_year = np.arange(len(f_over_f_msy)) * seasons.months_per_year // 12
    return Benchmarks(
        msy=msy * 12 / seasons.months_per_year,
        sb_msy=sb_msy / output_per_tonne,
        f_multiplier=multiplier,
        f_over_f_msy=ratio(*(np.bincount(in_year, one) for one in (f_over_f_msy, None)))[: seasons.quarters // 4],
        years=(min(first, last_year), min(last, last_year)),
        caveats=caveats,
    )


def _derived(report: Report) -> dict[str, float]:
    return {label.replace("Fstd_", "annF_"): value for label, value in derived_quantities(report).items()}


def terms_of(report: Report, seasons: Seasons) -> Terms:
    basis, youngest = report.line("F_std_report_basis:"), re.search(r"BioSmry_age:_(\d+)", report.line("TIME_SERIES "))
    terms = Terms(seasons.months_per_year, f_ages=(int(youngest[1]) if youngest else 0, 0))
    if ages := re.search(r"for_ages_(unweighted_)?(\d+)_(\d+)", basis):
        terms = terms._replace(f_kind="mean" if ages[1] else "weighted", f_ages=(int(ages[2]), int(ages[3])))
    elif "Exploit(num)" in basis or "sum(full_Fs)" in basis:
        terms = terms._replace(f_kind="numbers" if "Exploit" in basis else "apical")
    if found := re.search(rf"\nB_ratio_denominator: *([\d.]+)%\*({'|'.join(_DEPLETION)})", report.text):
        terms = terms._replace(depletion=_DEPLETION[found[2]], depletion_share=float(found[1]) / 100)
    return terms


def own_fishing(report: Report, seasons: Seasons) -> OwnFishing:
    """The report's F may be over one of three references, and may be a log."""
    derived, basis = _derived(report), report.line("F_std_report_basis:")
    reported = np.array([derived.get(f"F_{year}", np.nan) for year in range(seasons.first, seasons.end_year + 1)])
    if "no_F_report" in basis:
        return OwnFishing(np.full(len(reported), np.nan), np.nan)
    references = {"(F)/(Fmsy)": ["annF_MSY"], "%SPR)": ["annF_SPR"], "(F)/(F_at_B": ["annF_Btgt", "annF_F01"]}
    reference = 1.0
    for mark, labels in references.items():
        if mark in basis:
            reference = next((derived[label] for label in labels if label in derived), np.nan)
    return OwnFishing(reference * (np.exp(reported) if ";log" in basis else reported), derived.get("annF_MSY", np.nan))


def _f_multiplier(report: Report, years: tuple[int, int], fleets: list[Fleet]) -> float:
    """SS3's Fmult is the sum of the F of every fleet and season. This is that at MSY, over its mean in the years."""
    found = re.search(rf"\nSPRloop Iter Bycatch Fmult .*\n(?:[-\d].*\n)*?{_MSY_ROW} \S+ \S+ (\S+)", report.text)
    series = report.table("TIME_SERIES", "Area").where("Era", "TIME")
    series = series.only((series.numbers("Yr") >= years[0]) & (series.numbers("Yr") <= years[1]))
    columns = [series.column(f"F:_{one.number}", f"Hrate:_{one.number}") for one in fleets if not one.is_bycatch]
    total = sum(np.nansum(series.numbers(column)) for column in columns if column in series.header)
    return float(ratio(number(found[1]), total / (years[1] - years[0] + 1))) if found else np.nan


def _caveats_of_f(report: Report, basis: str) -> list[str]:
    caveats, ours = [], "and ours is catch over biomass"
    youngest = re.search(r"BioSmry_age:_(\d+)", report.line("TIME_SERIES "))
    if ages := re.search(r"for_ages_(?:unweighted_)?(\d+)_(\d+)", basis):
        caveats.append(f"its F is the mean of ages {ages[1]}-{ages[2]}, {ours}")
    elif "Exploit(num)" in basis:
        caveats.append(f"its F is the share of fish caught, {ours}")
    elif "sum(full_Fs)" in basis:
        caveats.append(f"its F is the sum of the fleets' fully selected F, {ours}")
    elif "Exploit(bio)" in basis and youngest and int(youngest[1]):
        caveats.append(f"its F is catch over the biomass from age {youngest[1]}, and ours over all of it")
    if (years := re.search(r"multi:_?(\d+)", basis)) and int(years[1]) > 1:
        caveats.append(f"its F is a running mean over {years[1]} of its years")
    return caveats


def _caveats_of_msy(
    report: Report, derived: dict[str, float], cohorts: Cohorts, fleets: list[Fleet], curve: Curve
) -> list[str]:
    basis = found[1].lower() if (found := re.search(r"\nMSY_basis:(.*)", report.text)) else ""
    caveats = [clause for mark, clause in _PROXIES.items() if re.search(mark, basis)][:1]
    if not curve.is_imitated:
        caveats.append("its stock-recruitment curve is not Beverton-Holt's")
    if abs(ratio(derived.get("Recr_unfished", np.nan), derived.get("Recr_Virgin", np.nan)) - 1) > 0.01:
        caveats.append("its benchmarks assume another unfished recruitment than its virgin stock's")
    if cohorts.changing:
        caveats.append("its biology changes with time, and ours is that of its last year")
    if any(fleet.is_bycatch for fleet in fleets):
        caveats.append("its bycatch fleets may be held at a fixed F, and ours change with the rest")
    return caveats


def _windows(report: Report, files: RunFiles, seasons: Seasons) -> _Windows | None:
    """Only forecast.ss says whether the mix of fleets is the forecast's. Newer reports give the benchmarks' years."""

    def window(given: list[float]) -> tuple[int, int]:
        years = [seasons.first if one == _FIRST_YEAR else one + seasons.end_year * (one <= 0) for one in given]
        first, last = (int(np.clip(year, seasons.first, seasons.end_year)) for year in years)
        return first, max(first, last)

    try:
        years, mix = _in_forecast_file(files.values("forecast.ss") or files.values("forecast.ss_new"))
        return _Windows(window(years[2:4]), window(mix))
    except (ValueError, IndexError):
        if not report.has("Benchmark_years:"):
            return None
        years = [number(word) for word in report.line("Benchmark_years:").split()]
        return _Windows(window(years[2:4]), window(years[4:6]))


def _in_forecast_file(values: list[float]) -> tuple[list[float], list[float]]:
    """The ten years of the benchmarks, and the two of their mix of fleets."""
    benchmarks, msy_method, *rest = values
    if msy_method == 5:  # its unit, and a list of costs and prices with four values to a row
        rest = rest[1 + 4 * (rest[1::4].index(_END_OF_LIST) + 1) :]
    rest = rest[3 if benchmarks == 3 else 2 :]  # the targets
    years, (mix_basis, forecast_kind, *forecast) = rest[:10], rest[10:]
    if mix_basis == 1:
        return years, years[4:6]
    if forecast_kind <= 0:
        return years, [0, 0]
    forecast_years = forecast[2:]  # after the number of years, and a multiplier of F
    if forecast_years[0] != _LIST_OF_YEARS:
        return years, forecast_years[2:4]
    factors = forecast_years[1::4]
    if _RELATIVE_F not in factors[: factors.index(_END_OF_LIST)]:
        return years, [0, 0]
    row = 1 + 4 * factors.index(_RELATIVE_F)
    return years, forecast_years[row + 2 : row + 4]
