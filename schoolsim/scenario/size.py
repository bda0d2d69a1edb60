"""The limit on a model's size, which is checked before any memory is taken."""

from schoolsim.errors import InputError
from schoolsim.scenario.bluefin import BluefinScenario
from schoolsim.scenario.cohorts import CohortScenario

LIMIT_GB = 16


def require_memory(what: str, gigabytes: float, remedy: str) -> None:
    if gigabytes > LIMIT_GB:
        raise InputError(
            f"{what} would need about {gigabytes:,.0f} GB a worker; the limit is {LIMIT_GB} GB. Use fewer {remedy}."
        )


def cohort_gigabytes(scenario: CohortScenario | BluefinScenario) -> float:
    """A rough upper figure for the arrays of one worker, were every fleet to fish every zone in a closed loop."""
    seasons, zones, ages = len(scenario.time.season_months), len(scenario.zones.names), scenario.ages.plus_age + 1
    steps = seasons * (scenario.time.last_year - scenario.time.first_year + 1 + scenario.mse.years)
    by_step = 10 * zones * ages + len(scenario.fisheries) * zones * (8 * ages + 4 * scenario.bins.length_count)
    movement = 4 * seasons * ages * zones**2
    return 8e-9 * len(scenario.stocks) * (steps * by_step + movement)


def require_cohorts_within_limit(scenario: CohortScenario | BluefinScenario) -> None:
    what = f"{scenario.name}: {scenario.time.first_year}-{scenario.time.last_year} with these settings"
    require_memory(what, cohort_gigabytes(scenario), "years, seasons, zones, fleets, ages or bins")
