"""Short closed loops."""

from schoolsim import load_scenario
from schoolsim.evaluation.performance import trajectories
from tests.oceans import scenario_of


def pacific(years=6, **overrides):
    return scenario_of("wcpo-5", time__first_year=1989, time__last_year=1992, mse__years=years, **overrides)


def atlantic(years=6, name="atlantic-bigeye", **overrides):
    """With no error in recruitment or in the index, unless it is asked for."""
    exact = {"stocks.*.recruitment.projection_sd": 0, "stocks.*.index_sd_in_loop": 0}
    return load_scenario(
        name, {"mse.years": years} | exact | {key.replace("__", "."): one for key, one in overrides.items()}
    )


def yearly(world):
    return trajectories(world.truth(), world.history, 3).query("projected")
