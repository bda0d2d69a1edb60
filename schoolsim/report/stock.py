"""The stock through time, and its biology."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from schoolsim.arrays import Floats
from schoolsim.report import drawing
from schoolsim.report.drawing import BLUE, GREY, ORANGE, RED, band, legend, panels
from schoolsim.report.exhibits import exhibit
from schoolsim.report.reading import YEARS, each, first, total


@exhibit(
    "Biomass",
    "True biomass of the whole stock, beside that of an unfished twin with the same luck in recruitment.",
    years=YEARS,
    fished=total("biomass", "time"),
    unfished=total("unfished_biomass", "time", optional=True),
    spawning=total("spawning_biomass", "time", optional=True),
)
def biomass(years: Floats, fished: Floats, unfished: Floats | None, spawning: Floats | None) -> Figure:
    size, unit = drawing.in_units(fished if unfished is None else unfished, "t")
    figure, (axes,) = panels(1, "Year", f"Biomass ({unit})")
    series = [
        ("Total, unfished", unfished, GREY, "--"),
        ("Total, fished", fished, BLUE, "-"),
        ("Spawning, fished", spawning, ORANGE, "-"),
    ]
    lines = [
        (band(axes, years, tonnes / size, colour, linestyle=dashes), name)
        for name, tonnes, colour, dashes in series
        if tonnes is not None
    ]
    legend(figure, lines)
    drawing.over_years(axes, years)
    return figure


@exhibit(
    "Recruitment",
    "True number of fish in the first age class, in the whole stock.",
    years=YEARS,
    fish=total("recruitment", "time"),
)
def recruitment(years: Floats, fish: Floats) -> Figure:
    size, unit = drawing.in_units(fish, "fish")
    figure, (axes,) = panels(1, "Year", f"Recruits ({unit} a {drawing.step_name(years)})")
    band(axes, years, fish / size)
    drawing.over_years(axes, years)
    return figure


@exhibit(
    "Growth",
    "Mean fork length at age, and the spread of lengths among fish of that age.",
    years=YEARS,
    age=first("age", "age"),
    length_cm=first("mean_length", "age"),
    sd_cm=first("length_sd", "age", optional=True),
)
def growth(years: Floats, age: Floats, length_cm: Floats, sd_cm: Floats | None) -> Figure:
    figure, (axes,) = panels(1, _age_label(years), "Fork length (cm)")
    (mean,) = axes.plot(age, length_cm, "o-", color=BLUE, markersize=4)
    if sd_cm is not None:
        axes.fill_between(age, length_cm - 2 * sd_cm, length_cm + 2 * sd_cm, color=GREY, alpha=0.15, linewidth=0)
        legend(figure, [(mean, "Mean"), (Patch(color=GREY, alpha=0.15, linewidth=0), "± 2 SD among fish")])
    axes.locator_params(axis="x", integer=True)
    drawing.from_zero(axes)
    return figure


@exhibit(
    "Mortality",
    "Instantaneous natural mortality at age, and fishing mortality averaged over the last year of the run.",
    years=YEARS,
    age=first("age", "age"),
    natural=each("natural_mortality", "age"),
    fishing=each("fishing_mortality", "time age", optional=True),
)
def mortality(years: Floats, age: Floats, natural: Floats, fishing: Floats | None) -> Figure:
    figure, (axes,) = panels(1, _age_label(years), f"Mortality (per {drawing.step_name(years)})")
    lines = [(band(axes, age, natural, marker="o", markersize=4), "Natural, M")]
    if fishing is not None:
        last_year = int(years[-1])
        recent = fishing[:, years >= last_year].mean(axis=1)
        lines.append((band(axes, age, recent, RED, marker="s", markersize=4), f"Fishing, F, in {last_year}"))
    legend(figure, lines)
    axes.locator_params(axis="x", integer=True)
    drawing.from_zero(axes)
    return figure


def _age_label(years: Floats) -> str:
    return f"Age class ({drawing.step_name(years)}s)"
