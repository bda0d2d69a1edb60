"""What ``check`` says of a bluefin scenario."""

from schoolsim.models.bluefin.build import draw
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.cohorts.describe import stock_curves
from schoolsim.models.engine import Description, TextTable


def describe(scenario: BluefinScenario) -> Description:
    (model, curves, depletion), time = draw(scenario, 1), scenario.time
    ends = ", ".join(f"{name} {value:.2f}" for name, value in zip(scenario.stocks, depletion, strict=True))
    lines = [
        f"Size: {model.n_years} years from {time.first_year}, of {model.n_seasons} seasons; zones: "
        f"{', '.join(scenario.zones.names)}; ages 0-{scenario.ages.plus_age}+.",
        f"Each realisation draws its own parameters. These are the first one's. Its depletions: {ends}.",
    ]
    rows = [
        [name, *(f"{value:.3g}" for value in curve)] for name, curve in zip(scenario.fisheries, curves, strict=True)
    ]
    fleets = TextTable("Selectivity", ["fleet", "inflection, cm", "precision per cm", "dome"], rows)
    return Description(lines, [*map(stock_curves, model.stocks), fleets])
