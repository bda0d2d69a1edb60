"""Anyone's fit of Stock Synthesis 3.30, from its Report.sso."""

import re
from functools import cached_property
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, ratio, total_by
from schoolsim.datasets import fitted
from schoolsim.datasets.fitted import (
    Benchmarks,
    FittedAssessment,
    FittedFishery,
    FittedTags,
    Selectivity,
    Stated,
    StatedCatch,
    TagGroup,
)
from schoolsim.errors import InputError
from schoolsim.programs.report_file import find_file
from schoolsim.programs.ss3.cohorts import Cohorts
from schoolsim.programs.ss3.estimates import derived_quantities
from schoolsim.programs.ss3.report import THOUSAND, BrokenReportError, Report, Table, number
from schoolsim.scenario.imitation import Imitation
from schoolsim.tables.read import read_table

_BEVERTON_HOLT = (3, 6)
"""Among SS3's stock-recruitment functions."""
_IN_NUMBERS, _OF_EFFORT = 2, 2
"""Units of catch, and of an index. An index of a higher unit is no catch rate either."""


def read_fitted(folder: Path, rule: Imitation) -> FittedAssessment:
    try:
        return _Run(folder, _with_exported_dates(folder, rule)).fitted()
    except BrokenReportError as fault:
        raise InputError(
            f"{folder}: Report.sso: {fault}. Give the whole report of SS3 3.30, with a detail of 1 in starter.ss."
        ) from None
    except InputError:
        raise
    except (ValueError, LookupError, ArithmeticError) as fault:
        raise InputError(f"{folder}: the tables of Report.sso do not fit together ({fault}). Is it damaged?") from fault


def _with_exported_dates(folder: Path, rule: Imitation) -> Imitation:
    """An export of schoolsim numbers its steps, and dates them in a table."""
    for name, months in (("quarters.csv", 3), ("years.csv", 12)):
        if (folder / name).is_file():
            dates = {"first_year": int(read_table(folder / name, ("year",)).years()[0]), "months_per_year": months}
            return rule.model_copy(update={key: value for key, value in dates.items() if rule.is_default(key)})
    return rule


