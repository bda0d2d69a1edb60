"""How well a conditioned scenario fits its data, and its status beside the published one."""

import numpy as np
from matplotlib.figure import Figure

from schoolsim.arrays import Floats, ratio
from schoolsim.batch.folder import RunFolder
from schoolsim.models.cohorts.conditioning.condition import FittedStock
from schoolsim.models.cohorts.equilibrium import steepness
from schoolsim.models.cohorts.settings.scenario import CohortScenario
from schoolsim.models.cohorts.settings.stocks import Published
from schoolsim.report import drawing
from schoolsim.report.figure_or_table import Content, Exhibit, Table, exhibit
from schoolsim.report.reading import YEARS, each


def _years(result: FittedStock) -> Floats:
    return np.array(result.scenario.time.years, float)


def _published_text(published: Published) -> str:
    span = f" ({published.range[0]:.2f}-{published.range[1]:.2f})" if any(published.range) else ""
    return f"{published.b_over_b_msy:.2f}{span}"


def summary_rows(result: FittedStock) -> list[list[str]]:
    trial, years = result.trial, result.scenario.time.years
    published, year = result.scenario.stocks[result.stock].published, years[trial.status_year]
    rows = [[f"B/Bmsy in {year}", f"{trial.b_over_b_msy:.2f}"]]
    if published.year in years:
        if published.year != year:
            ours = trial.biomass[years.index(published.year)] / trial.b_msy
            rows.append([f"B/Bmsy in {published.year}", f"{ours:.2f}"])
        rows.append([f"Published B/Bmsy in {published.year}, {published.source}", _published_text(published)])
    miss = np.nanmax(np.abs(ratio(trial.catch_tonnes, result.catches.tonnes.to_numpy()) - 1))
    rows += [
        [f"Biomass in {years[0]}, t", f"{trial.first_biomass:,.0f}"],
        [f"Biomass in {year} over that", f"{trial.depletion:.2f}"],
        ["MSY, t a year", f"{trial.msy:,.0f}"],
        ["Bmsy, t", f"{trial.b_msy:,.0f}"],
        ["MSY / Bmsy", f"{trial.f_msy:.3f}"],
        ["Steepness", f"{steepness(trial.life):.2f}"],
        ["Largest miss of a year's catch", f"{miss:.2%}"],
    ]
    for index, fit, weight in result.indices:
        error = np.sqrt(np.nanmean(np.log(index.values / fit.predicted) ** 2))
        name = f"{index.name}: root mean square log residual; additional SD; weight"
        rows.append([name, f"{error:.2f}; {fit.additional_sd:.2f}; {weight:.2f}"])
    return rows


@exhibit("The conditioned stock", "Without noise. Biomass is that of 1 January.")
def summary(result: FittedStock, notes: list[str]) -> Table:
    return Table(["Quantity", "Value"], summary_rows(result), notes)


@exhibit("Indices", "Bars reach two standard errors each way. Each index has its own catchability.")
def index_fit(result: FittedStock) -> Figure | None:
    if not result.indices:
        return None
    figure, panels = drawing.panels(len(result.indices), "Year", "Index", columns=2)
    for axes, (index, fit, _) in zip(panels, result.indices, strict=True):
        seen = np.isfinite(index.values)
        years, values, spread = _years(result)[seen], index.values[seen], np.exp(2 * index.log_sd[seen])
        axes.vlines(years, values / spread, values * spread, color=drawing.GREY, linewidth=0.6)
        data = axes.plot(years, values, ".", color=drawing.GREY)[0]
        line = axes.plot(years, fit.predicted[seen], color=drawing.BLUE)[0]
        drawing.name_panel(axes, index.name)
        drawing.from_zero(axes)
        axes.locator_params(axis="x", integer=True)
    drawing.legend(figure, [(data, "Data"), (line, "Model")])
    return figure


@exhibit("Catches", "Each year's effort is solved to take them.")
def catch_fit(result: FittedStock) -> Figure:
    table, years = result.catches.tonnes, _years(result)
    size, unit = drawing.in_units(table.to_numpy(), "t")
    figure, panels = drawing.panels(len(table.columns), "Year", f"Catch, {unit}", columns=2)
    for axes, name, taken in zip(panels, table.columns, result.trial.catch_tonnes.T, strict=True):
        data = axes.plot(years, table[name] / size, ".", color=drawing.GREY)[0]
        line = axes.plot(years, taken / size, color=drawing.BLUE)[0]
        drawing.name_panel(axes, name)
        drawing.over_years(axes, years)
    drawing.legend(figure, [(data, "Data"), (line, "Model")])
    return figure


@exhibit("Status", "Total biomass on 1 January, over that at MSY under recent selectivity.")
def status_history(result: FittedStock) -> Figure:
    years, published = _years(result), result.scenario.stocks[result.stock].published
    figure, (axes,) = drawing.panels(1, "Year", "B/Bmsy")
    entries = [(axes.plot(years, result.trial.biomass / result.trial.b_msy, color=drawing.BLUE)[0], "Model")]
    axes.axhline(1, color=drawing.GREY, linewidth=0.6)
    if published.year in years:
        axes.vlines(published.year, published.range[0], published.range[1], color=drawing.RED)
        entries.append((axes.plot(published.year, published.b_over_b_msy, "o", color=drawing.RED)[0], "Published"))
    drawing.over_years(axes, years)
    drawing.legend(figure, entries)
    return figure


def contents(result: FittedStock, notes: list[str], warnings: list[str]) -> list[tuple[Exhibit, Content | None]]:
    """Of the page. The first is the summary."""
    figures = [(one, one.maker(result)) for one in (index_fit, catch_fit, status_history)]
    return [(summary, summary.maker(result, notes + warnings)), *figures]


def _cohort_scenario(folder: RunFolder) -> CohortScenario | None:
    return folder.scenario if isinstance(folder.scenario, CohortScenario) else None


@exhibit(
    "Status beside the published one",
    "B/Bmsy on 1 January, as the median of the realisations. schoolsim condition shows the fit to the data.",
    scenario=_cohort_scenario,
    years=YEARS,
    alone=each("b_over_b_msy", "time", optional=True),
    by_stock=each("b_over_b_msy", "time stock", optional=True),
)
def published_status(
    scenario: CohortScenario, years: Floats, alone: Floats | None, by_stock: Floats | None
) -> Table | None:
    status = by_stock if alone is None else alone[..., None]
    rows = []
    for place, (name, stock) in enumerate(scenario.stocks.items()):
        published = stock.published
        if status is not None and published.year in years:
            ours = drawing.median(status[..., place])[list(years).index(published.year)]
            rows.append([f"{name}, {published.year}", f"{ours:.2f}", _published_text(published), published.source])
    return Table(["Stock", "This run", "Published", "Source"], rows, []) if rows else None
