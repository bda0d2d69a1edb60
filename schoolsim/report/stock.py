"""The stock through time, and its biology."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from schoolsim.arrays import Floats
from schoolsim.report import drawing
from schoolsim.report.drawing import BLUE, GREY, ORANGE, RED, band, legend, panels
from schoolsim.report.figure_or_table import exhibit
from schoolsim.report.reading import AGE_MONTHS, YEARS, each, first, total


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
    age_months=AGE_MONTHS,
)
def recruitment(years: Floats, fish: Floats, age_months: Floats | None = None) -> Figure:
    step = _class_length(years, age_months)
    if step != drawing.step_name(years):  # fish recruit in only some of the seasons
        years, fish = drawing.sum_by_year(years, fish)
    size, unit = drawing.in_units(fish, "fish")
    figure, (axes,) = panels(1, "Year", f"Recruits ({unit} a {step})")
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
    age_months=AGE_MONTHS,
)
def growth(
    years: Floats, age: Floats, length_cm: Floats, sd_cm: Floats | None, age_months: Floats | None = None
) -> Figure:
    figure, (axes,) = panels(1, f"Age class ({_class_length(years, age_months)}s)", "Fork length (cm)")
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
    age_months=AGE_MONTHS,
)
def mortality(
    years: Floats, age: Floats, natural: Floats, fishing: Floats | None, age_months: Floats | None = None
) -> Figure:
    step = _class_length(years, age_months)
    figure, (axes,) = panels(1, f"Age class ({step}s)", f"Mortality (per {step})")
    lines = [(band(axes, age, natural, marker="o", markersize=4), "Natural, M")]
    if fishing is not None:
        last_year = int(years[-1])
        recent = drawing.mean_of_last_year(years, fishing)
        lines.append((band(axes, age, recent, RED, marker="s", markersize=4), f"Fishing, F, in {last_year}"))
    legend(figure, lines)
    axes.locator_params(axis="x", integer=True)
    drawing.from_zero(axes)
    return figure


def _class_length(years: Floats, age_months: Floats | None) -> str:
    return drawing.step_name(years if age_months is None or len(age_months) < 2 else age_months / 12)
