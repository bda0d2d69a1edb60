"""The cohorts of anyone's Stock Synthesis fit, by their age in months, whatever its seasons and settlements."""

from functools import cached_property

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats
from schoolsim.datasets.fitted import Life, spread_plus_group
from schoolsim.programs.ss3.report import FEMALE, MALE, THOUSAND, BrokenReportError, Report


class Cohorts:
    def __init__(self, report: Report, months_per_year: int) -> None:
        self.report, self.months_per_year = report, months_per_year
        self.durations = np.array(report.line("Season_Durations:").split(), float)
        self.season_months = months_per_year * self.durations / self.durations.sum()
        self.season_start = np.round(np.cumsum(self.season_months) - self.season_months, 2)
        self.first, self.last = report.value("Start_year:"), report.value("End_year:")
        self.spawning_season = report.value("Spawn_seas:")
        self.sexes = [MALE, FEMALE] if report.value("N_sexes:") == 2 else [FEMALE]

    def month_of(self, year: Floats, season: Floats) -> Floats:
        """When a season starts, since the fit began."""
        return (year - self.first) * self.months_per_year + self.season_start[season.astype(int) - 1]

    @cached_property
    def biology(self) -> pd.DataFrame:
        """A row for each morph, season and age from settlement on. Maturity is known only at spawning."""
        table = self.report.table("Biology_at_age_in_endyr", "Seas")
        names = ("Seas", "Morph", "Sex", "M", "Len_Beg", "Len_Mid", "SD_Beg", "SD_Mid", "Wt_Beg", "Wt_Mid")
        rows = pd.DataFrame({name: table.numbers(name) for name in names})
        rows["age"] = table.numbers(table.column("int_Age", "Age"))
        rows["M"] *= self.durations.sum() / self.months_per_year
        by_ogives = (table.numbers("Len_Mat") * table.numbers("Age_Mat")).clip(0, 1)
        weighed = table.numbers("Mat*Fecund") / rows["Wt_Beg"]
        rows["maturity"] = (weighed.clip(0, 1) if self.spawners_are_weighed else by_ogives) * (rows["Sex"] == FEMALE)
        settled = rows["Morph"].map(self.settlement_month)
        rows["months"] = (self.month_of(self.first + rows["age"], rows["Seas"].to_numpy()) - settled).round(2)
        rows["maturity"] = rows["maturity"].fillna(0).where(rows["Seas"] == self.spawning_season)
        return rows[rows["months"] >= 0]

    @cached_property
    def spawners_are_weighed(self) -> bool:
        """Whether SS3's spawning output is mature weight, and not eggs."""
        table = self.report.table("Biology_at_age_in_endyr", "Seas").where("Sex", str(FEMALE))
        table = table.only(table.numbers("Seas") == self.spawning_season)
        share = table.numbers("Mat*Fecund") / table.numbers("Wt_Beg")
        ogives = table.numbers("Len_Mat") * table.numbers("Age_Mat")
        grown = ogives >= 0.95 * np.nanmax(ogives)
        return bool(np.nanmax(ogives) <= 0 or np.allclose(share[grown], ogives[grown], rtol=0.05))

    @cached_property
    def _counts(self) -> pd.DataFrame:
        table = self.report.table("NUMBERS_AT_AGE", "Area").where("Beg/Mid", "B")
        ages = table.header[table.header.index("Era") + 1 :]
        wide = pd.DataFrame(THOUSAND * table.matrix(ages), columns=np.array(ages, float))
        keys = {name: table.numbers(name) for name in ("Area", "Morph", "Yr", "Seas")}
        keys["born"] = table.numbers(table.column("BirthSeas", "BirthSeason"))
        rows = wide.assign(**keys, Era=table.words("Era")).melt([*keys, "Era"], var_name="age", value_name="fish")
        return rows[rows["Era"].isin(["VIRG", "TIME"])].astype({"age": float})

    @cached_property
    def settlement_month(self) -> pd.Series:
        """By morph: the start of the season in which it first has fish, from that of its year of birth."""
        rows = self._counts.query("Era == 'TIME' and fish > 0 and Seas == born")
        if rows.empty:
            raise BrokenReportError("its table NUMBERS_AT_AGE has no fish")
        first = rows.groupby("Morph")[["age", "born"]].min()
        return self.month_of(self.first + first["age"], first["born"].to_numpy())

    @cached_property
    def numbers(self) -> pd.DataFrame:
        """Fish at the start of each season, with their biology, their tonnes and their mature tonnes."""
        rows = self._counts.merge(self.biology, on=["Morph", "Seas", "age"])
        tonnes = rows["fish"] * rows["Wt_Beg"] / 1000
        month = self.month_of(rows["Yr"].to_numpy(), rows["Seas"].to_numpy())
        return rows.assign(tonnes=tonnes, mature=tonnes * rows["maturity"], month=month)

    def life(self, sex: int) -> tuple[Life, Floats]:
        """At the start and middle of each season, with morphs of one age pooled; and SS3's age at each point."""
        history = self.numbers.query("Era == 'TIME' and Sex == @sex")
        fish = history.groupby(["Morph", "Seas", "age"])["fish"].sum() / (self.last - self.first + 1)
        rows = self.biology.merge(fish.reset_index())
        months = self.season_months[rows["Seas"].to_numpy(int) - 1]
        rows["fish"] = rows["fish"] * months + 1e-30
        points = pd.concat(
            pd.DataFrame(
                {
                    "months": (rows["months"] + part * months).round(2),
                    "fish": rows["fish"] * np.exp(-part * months * rows["M"]),
                    **{name: rows[f"{name}_{when}"] for name in ("Len", "Wt")},
                    "square": rows[f"Len_{when}"] ** 2 + rows[f"SD_{when}"] ** 2,
                    "age": rows["age"],
                }
            )
            for when, part in (("Beg", 0), ("Mid", 0.5))
        )
        weights, at = points.pop("fish"), points.pop("months")
        total = weights.groupby(at.to_numpy()).sum()
        mean = points.mul(weights, axis=0).groupby(at.to_numpy()).sum().div(total, axis=0)
        by_age = rows.groupby("months")[["M", "maturity"]].mean()
        mature = by_age["maturity"].dropna()
        place = by_age.index.searchsorted(np.arange(np.ceil(by_age.index[-1] + months.max())) + 0.5) - 1
        life = Life(
            mean.index.to_numpy(),
            mean["Len"].to_numpy(),
            np.sqrt(np.maximum(mean["square"] - mean["Len"] ** 2, 0.01)).to_numpy(),
            mean["Wt"].to_numpy(),
            np.interp(mean.index, mature.index, mature),
            total.to_numpy(),
            by_age["M"].to_numpy()[place],
            np.tile(
                total.to_numpy(),
                (
                    int(self.last - self.first + 1) * self.months_per_year // 12 * 4,
                    int(self.report.value("N_areas:")),
                    1,
                ),
            ),
        )
        return life, mean["age"].to_numpy()

    def first_fish(self) -> tuple[Floats, Floats]:
        rows = self.numbers.query("Era == 'TIME' and month == 0")
        is_plus = rows["age"] == rows["age"].max()
        parts = [(rows["months"][~is_plus], rows["fish"][~is_plus])]
        plus = rows.loc[is_plus, ["months", "fish", "M"]].to_numpy()
        parts += [spread_plus_group(months, fish, self.months_per_year, rate) for months, fish, rate in plus]
        months, fish = map(np.concatenate, zip(*parts, strict=True))
        return months, fish
