"""Anyone's fit of MULTIFAN-CL, from its plot report and .par file."""

import re
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize_scalar, nnls

from schoolsim.arrays import Bools, Floats, Ints, ratio
from schoolsim.biology.survival import alive_per_recruit
from schoolsim.datasets import fitted
from schoolsim.datasets.fitted import FittedAssessment, FittedFishery, FittedTags, Life
from schoolsim.errors import InputError
from schoolsim.programs.mfcl import run_files
from schoolsim.programs.mfcl.report import BrokenFit, Labelled
from schoolsim.programs.mfcl.run_files import Samples, companion
from schoolsim.scenario.imitation import Imitation

_INDEX_SD_FLAG = 92


def read_fitted(folder: Path, rule: Imitation) -> FittedAssessment:
    try:
        return _Run(folder, rule).fitted()
    except BrokenFit as fault:
        raise InputError(f"{folder}: {fault}. Give the whole plot report and .par file of one fit.") from None
    except InputError:
        raise
    except (ValueError, LookupError, ArithmeticError) as fault:
        raise InputError(
            f"{folder}: the tables of its report and .par file do not fit together ({fault}). "
            "One may be cut short or damaged."
        ) from fault


class _Run:
    def __init__(self, folder: Path, rule: Imitation) -> None:
        *earlier, path = run_files.reports_in(folder)
        self.folder, self.report = folder, Labelled.read(path)
        own = run_files.plain_name(path).removeprefix("plot-").removesuffix(".rep")
        par = companion(folder, "*.par", own, *map(self.report.file_named, ("Output par file", "Input par file")))
        if par is None:
            raise BrokenFit(f"it lacks {own}, the parameters that go with {path.name}")
        self.par, self.files = Labelled.read(par), [path, par]
        self.notes = [f"Of its {len(earlier) + 1} plot reports, {path.name} is used."] if earlier else []
        if "Number of species" in self.report and self.report.number("Number of species") > 1:
            raise InputError(
                f"{path}: the fit has several species or sexes, whose blocks in MFCL's report cannot be read yet. "
                "Give a fit of one sex."
            )
        counts = ("time periods", "regions", "age classes", "fisheries", "recruitments per year")
        self.steps, self.zones, self.ages, self.n_fisheries, per_year = (
            int(self.report.number(f"Number of {what}")) for what in counts
        )
        self.first = self.report.number("Year 1")
        self.calendar = fitted.calendar_of(folder, self.first, self.steps / per_year, rule, 12 * (per_year > 1))
        self.months = self.calendar.months_per_year / per_year
        if self.months % 3:
            raise InputError(f"{path}: its steps last {self.months:.3g} months. Only whole quarters can be imitated.")
        self.quarters = int(self.steps * self.months // 12) * 4
        self.whole_steps = int(3 * self.quarters // self.months)
        self.notes += self.calendar.notes
        if self.steps * self.months % 12:
            self.notes.append("The fit's last, unfinished year is left out.")

    def table(self, start: str, *shape: int) -> Floats:
        return self.report.table(self.report.starting(start), *shape)

    def by_record(self, start: str) -> list[Floats]:
        """For each fishery. A value may be NaN."""
        records, label = self.table("Number of realizations per fishery", self.n_fisheries), self.report.starting(start)
        values = np.array([word if word[-1].isdigit() else "nan" for word in self.report.words.get(label, [])], float)
        if values.size != records.sum():
            raise BrokenFit(f"{self.report.name} is cut short or damaged: '{label}' has {values.size} values")
        return np.split(values, np.cumsum(records[:-1]).astype(int))

    def month_of(self, year: Floats) -> Floats:
        return (year - self.first) * self.calendar.months_per_year + 1e-6

    def fitted(self) -> FittedAssessment:
        numbers, mortality = self.numbers, self.table("Natural mortality at age", self.ages)
        starts = self.months * np.arange(self.steps)
        census = starts < 3 * self.quarters
        biomass, spawners = (self.table(f"{what} biomass", self.steps, self.zones) for what in ("Total", "Adult"))
        unfished = np.full_like(spawners, np.nan)
        if (label := "Adult biomass in absence of fishing") in self.report:
            unfished = self.table(label, self.steps, self.zones)
        alive = alive_per_recruit(mortality)
        per_recruit = alive @ (self.maturity * self.table("Mean weights at age", self.ages)) / 1000 * self.months / 12
        recruits = np.column_stack([fitted.by_quarter(starts, 3, one, self.quarters) for one in numbers[..., 0]])
        fisheries, first, ages = self.fisheries(), numbers[:, 0].sum(axis=0), self.months * np.arange(self.ages)
        plus = fitted.spread_plus_group(ages[-1], first[-1], self.months, mortality[-1] / self.months)
        steepness, virgin = self.curve(float(per_recruit * 4 * recruits.sum(axis=1).mean()))
        if otoliths := run_files.files_in(self.folder, "*.age_length"):
            self.notes.append(f"{otoliths[0].name} is not used: the schools give no ages at length.")
        life = self.life(fisheries)
        return FittedAssessment(
            program="MULTIFAN-CL",
            first_year=self.calendar.first_year,
            sexes=[life],
            fisheries=[replace(one, mean_weight_kg=self.mean_weight(one, life)) for one in fisheries],
            recruits=recruits,
            census=(starts[census] // 3).astype(int),
            biomass=biomass[census],
            spawners=spawners[census],
            unfished_spawners=unfished[census],
            first_fish=(np.append(ages[:-1], plus[0]), np.append(first[:-1], plus[1])),
            steepness=steepness,
            virgin_spawners=virgin,
            spawners_per_recruit=float(per_recruit),
            msy=self.report.number("MSY") * 12 / self.months if "MSY" in self.report else np.nan,
            tags=self.tags(),
            has_weight_samples=self.samples is not None and bool(self.samples.weights.any()),
            files=self.files,
            notes=self.notes,
        )

    @cached_property
    def numbers(self) -> Floats:
        return self.table("Population Number by age", self.zones, self.steps, self.ages)

    @cached_property
    def fishing(self) -> Floats:
        return self.table("Fishing mortality by age class (across), year (down) and region", *self.numbers.shape)

    @cached_property
    def present(self) -> Floats:
        """The mean numbers during each step."""
        total = self.fishing + self.table("Natural mortality at age", self.ages)
        return self.numbers * -np.expm1(-total) / total

    @cached_property
    def maturity(self) -> Floats:
        """The report's own spawners show whether the .par file goes with it."""
        maturity = self.par.table("percent maturity", self.ages)
        maturity = maturity / maturity.max(initial=1)
        ours = self.numbers.sum(axis=0) @ (maturity * self.table("Mean weights at age", self.ages)) / 1000
        theirs = self.table("Adult biomass", self.steps, self.zones).sum(axis=1)
        if not np.allclose(ours, theirs, rtol=0.03):
            raise BrokenFit(f"the maturity of {self.par.name} does not give the adult biomass of {self.report.name}")
        return maturity

    def life(self, fisheries: list[FittedFishery]) -> Life:
        """The report gives sizes early in a step. The weight of its catch shows how much older they are when caught."""
        curves = [self.table(f"{what} at age", self.ages) for what in ("Mean lengths", "SD of length", "Mean weights")]
        smooth, classes = PchipInterpolator(np.arange(self.ages), curves, axis=1), np.arange(self.ages)
        mortality = self.table("Natural mortality at age", self.ages)
        present, whole = self.present, self.whole_steps
        caught = (present * self.fishing)[:, :whole].sum(axis=(0, 1))

        def misfit(later: float) -> float:
            tonnes, observed = smooth(np.minimum(classes + later, classes[-1]))[2] / 1000, 0.0
            for one in fisheries:
                steps = one.catch.reshape(whole, -1).sum(axis=1)
                selected = present[one.zone - 1, :whole] * one.at_age[0]
                each = np.nan_to_num(ratio(selected @ tonnes, selected.sum(axis=1))) if one.unit == "fish" else 1
                observed += np.sum(steps * each)
            return float((caught @ tonnes - observed) ** 2)

        weighed = any(one.unit == "tonnes" and one.catch.any() for one in fisheries)
        later = minimize_scalar(misfit, bounds=(0, 1), options={"xatol": 1e-3}).x if weighed else 0
        length_cm, sd_cm, weight_kg = smooth(np.minimum(classes + later, classes[-1]))
        return Life(
            self.months * (classes + 0.5),
            length_cm,
            sd_cm,
            weight_kg,
            self.maturity,
            present.sum(axis=0).mean(axis=0),
            np.repeat(mortality / self.months, int(self.months)),
        )

    def mean_weight(self, fishery: FittedFishery, life: Life) -> float:
        whole = self.whole_steps
        selected = self.present[fishery.zone - 1, :whole] * fishery.at_age[0]
        kg, catch = ratio(selected @ life.weight_kg, selected.sum(axis=1)), fishery.catch.reshape(whole, -1).sum(axis=1)
        fish = catch if fishery.unit == "fish" else catch / kg
        return float(ratio(np.nansum(fish * kg), np.nansum(fish)))

    def curve(self, mean_unfished: float) -> tuple[float, float]:
        """Steepness and unfished spawners."""
        found = re.search(r"steepness = *(\S+)", self.report.starting("alpha ="))
        if not found or "Equilibrium adult biomass" not in self.report:
            self.notes.append("The fit has no stock-recruitment curve, so recruits do not depend on spawners.")
            return 1.0, mean_unfished
        return float(found[1]), float(self.report.numbers("Equilibrium adult biomass")[0])

    @cached_property
    def frq(self) -> Path | None:
        return companion(self.folder, "*.frq", self.report.file_named("Frq file"))

    @cached_property
    def samples(self) -> Samples | None:
        if (path := self.frq) is None:
            return None
        try:
            samples = run_files.read_samples(path)
            if not np.array_equal(samples.zone, self.table("Region for each fishery", self.n_fisheries)):
                raise BrokenFit("its fisheries and regions are not the report's")
        except BrokenFit as fault:
            self.notes.append(f"{path.name} is not used: {fault}.")
            return None
        self.files.append(path)
        return samples

    def in_tonnes(self, zones: Ints, selectivities: Floats, months: list[Floats], catches: list[Floats]) -> Bools:
        """Not every report shows it. Then each catch is tried in both units against the fish that its F takes."""
        if self.samples is not None:
            return self.samples.in_tonnes
        labels = [self.report.starting(f"Exploitable population {end}") for end in ("biomass by", "in same units")]
        if all(label in self.report for label in labels):
            tonnes, given = (self.report.numbers(label).reshape(self.n_fisheries, -1).sum(axis=1) for label in labels)
            if not (same := np.isclose(tonnes, given, rtol=0.01)).all():
                return same
        found, kg = np.ones(self.n_fisheries, bool), self.table("Mean weights at age", self.ages)
        for zone in np.unique(zones):
            own, columns = np.flatnonzero(zones == zone), []
            for number in own:
                by_step = np.bincount((months[number] // self.months).astype(int), catches[number], self.steps)
                selected = self.present[zone - 1] * selectivities[number]
                for each in (np.ones(self.ages), kg / 1000):
                    columns.append(np.nan_to_num(selected * ratio(by_step[: self.steps], selected @ each)[:, None]))
            caught = self.present[zone - 1] * self.fishing[zone - 1]
            weights = (kg / (caught @ kg + 1e-9)[:, None]).ravel()
            amounts = nnls(np.reshape(columns, (len(columns), -1)).T * weights[:, None], caught.ravel() * weights)[0]
            if_fish, if_tonnes = np.sum(columns, axis=(1, 2)).reshape(-1, 2).T
            found[own] = amounts[::2] * if_fish + amounts[1::2] * if_tonnes > np.sqrt(if_fish * if_tonnes)
        self.notes.append("With no .frq file, the units of the catches are inferred from the fit's fishing mortality.")
        return found

    def selectivities(self) -> Floats:
        counts, rows = np.ones(self.n_fisheries), self.report.numbers(self.report.starting("Selectivity by age class"))
        for label in ("Fishery selectivity seasons", "Fishery selectivity time-blocks"):
            counts = counts * (self.table(label, self.n_fisheries) if label in self.report else 1)
        if rows.size != counts.sum() * self.ages:
            raise BrokenFit(f"{self.report.name} is damaged: its selectivities have {rows.size} values")
        if changing := ", ".join(map(str, np.flatnonzero(counts > 1) + 1)):
            self.notes.append(f"Selectivity that changes by season or period is averaged, in fisheries {changing}.")
        blocks = np.split(rows.reshape(-1, self.ages), np.cumsum(counts[:-1]).astype(int))
        return np.array([block.mean(axis=0) for block in blocks])

    def fisheries(self) -> list[FittedFishery]:
        count, quarters = self.n_fisheries, self.quarters
        labels = companion(self.folder, "labels.tmp")
        names = run_files.fishery_names(labels, self.frq if self.samples else None, count)
        if not names:
            self.notes.append("No labels.tmp names the fisheries, so they go by their numbers.")
        zones, rates = self.table("Region for each fishery", count).astype(int), self.reporting_rates()
        is_index = self.par.numbers("fish flags").reshape(count, -1)[:, _INDEX_SD_FLAG - 1] > 0
        times, observed, predicted, rate, expected_rate = map(
            self.by_record,
            ("Time of each realization", "Observed catch", "Predicted catch", "Observed CPUE", "Predicted CPUE"),
        )
        months, selectivities, fisheries = list(map(self.month_of, times)), self.selectivities(), []
        catches = [
            np.nan_to_num(np.where(known >= 0, known, guessed)).clip(0) * ~index
            for known, guessed, index in zip(observed, predicted, is_index, strict=True)
        ]
        in_tonnes = self.in_tonnes(zones, selectivities, months, catches)
        for number, (month, catch) in enumerate(zip(months, catches, strict=True)):
            logs = rate[number] if is_index[number] else np.full(len(month), np.nan)
            size, length = self.sampled(number)
            fisheries.append(
                FittedFishery(
                    name=names[number] if names else f"F{number + 1}",
                    zone=zones[number],
                    unit="tonnes" if in_tonnes[number] else "fish",
                    catch=fitted.by_quarter(month // self.months * self.months, self.months, catch, quarters),
                    at_age=[selectivities[number]],
                    index=np.exp(fitted.mean_by_quarter(month, logs, quarters)),
                    index_residuals=fitted.mean_by_quarter(month, logs - expected_rate[number], quarters),
                    mean_weight_kg=np.nan,
                    sample_size=size,
                    mean_length_cm=length,
                    reporting_rate=rates[number],
                )
            )
        return fisheries

    def sampled(self, fishery: int) -> tuple[Floats, Floats]:
        """By quarter: the fish measured or weighed, whichever are more, and the mean length."""
        if (samples := self.samples) is None:
            return np.zeros(self.quarters), np.full(self.quarters, np.nan)
        own = samples.fishery == fishery
        month, lengths = self.month_of(samples.year[own]), samples.lengths[own]
        size = fitted.by_quarter(month // 3 * 3, 3, np.maximum(lengths, samples.weights[own]), self.quarters)
        return size, fitted.mean_by_quarter(month, samples.mean_length_cm[own], self.quarters, lengths)

    def reporting_rates(self) -> Floats:
        if "tag fish rep" not in self.par:
            return np.ones(self.n_fisheries)
        rates = self.par.numbers("tag fish rep").reshape(-1, self.n_fisheries)
        if np.ptp(rates, axis=0).max() > 0.01:
            self.notes.append("Reporting rates that differ between tag groups are averaged for each fishery.")
        return rates.mean(axis=0).clip(0, 1)

    def tags(self) -> FittedTags:
        path = companion(self.folder, "*.tag", self.report.file_named("Frq file").removesuffix(".frq") + ".tag")
        if path is None:
            return FittedTags()
        if self.calendar[:2] != (self.first, 12):
            self.notes.append(f"{path.name} is not used: its dates are not those of the calendar.")
            return FittedTags()
        self.files.append(path)
        label = self.report.starting("Observed tag returns by time period")
        returned = float(self.report.numbers(label).sum()) if label in self.report else np.nan
        return FittedTags(file=path, returned=returned)
