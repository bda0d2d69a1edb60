"""Schools beside the real assessment that they imitate."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.reconciliation import amount_text, reconcile
from schoolsim.models.schools.conditioning.comparison import Comparison, step_noise
from schoolsim.models.schools.conditioning.realism import unfitted_measures
from schoolsim.report import drawing, maps
from schoolsim.report.drawing import RED, SKY
from schoolsim.report.figure_or_table import Content, Exhibit, Table, exhibit


def _text(value: float, form: str) -> str:
    return f"{value:{form}}" if np.isfinite(value) else "not known"


def _amount(value: Any) -> str:
    return amount_text(value) if np.isfinite(value) else "not known"


@exhibit("The schools and the fit", "Of three realisations that the habitat was not fitted on.")
def summary(result: Comparison, notes: list[str]) -> Table:
    ratios, (ours, theirs) = result.spawner_ratios, result.depletion
    biomass = result.ours("biomass").sum(axis=2).mean() / result.yearly(result.fit.biomass).sum(axis=1).mean()
    rows = [
        ["Catch taken", f"{result.catch_taken:.1%}"],
        ["Years with spawners within 10% of the fit's", f"{result.years_within:.0%}"],
        ["Spawners / the fit's, 5th to 95th percentile", "{:.2f} to {:.2f}".format(*np.percentile(ratios, [5, 95]))],
        ["Total biomass / the fit's", f"{biomass:.2f}"],
        ["SBrecent / SB(F=0); the fit's", f"{ours:.3f}; {_text(theirs, '.3f')}"],
        *([f"{name}; the fit's", "; ".join(map(_amount, values))] for name, *values in result.benchmarks),
    ]
    rows.append(["Share of the stock in the fullest cell", f"{result.cell_shares.max():.1%}"])
    if result.fit.n_zones > 1:
        for zone, (held, share) in enumerate(zip(result.zone_ratios, result.zone_shares, strict=True), 1):
            rows.append([f"Zone {zone}, with {share:.0%} of the spawners: those here / the fit's", _text(held, ".2f")])
    if result.runs["tags_released"].values.any():
        when = f" after {months} months" if (months := result.fit.tags.counted_from_months) else ""
        rows.append([f"Tags returned{when}; real ones", "; ".join(_text(one, ".1%") for one in result.tags_returned)])
        at_once = "; ".join(_text(one, ".0%") for one in result.returned_at_once)
        rows.append(["Share of all returns in the quarter of release; of real ones", at_once])
    return Table(["Quantity", "Value"], rows, notes)


@exhibit(
    "Would it pass for real?",
    "Simulated against real, by measures that were not fitted. Those of indices are geometric means over them all.",
)
def realism(result: Comparison) -> Table | None:
    rows = [
        [one.name, f"{one.simulated:.3g}", f"{one.real:.3g}", f"{one.limit:g}", "MISSES" if one.misses else "within"]
        for one in unfitted_measures(result)
    ]
    return Table(["Measure", "Simulated", "Real", "Limit, as a factor", "Verdict"], rows, []) if rows else None


@exhibit(
    "Was the fit read rightly?",
    "What its files state, worked out again from the numbers at age, selectivities and catches that were read. No "
    "school is involved. Of each kind the widest gap is shown, and all that pass the limit. Amounts are yearly means.",
)
def reconciliation(result: Comparison) -> Table:
    rows = []
    for kind, checks in reconcile(result.fit).by_kind().items():
        widest, *others = sorted(checks, key=lambda check: -check.gap)
        agree = f"{sum(check.agrees for check in checks)} of {len(checks)}"
        for check in (widest, *(one for one in others if not one.agrees)):
            figures = [amount_text(check.read), amount_text(check.stated), f"{check.gap:.1%}", f"{kind.limit:.0%}"]
            rows.append([f"{kind.name}: {check.subject}", *figures, agree if check is widest else ""])
    return Table(["Quantity", "As read", "The fit's own", "Gap", "Limit", "Within it"], rows, [])


def _with_whole(by_zone: Floats) -> Floats:
    """The whole stock first."""
    whole = by_zone.sum(axis=-1, keepdims=True)
    return np.concatenate([whole, by_zone], axis=-1) if by_zone.shape[-1] > 1 else whole


def _by_zone(result: Comparison, ours: Floats, theirs: Floats, label: str) -> Figure:
    figure, panels = drawing.panels(theirs.shape[1], "Year", label, columns=3)
    for zone, axes in enumerate(panels):
        simulated = drawing.band(axes, result.years + 0.5, ours[..., zone])
        (fitted,) = axes.plot(result.years + 0.5, theirs[:, zone], color=RED, linewidth=1)
        drawing.name_panel(axes, f"Zone {zone}" if zone else "Whole stock")
        drawing.over_years(axes, result.years + 0.5)
    drawing.legend(figure, [(simulated, "Schools"), (fitted, "The assessment")])
    return figure


@exhibit("Spawning biomass", "Yearly means. The whole stock is fitted, but of each zone only its mean share.")
def spawners(result: Comparison) -> Figure:
    ours, theirs = _with_whole(result.ours("spawning_biomass")), _with_whole(result.yearly(result.fit.spawners))
    size, unit = drawing.in_units(theirs, "t")
    return _by_zone(result, ours / size, theirs / size, f"Spawning biomass, {unit}")


@exhibit("Depletion", "Spawning biomass over that of the same stock unfished.")
def depletion(result: Comparison) -> Figure:
    ours = ratio(*(_with_whole(result.ours(f"{twin}spawning_biomass")) for twin in ("", "unfished_")))
    theirs = ratio(*(_with_whole(result.yearly(one)) for one in (result.fit.spawners, result.fit.unfished_spawners)))
    return _by_zone(result, ours, theirs, "SB / SB(F=0)")


@exhibit("Catch", "A catch that is given in fish is weighed as the schools' is.")
def catch_taken(result: Comparison) -> Figure:
    in_zone = np.eye(result.fit.n_zones)[result.runs["fishery_zone"].values - 1]
    ours, wanted = (
        _with_whole((tonnes @ in_zone).reshape(len(tonnes), -1, 4, result.fit.n_zones).sum(axis=2))[
            :, : len(result.years)
        ]
        for tonnes in (result.runs["catch"].values, result.wanted_tonnes)
    )
    size, unit = drawing.in_units(wanted, "t")
    return _by_zone(result, ours / size, wanted.mean(axis=0) / size, f"Catch, {unit} a year")


@exhibit("Mean length in the catch", "In cm. Beside real samples, the schools' is the mean of the same quarters.")
def sizes(result: Comparison) -> Table:
    lengths = result.mean_lengths().sort_values("share", ascending=False)
    rows = [
        [str(name), f"{row.share:.1%}", *(_text(row[key], ".0f") for key in ("simulated", "fitted", "real"))]
        for name, row in lengths.iterrows()
    ]
    return Table(["Fishery", "Share of the catch", "Schools", "The assessment", "Real samples"], rows, [])


@exhibit(
    "Indices",
    "The first realisation's, with its errors. The figures are the SD of the change in log from one value to the next: "
    "simulated, and real.",
)
def indices(result: Comparison) -> Figure | None:
    if not (found := result.indices()):
        return None
    figure, panels = drawing.panels(len(found), "Year", "Index, over its geometric mean", columns=2)
    years = result.fit.first_year + (np.arange(result.runs.sizes["time"]) + 0.5) / 4
    for axes, (name, (ours, real)) in zip(panels, found.items(), strict=True):
        seen = np.isfinite(real)
        (simulated,) = axes.plot(years[seen], ours[0, seen], color=SKY, linewidth=0.8)
        (observed,) = axes.plot(years[seen], real[seen], ".", color=RED, markersize=3)
        drawing.name_panel(axes, name)
        drawing.over_years(axes, years)
        if seen.sum() > 2:
            drawing.say(axes, f"{step_noise(ours):.2f}, {step_noise(real):.2f}")
    drawing.legend(figure, [(simulated, "Schools"), (observed, "Real")])
    return figure


@exhibit("Tag displacements", "From the middle of the cell of release. --tags would give real ones to compare.")
def displacements(result: Comparison) -> Table | None:
    if result.real_tags:
        return None
    rows = [[str(band), *(f"{value:,.0f}" for value in row)] for band, row in result.displacements().iterrows()]
    return Table(["Months at liberty", "Recaptures", "Median km", "90th percentile km"], rows, []) if rows else None


@exhibit(
    "Real tags and the schools'",
    "The table's releases are made in the schools too, and followed for three years. Both are fitted to, so they "
    "should agree. Real recaptures with a position stand for all of their gear's.",
)
def real_tags(result: Comparison) -> Figure | None:
    if not (tags := result.real_tags):
        return None
    figure, (left, right) = drawing.panels(2, "Months at liberty; quarters since release", "Km; share of the returns")
    table, lines = tags.displacements(), []
    for suffix, colour, shares in zip(("", "_real"), (drawing.BLUE, RED), tags.attrition(), strict=True):
        lines += left.plot(table.index, table[f"median{suffix}"], "o-", color=colour)
        lines += left.plot(table.index, table[f"far{suffix}"], "o--", color=colour, markerfacecolor="white")
        right.plot([*map(str, range(len(shares) - 1)), f"{len(shares) - 1}+"], shares, "o-", color=colour)
    for axes, name, labels in ((left, "Displacement", table.index), (right, "Attrition", shares)):
        axes.set_xticks(range(len(labels)))
        drawing.name_panel(axes, name)
        drawing.from_zero(axes)
    names = ("Schools", "Their 90th percentile", "Real", "Its 90th percentile")
    drawing.legend(figure, list(zip(lines, names, strict=True)))
    return figure


@exhibit("Displacements of those tags", "In km, simulated and then real.")
def real_displacements(result: Comparison) -> Table | None:
    if not result.real_tags:
        return None
    rows = [
        [
            str(band),
            f"{row['fish']:,.0f}",
            *("; ".join(_text(row[name + side], ",.0f") for side in ("", "_real")) for name in ("median", "far")),
        ]
        for band, row in result.real_tags.displacements().iterrows()
    ]
    return Table(["Months at liberty", "Real recaptures", "Median", "90th percentile"], rows, [])


@exhibit("Density", "Mean biomass per unit area, on a linear scale.")
def density(result: Comparison) -> Figure:
    grid = result.grid
    cells = {"lat": grid.lat, "lon": grid.lon, "zone": grid.zone + 1, "size_degrees": grid.size_degrees}
    figure = maps.density_map.maker(result.runs["cell_biomass"].values, **cells)
    assert isinstance(figure, Figure)
    return figure


@exhibit("Approximations", "Where the schools are not the fit.")
def approximations(notes: list[str]) -> Table:
    return Table(["What is approximated or left out"], [[note] for note in notes], [])


def contents(result: Comparison, notes: list[str], warnings: list[str]) -> list[tuple[Exhibit, Content | None]]:
    """Of the page. The first is the summary."""
    tags = (displacements, real_tags, real_displacements)
    others = (reconciliation, realism, spawners, depletion, catch_taken, sizes, indices, *tags, density)
    return [
        (summary, summary.maker(result, warnings)),
        *((one, one.maker(result)) for one in others),
        (approximations, approximations.maker(notes)),
    ]
