"""SS3's own retrospective peels, read as curves."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.assessment.diagnostics.refits import RefitError, Refits, curve
from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.assessment.diagnostics.tests import diagnosed
from schoolsim.assessment.result import Fit
from schoolsim.programs.running import Runner
from schoolsim.programs.ss3 import fit, starter
from schoolsim.programs.ss3.fitted import with_exported_dates
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.program import SS3, Ss3
from schoolsim.programs.ss3.report import BrokenReportError, Report, Table
from schoolsim.programs.ss3.user_run import find_run
from schoolsim.scenario.imitation import Imitation

log = logging.getLogger("schoolsim")


class JudgedOnly(Ss3):
    """Reads of anyone's fit only whether it converged, and its biomass."""

    def read(self, folder: Path, observed: xr.Dataset) -> Fit:
        return fit.judged(folder, lambda report: xr.Dataset({"biomass": ("row", _series(report).numbers("Bio_all"))}))


def fit_from_control(run: Path, copy: Path, executable: Path, seconds: float, peeled_steps: int = 0) -> Fit:
    """Of a copy. A peel has fewer parameters than a .par file, so none is used."""
    if parameters := find_run(run).copy_to(copy).parameters:
        parameters.unlink()
    changes = {starter.FROM_PAR_FILE: 0, starter.DISPLAY: 1, starter.REPORT_DETAIL: 1, starter.DATA_FILES: 0}
    for place, value in (changes | {starter.JITTER: 0}).items():
        starter.change_starter(copy, place, value)
    starter.peel(copy, peeled_steps)
    return Runner(JudgedOnly(), executable, seconds).fit(copy, xr.Dataset())


@dataclass(frozen=True, eq=False)
class Ss3Refits(Refits):
    """Of the fit in a folder."""

    folder: Path
    executable: Path
    seconds: float
    first_year: int
    steps_per_year: int
    """SS3's years in a calendar one."""

    def fit(self) -> pd.DataFrame:
        return self._curves(self.folder)

    def peel(self, years: int) -> pd.DataFrame:
        with TemporaryDirectory() as scratch:
            found = fit_from_control(
                self.folder, Path(scratch), self.executable, self.seconds, years * self.steps_per_year
            )
            if not found.converged:
                raise RefitError(f"{found.status}: {found.reason}")
            return self._curves(Path(scratch))

    def _curves(self, folder: Path) -> pd.DataFrame:
        try:
            return self._read(Report.open(folder))
        except BrokenReportError as fault:
            raise RefitError(f"Report.sso: {fault}") from None

    def _read(self, report: Report) -> pd.DataFrame:
        first, last, seasons = (report.value(f"{name}:") for name in ("Start_year", "End_year", "N_seasons"))

        def dated(steps: Floats) -> Floats:
            return self.first_year + (steps - first) / self.steps_per_year

        def seen(kind: str, table: Table, *columns: str) -> pd.DataFrame:
            table = table.only(table.numbers("Yr") <= last)
            years = dated(table.numbers("Yr") + (table.numbers("Seas") - 1) / seasons)
            return curve(
                kind,
                table.words("Fleet_name" if kind == "index" else "Fleet_Name"),
                years,
                *map(table.numbers, columns),
            )

        series = _series(report)
        spawners = pd.Series(series.numbers("SpawnBio")).groupby(series.numbers("Yr")).sum()
        parts = [curve("stock", "spawners", dated(spawners.index.to_numpy()), spawners.to_numpy())]
        is_peel = report.value("Retro_year:") < last  # it marks what it forecasts as unused
        if table := report.optional("INDEX_2", "Fleet"):
            parts.append(seen("index", table if is_peel else table.only(table.numbers("Use") > 0), "Exp", "Obs"))
        if (table := report.optional("FIT_LEN_COMPS", "Fleet")) and "All_obs_mean" in table.header:
            used = table if is_peel else table.only(np.array(table.words("Use")) != "skip")
            parts.append(seen("length", used, "All_exp_mean", "All_obs_mean"))
        return pd.concat(parts)


def _series(report: Report) -> Table:
    """A peel counts its later years as a forecast."""
    table = report.table("TIME_SERIES", "Area")
    years = table.numbers("Yr")
    return table.only((years >= report.value("Start_year:")) & (years <= report.value("End_year:")))


def diagnose_run(run: Path, settings: Diagnostics, exe: str | Path | None, seconds: float) -> Fit:
    """Fits a copy of the user's own run as it is, and then its peels."""
    executable = SS3.find(exe)
    log.info(f"This takes {1 + settings.peels} fits of SS3, each from the control file's values.")
    with TemporaryDirectory() as scratch:
        found = fit_from_control(run, copy := Path(scratch), executable, seconds)
        if found.converged:
            seasons = Seasons(run, Report.open(copy), with_exported_dates(run, Imitation()), Notes())
            found = SS3.with_refits(
                found, copy, executable, seconds, (seasons.first_year, 12 // seasons.months_per_year)
            )
        return diagnosed(replace(found, estimates=xr.Dataset(), details={}), settings)
