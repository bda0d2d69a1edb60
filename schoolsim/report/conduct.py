"""What each procedure did in the closed loop, and what could make its results mislead."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from schoolsim.arrays import ratio
from schoolsim.evaluation.performance import STATUS_QUO
from schoolsim.report.drawing import GREY, from_zero, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.procedures import coloured, pooled_trajectories

HARDLY_MOVED, VANISHED, LARGEST_JUMP = 0.05, 0.001, 0.07


def _mean(rows: pd.DataFrame, values: pd.Series) -> float:
    known = values.notna()
    return float(np.average(values[known], weights=rows["weight"][known])) if known.any() else np.nan


def _by_procedure(table: pd.DataFrame) -> pd.DataFrame:
    absent = {"estimate", "estimated_truth", "effort_vanished", "advised_effort"} - set(table)  # before release 0.3
    future = table[table["projected"]].assign(**dict.fromkeys(absent, np.nan))
    rows = {}
    for (name, stock), own in future.groupby(["procedure", "stock"], sort=False):
        advised = own["advised_effort"].where(own["catch_limit"].isna(), own["effort"])
        rows[f"{name} {stock}".strip()] = {
            "ratio": _mean(own, own["estimate"] / own["estimated_truth"]),
            "advised": _mean(own, own["advised_effort"]),
            "moved": _mean(own, (advised - 1).abs()),
            "effort": _mean(own, own["effort"]),
            "vanished": _mean(own, own["effort_vanished"]),
        }
    return pd.DataFrame.from_dict(rows, "index")


def _warnings(done: pd.DataFrame) -> Iterator[str]:
    for name, row in done.iterrows():
        if pd.notna(row["ratio"]) and row["moved"] < HARDLY_MOVED:
            yield (
                f"“{name}” hardly moved: it changed the effort by {row['moved']:.1%} on average, so it is nearly the "
                f"status quo. Its estimates were {row['ratio']:.2f} times the truth."
            )
        if row["vanished"] > VANISHED:
            yield (
                f"Under “{name}”, closures make {row['vanished']:.1%} of all effort vanish, and real fleets go on "
                "fishing. Give those closures displace or switch_to."
            )


def _jump(own: pd.DataFrame) -> str:
    """From the history to the future, in one stock under the status quo."""
    since = own["year"] - own.loc[own["projected"], "year"].min()

    def change(name: str, at: int, years_before: int = 3) -> float:
        after, before = since.between(at, at + 2), since.between(at - years_before, at - 1)
        return float(ratio(_mean(own, own[name].where(after)), _mean(own, own[name].where(before))))

    catch, spawners = change("catch", 0) - 1, change("spawning_biomass", 0) - 1
    if "recruitment" not in own or not max(abs(catch), abs(spawners)) > LARGEST_JUMP:
        return ""
    return (
        f"Under the status quo, the catch of the first three years is {catch:+.0%} on the history's last three, and "
        f"the spawners are {spawners:+.0%}. Those years had {change('recruitment', -3, 10):.2f} times the recruits of "
        f"the ten before, and {change('effort', -3):.2f} times the effort of the three before, and the stock has yet "
        "to settle. The last recruits of a fit are poorly known: see the schools' recruitment.unknown_last_years."
    )


def _jumps(table: pd.DataFrame) -> Iterator[str]:
    for stock, own in table[table["procedure"] == STATUS_QUO].groupby("stock", sort=False):
        if words := _jump(own):
            yield f"{stock}: {words}" if stock else words


@exhibit(
    "What each procedure did",
    "Means over years and futures. Effort is a multiple of the status quo's, with each fishery counted by its catch.",
    table=pooled_trajectories,
)
def conduct(table: pd.DataFrame) -> Table:
    done = _by_procedure(table)
    shown = done[["ratio", "advised", "effort"]].map(lambda value: "" if pd.isna(value) else f"{value:.2f}")
    return Table(
        ["Procedure", "Estimate / truth", "Effort advised", "Effort spent"],
        shown.reset_index().to_numpy().tolist(),
        [*_warnings(done), *_jumps(table)],
    )


@exhibit(
    "What the rules saw",
    "Each advice's estimate against the truth of its last year of data: SB / SB(F=0) for wcpfc, and B / Bmsy for the "
    "hockey stick. Above the line, the rule takes the stock to be healthier than it is.",
    table=pooled_trajectories,
)
def estimates_in_the_loop(table: pd.DataFrame) -> Figure | None:
    if "estimate" not in table:
        return None
    rules = [(colour, own) for colour, own in coloured(table) if own["estimate"].notna().any()]
    if not rules:
        return None
    figure, all_axes = panels(len(rules), "Truth", "Estimate", columns=3, height=2.8)
    for axes, (colour, own) in zip(all_axes, rules, strict=True):
        axes.plot(own["estimated_truth"], own["estimate"], "o", color=colour, markersize=3, alpha=0.5)
        axes.axline((0, 0), slope=1, color=GREY, linestyle=":")
        axes.set_xlim(left=0)
        from_zero(axes)
        name_panel(axes, own["procedure"].iloc[0])
    return figure
