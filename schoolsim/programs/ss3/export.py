"""The input files of Stock Synthesis 3.30, with each step, a quarter or a year, as one of its years."""

import xarray as xr

from schoolsim.assessment.observed import for_age_model, require_data_for
from schoolsim.programs.ss3.control import control_file
from schoolsim.programs.ss3.data import data_file
from schoolsim.programs.ss3.forecast import forecast_file
from schoolsim.programs.ss3.plan import make_plan
from schoolsim.programs.ss3.starter import starter_file
from schoolsim.scenario.assessment import Assessment


def input_files(observed: xr.Dataset, rule: Assessment) -> dict[str, str]:
    """The name and text of each file."""
    require_data_for(observed, rule)
    plan = make_plan(for_age_model(observed), rule)
    return {
        "starter.ss": starter_file(plan.step),
        "forecast.ss": forecast_file(plan.catch.tonnes, plan.step),
        "data.ss": data_file(plan),
        "control.ss": control_file(plan),
        f"{plan.step.name}s.csv": _dates(plan.observed),
    }


def _dates(observed: xr.Dataset) -> str:
    days = enumerate(observed.indexes["time"], start=1)
    rows = [f"{step},{day.year},{(day.month + 2) // 3},{day.year:04}-{day.month:02}-01" for step, day in days]
    return "\n".join(["step,year,quarter,first_day", *rows, ""])