class _Run:
    def __init__(self, folder: Path, rule: Imitation) -> None:
        self.folder, self.report = folder, Report.open(folder)
        if re.search(r"\nEmpirical_wt_at_age\S* +1", self.report.text):
            raise InputError(
                f"{folder}: the fit has empirical weights at age and no growth curve, but schools go by length. "
                "Give a fit with growth."
            )
        first, last = self.report.value("Start_year:"), self.report.value("End_year:")
        durations = np.array(self.report.line("Season_Durations:").split(), float)
        known = 12 if len(durations) > 1 else 0 if durations[0] > 0.99 else round(12 * durations[0])
        if known % 3 and not rule.months_per_year:
            raise InputError(f"{folder}: its years last {known} months. Only whole quarters can be imitated.")
        self.calendar = fitted.calendar_of(folder, first, last - first + 1, rule, known)
        months = int(last - first + 1) * self.calendar.months_per_year
        self.cohorts, self.quarters = Cohorts(self.report, self.calendar.months_per_year), months // 12 * 4
        self.zones = int(self.report.value("N_areas:"))
        self.notes = [*self.calendar.notes, *["The fit's last, unfinished year is left out."] * bool(months % 12)]

    def fitted(self) -> FittedAssessment:
        cohorts, season = self.cohorts, self.cohorts.spawning_season
        history, virgin = (cohorts.numbers[cohorts.numbers["Era"] == era] for era in ("TIME", "VIRG"))
        counted = history[(history["Seas"] == season) & (history["month"] < 3 * self.quarters - 1.5)]
        by_zone = counted.groupby(["month", "Area"])[["tonnes", "mature"]].sum().unstack(fill_value=0)
        born = history[(history["months"] == 0) & (history["month"] < 3 * self.quarters)]
        places = (born["month"].to_numpy(int) // 3, born["Area"].to_numpy(int) - 1)
        virgin_spawners = virgin.loc[virgin["Seas"] == season, "mature"].sum()
        per_year = virgin.loc[virgin["months"] == 0, "fish"].sum() * 12 / cohorts.months_per_year
        share = self.share_counted(virgin_spawners)
        lives, ages = zip(*map(cohorts.life, cohorts.sexes), strict=True)
        spawners = share * by_zone["mature"].to_numpy()
        if cohorts.biology["Morph"].nunique() > len(lives) * cohorts.settlement_month.nunique():
            self.notes.append("Growth patterns and platoons are pooled into one curve for each sex.")
        self.notes.append("Growth, maturity and M are those of the fit's last year.")
        quantities = derived_quantities(self.report)
        msy = quantities.get("Dead_Catch_MSY", quantities.get("TotYield_MSY", np.nan))
        years = self.calendar.first_year, self.calendar.first_year + self.quarters // 4 - 1
        unknown = np.full((self.quarters // 4, self.zones), np.nan)
        return FittedAssessment(
            program="Stock Synthesis",
            files=[find_file(self.folder, "Report.sso") or self.folder],
            first_year=self.calendar.first_year,
            sexes=[life._replace(maturity=share * life.maturity) for life in lives],
            fisheries=self.fisheries(list(ages)),
            recruits=total_by(born["fish"].to_numpy(), places, (self.quarters, self.zones)),
            census=np.rint(by_zone.index.to_numpy() / 3).astype(int),
            biomass=by_zone["tonnes"].to_numpy(),
            spawners=spawners,
            unfished_spawners=spawners * self.without_fishing()[: len(spawners)],
            first_fish=cohorts.first_fish(),
            steepness=self.steepness(),
            virgin_spawners=share * virgin_spawners,
            spawners_per_recruit=share * virgin_spawners / per_year,
            benchmarks=Benchmarks(
                msy * 12 / cohorts.months_per_year, np.nan, np.nan, unknown[:, 0], (years[1], years[1]), []
            ),
            tags=self.tags(),
            stated=Stated(years, unknown, unknown, np.full(len(spawners), np.nan)),
            notes=self.notes,
        )

    def share_counted(self, mature_tonnes: float) -> float:
        """Of the mature fish. A fit of one sex may count only the females among them."""
        if not mature_tonnes > 0:
            raise BrokenReportError("it has no mature fish")
        if len(self.cohorts.sexes) == 2:
            self.notes.append("Only females count as spawners, as in the fit. Half of the recruits are female.")
        if not self.cohorts.spawners_are_weighed:
            self.notes.append("The fit counts eggs. Here, and on the page, spawners are the weight of mature fish.")
            return 1.0
        reported = np.nansum(self.report.table("TIME_SERIES", "Area").where("Era", "VIRG").numbers("SpawnBio"))
        return min(float(reported / mature_tonnes), 1.0)

    def without_fishing(self) -> Floats:
        """Spawners without fishing over those with it, by (year, zone)."""
        if not self.report.has("Spawning_Biomass_Report_1"):
            return np.full((int(self.cohorts.last - self.cohorts.first + 1), self.zones), np.nan)
        series = []
        for name in ("Spawning_Biomass_Report_1", "Spawning_Biomass_Report_2"):
            rows = [row[2:] for row in self.report.table(name, "Yr").rows if row[1] == "TIME"]
            series.append(np.array(rows, float).reshape(len(rows), self.zones, -1).sum(axis=2))
        return ratio(*series)

    def steepness(self) -> float:
        function = re.search(r"\nSPAWN_RECRUIT\s(?:.*Function: *|.*\n)(\d+)", self.report.text)
        steepness = self.report.table("PARAMETERS", "Num").lookup("Label", "Value")
        found = [value for label, value in steepness.items() if re.fullmatch("SR_BH(_flat)?_steep", label)]
        if function and found and int(function[1]) in _BEVERTON_HOLT:
            return float(np.clip(found[0], 0.201, 1))
        self.notes.append("The fit's curve is not Beverton-Holt's, so recruits here do not depend on spawners.")
        return 1.0

    def optional(self, name: str, first_column: str) -> Table | None:
        """None for a table that this fit has no data for."""
        found = re.search(f"\n{name}\\s(?:.*\n){{0,4}}?{first_column} .*\n\\d", self.report.text)
        return self.report.table(name, first_column) if found else None

    @cached_property
    def fleets(self) -> Table:
        found = re.search(r"\n#? ?[Ff]leet(?:_ID#?)? +(?:fleet_)?type.*\n((?:\d.*\n)+)", self.report.text)
        if not found:
            raise BrokenReportError("its list of fleets is missing")
        header = ["Fleet", *found[0].split("\n")[1].lstrip("# ").split()[1:]]
        return Table("DEFINITIONS", header, [line.replace("#", " ").split() for line in found[1].splitlines()])

    def fisheries(self, ages: list[Floats]) -> list[FittedFishery]:
        cohorts, quarters, fleets = self.cohorts, self.quarters, self.fleets
        series = self.report.table("TIME_SERIES", "Area").where("Era", "TIME")
        year, season = series.numbers("Yr"), series.numbers("Seas")
        start, months = cohorts.month_of(year, season), cohorts.season_months[season.astype(int) - 1]
        rates = self.optional("Reporting_Rates_by_Fishery", "Fleet")
        reporting = rates.lookup("Fleet", "Init_Reporting") if rates else {}
        at_age, at_length = self.report.table("AGE_SELEX", "Factor"), self.report.table("LEN_SELEX", "Factor")
        at_age, at_length = at_age.where("Factor", "Asel"), at_length.where("Factor", "Dead")
        indices, sizes = self.optional("INDEX_2", "Fleet"), self.optional("FIT_LEN_COMPS", "Fleet")
        fisheries, changing = [], []
        for place, row in enumerate(fleets.rows):
            key, name, in_fish = row[0], row[-1], fleets.numbers("catch_units")[place] == _IN_NUMBERS
            column = f"dead({'N' if in_fish else 'B'}):_{key}"
            catch = series.numbers(column) * (THOUSAND if in_fish else 1) if column in series.header else 0 * year
            catch = np.nan_to_num(catch).clip(0)
            is_rate = "survey_units" not in fleets.header or fleets.numbers("survey_units")[place] < _OF_EFFORT
            index, residuals = self.index(indices.where("Fleet", key) if indices and is_rate else None)
            if not catch.any() and np.isnan(index).all():
                self.notes.append(f"{name} is left out: it has neither catch nor catch rates.")
                continue
            curves = [_mean_curve(table.where("Fleet", key), year, catch) for table in (at_age, at_length)]
            changing += [name] * any(changes for _, _, changes in curves)
            unknown = np.full(quarters, np.nan)
            size, length = self.sampled(sizes.where("Fleet", key) if sizes else None)
            fisheries.append(
                FittedFishery(
                    name=name,
                    zone=int(fleets.numbers("area")[place]),
                    unit="fish" if in_fish else "tonnes",
                    catch=fitted.by_quarter(start, months, catch, quarters),
                    selectivities=[
                        Selectivity(
                            self.calendar.first_year,
                            [np.interp(own, *curves[0][:2]) for own in ages],
                            (curves[1][0], [curves[1][1]] * len(ages)),
                        )
                    ],
                    index=index,
                    index_residuals=residuals,
                    mean_weight_kg=unknown,
                    stated=StatedCatch(unknown[::4], unknown[::4], unknown, unknown),
                    sample_size=size,
                    mean_length_cm=length,
                    reporting_rate=reporting.get(key, 1.0),
                )
            )
        if changing:
            self.notes.append(f"Selectivity that differs by year or sex is averaged, for {', '.join(changing)}.")
        self.notes.append("Catch is the fit's dead catch, with discards.")
        return fisheries

    def month_in(self, table: Table) -> Floats:
        season = table.numbers("Seas")
        return (
            self.cohorts.month_of(table.numbers("Yr"), season) + self.cohorts.season_months[season.astype(int) - 1] / 2
        )

    def index(self, table: Table | None) -> tuple[Floats, Floats]:
        if table is not None:
            table = table.only((table.numbers("Obs") > 0) & (table.numbers("Exp") > 0))
        if table is None or not table.rows:
            return np.full(self.quarters, np.nan), np.full(self.quarters, np.nan)
        month, observed = self.month_in(table), table.numbers("Obs")
        index = fitted.mean_by_quarter(month, observed, self.quarters)
        return index, fitted.mean_by_quarter(month, np.log(observed / table.numbers("Exp")), self.quarters)

    def sampled(self, table: Table | None) -> tuple[Floats, Floats]:
        if table is None or not table.rows:
            return np.zeros(self.quarters), np.full(self.quarters, np.nan)
        month, size = self.month_in(table), np.nan_to_num(table.numbers(table.column("Nsamp_in", "Nsamp", "N")))
        length = table.numbers("All_obs_mean") if "All_obs_mean" in table.header else np.full(len(size), np.nan)
        total = fitted.by_quarter(month // 3 * 3, 3, size, self.quarters)
        return total, fitted.mean_by_quarter(month, length, self.quarters, size)

    def tags(self) -> FittedTags:
        table = self.optional("Tag_release_info", "TAG")
        if table is None:
            return FittedTags()
        table = table.only(np.array([row[0].isdigit() for row in table.rows]).cumprod() > 0)
        groups, biology = [], self.cohorts.biology
        for month, zone, season, age, count in np.column_stack(
            [self.month_in(table), table.matrix(["Area", "Seas", "Age", "Nrelease"])]
        ):
            own = biology[(biology["Seas"] == season) & (biology["age"] == age)]
            if len(own) and count > 0:
                groups.append(
                    TagGroup(
                        int(zone),
                        int(month),
                        np.array([np.average(own["Len_Mid"], weights=own["Wt_Mid"])]),
                        np.array([count]),
                    )
                )
        self.notes.append("Tagged fish are released at the mean length of their age.")
        lost, shed = np.average(table.matrix(["Init_Loss", "Chron_Loss"]), axis=0, weights=table.numbers("Nrelease"))
        returned = re.search(r"\nTotal_recaptures .*\n((?:\d.*\n)+)", self.report.text)
        total = sum(sum(map(number, line.split()[1:])) for line in returned[1].splitlines()) if returned else np.nan
        per_year = self.cohorts.durations.sum() * 12 / self.cohorts.months_per_year
        mixing = re.search(r"\n(\d+) First period to use recaptures", self.report.text)
        months = round(int(mixing[1]) * self.cohorts.season_months.mean()) if mixing else 0
        return FittedTags(groups, None, total, float(lost), float(shed * per_year), months)


def _mean_curve(table: Table, years: Floats, catch: Floats) -> tuple[Floats, Floats, bool]:
    """Ages or lengths, a fleet's selectivity there over its years of fishing, and whether that changes."""
    columns = table.header[table.header.index("Label") + 1 :]
    if not table.rows:
        return np.array(columns, float), np.ones(len(columns)), False
    curves, given = np.nan_to_num(table.matrix(columns)), table.numbers("Yr")
    changes = np.unique(given)
    in_force = changes[np.maximum(changes.searchsorted(years, side="right") - 1, 0)]
    weights = np.array([(catch if catch.any() else np.ones(len(years)))[in_force == year].sum() for year in given])
    changing = np.ptp(curves[weights > 0], axis=0).max() > 0.01
    return np.array(columns, float), np.average(curves, axis=0, weights=weights), bool(changing)
