"""A closed loop's results as the tables of the Slick viewer (Blue Matter Science), with the R that assembles them."""

import numpy as np
import pandas as pd

from schoolsim.batch.folder import RunFolder
from schoolsim.errors import InputError
from schoolsim.evaluation.performance import STATISTICS, TRAJECTORIES, by_realisation, read_trajectories
from schoolsim.tables.write import csv_text

_SERIES = {
    "b_over_b_msy": "B / Bmsy",
    "f_over_f_msy": "F / Fmsy",
    "depletion": "Spawning biomass / unfished",
    "catch": "Catch (t)",
    "effort": "Effort / recent",
}
"""The first two are the Kobe plot's."""
_LARGER_IS_BETTER = ("kobe_green", "mean_depletion", "target_proximity")
"""And from 0 to 1, as a spider plot needs."""

_SCRIPT = """\
# Written by schoolsim. In this folder: source("slick.R"), and then Slick::App(slick = slick)
read <- function(name) {
  read.csv(paste0(name, ".csv"), check.names = FALSE, colClasses = if (grepl("^om", name)) "character" else NA)
}
# Each table of values has a column for each dimension of Slick's array, counted from 1.
values <- function(table) {
  place <- as.matrix(table[names(table) != "value"])
  whole <- array(NA_real_, unname(apply(place, 2, max)))
  whole[place] <- table$value
  whole
}
described <- function(make, about, ...) {
  make(Code = about$Code, Label = about$Label, Description = about$Description, ...)
}

indicators <- read("indicators"); series <- read("series"); years <- read("years")
by_run <- values(read("statistics")); by_year <- values(read("timeseries"))
means <- apply(by_run, 2:4, mean)
spider <- indicators$Spider == 1
# Slick opens with its first preset. Each gives the chosen levels of the two factors, by number.
design <- read("om_design")
preset <- function(sets) list(which(design$Set %in% sets), which(unique(design$Set) %in% sets))
presets <- lapply(setNames(nm = sort(unique(design$Set))), preset)

slick <- Slick::Slick()
Slick::Title(slick) <- read("title")$Title
Slick::MPs(slick) <- described(Slick::MPs, read("mps"))
Slick::OMs(slick) <- Slick::OMs(Factors = read("om_factors"), Design = design, Preset = presets)
Slick::Boxplot(slick) <- described(Slick::Boxplot, indicators, Value = by_run)
Slick::Quilt(slick) <- described(Slick::Quilt, indicators, Value = by_run)
Slick::Tradeoff(slick) <- described(Slick::Tradeoff, indicators, Value = means)
Slick::Spider(slick) <- described(Slick::Spider, indicators[spider, ], Value = pmin(means[, , spider, drop = FALSE], 1))
Slick::Timeseries(slick) <- described(Slick::Timeseries, series, Time = years$year,
                                      TimeNow = max(years$year[years$projected == 0]), Value = by_year)
Slick::Kobe(slick) <- described(Slick::Kobe, series[1:2, ], Time = years$year[years$projected == 1],
                                Value = by_year[, , , 1:2, years$projected == 1, drop = FALSE])
saveRDS(slick, "results.slick")
"""


def slick_files(folder: RunFolder) -> dict[str, str]:
    """Of the managed stock. Slick weighs its operating models alike, so our weights are lost."""
    if not (folder.path / TRAJECTORIES).is_file():
        raise InputError(
            f"{folder.path} has no {TRAJECTORIES}. Slick shows a closed loop: make one with schoolsim mse."
        )
    scenario, table = folder.scenario, read_trajectories(folder.path)
    if "stock" in table:
        table = table[table["stock"] == (scenario.mse.stock or table["stock"].iloc[0])]
    if "operating_model" not in table:
        table = table.assign(operating_model=scenario.name, weight=1.0)
    models, procedures = table.drop_duplicates("operating_model"), table["procedure"].unique()
    design = pd.DataFrame(
        {"Model": models["operating_model"], "Set": np.where(models["weight"] > 0, "Reference", "Robustness")}
    )
    factors = design.melt(var_name="Factor", value_name="Level").drop_duplicates()
    years, runs = table.groupby("year")["projected"].max().astype(int), by_realisation(table, scenario.mse)
    names = [name for name in STATISTICS if name in runs]

    def numbered(rows: pd.DataFrame, quantities: list[str]) -> pd.DataFrame:
        levels = {
            "sim": ("realisation", np.unique(rows["realisation"])),
            "om": ("operating_model", design["Model"]),
            "mp": ("procedure", procedures),
            "pi": ("variable", quantities),
        } | ({"time": ("year", years.index)} if "year" in rows else {})
        long = rows.melt([column for column, _ in levels.values() if column in rows], quantities)
        places = {name: pd.Index(level).get_indexer(long[column]) + 1 for name, (column, level) in levels.items()}
        return pd.DataFrame(places | {"value": long["value"]})

    tables = {
        "title": pd.DataFrame({"Title": [scenario.description or scenario.name]}),
        "mps": _described(dict(zip(procedures, procedures, strict=True))),
        "om_factors": factors.assign(Description=factors["Level"]),
        "om_design": design,
        "indicators": _described({name: STATISTICS[name] for name in names}).assign(
            Spider=np.isin(names, _LARGER_IS_BETTER) * 1
        ),
        "series": _described(_SERIES),
        "years": years.reset_index(),
        "statistics": numbered(runs.reset_index(), names),
        "timeseries": numbered(table, list(_SERIES)),
    }
    return {f"{name}.csv": csv_text(one) for name, one in tables.items()} | {"slick.R": _SCRIPT}


def _described(labels: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame({"Code": list(labels), "Label": list(labels.values()), "Description": list(labels.values())})
