"""A stock in the terms of a user's own assessment: its years, its spawning time, and its bases for depletion and F."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets.fitted import FittedAssessment, Terms
from schoolsim.datasets.recent import with_recent_ratios
from schoolsim.scenario.reference_points import RecentYears

_DEPLETION = {
    "dynamic": "SB / SB(F=0)",
    "virgin": "SB / {}SB0",
    "msy": "SB / {}SBmsy",
    "first": "SB / {}SB in the first year",
    "last": "SB / {}SB in the last year",
}
_F = {
    "biomass": "Catch / biomass",
    "numbers": "Catch / numbers",
    "apical": "F summed over fleets",
    "weighted": "F of ages {}-{}",
    "mean": "Mean F of ages {}-{}",
}


class Stock(NamedTuple):
    """Its series have a value for each of the fit's own years, which are dated by their census."""

    first_year: int
    census: Ints
    """Quarters since the first year began."""
    spawners: Floats
    """By zone too, as are the next two."""
    unfished_spawners: Floats
    biomass: Floats
    recruits: Floats
    f: Floats
    virgin_spawners: float
    msy: float
    sb_msy: float
    f_msy: float


def names_in(terms: Terms) -> dict[str, str]:
    """Of the two quantities that each assessment defines in its own way."""
    share = f"{terms.depletion_share:.0%} of " * (terms.depletion_share != 1)
    return {"own_depletion": _DEPLETION[terms.depletion].format(share), "own_f": _F[terms.f_kind].format(*terms.f_ages)}


def by_step(by_quarter: Floats, terms: Terms) -> Floats:
    """Sums the first axis into the fit's own years."""
    return by_quarter.reshape(-1, terms.class_months // 3, *by_quarter.shape[1:]).sum(axis=1)


def in_own_terms(stock: Stock, terms: Terms, recent: RecentYears) -> xr.Dataset:
    """The same for an estimate and for the truth."""
    steps, spawners = len(stock.census), stock.spawners.sum(axis=1)
    bases = {"virgin": stock.virgin_spawners, "msy": stock.sb_msy, "first": spawners[0], "last": spawners[-1]}
    unfished = stock.unfished_spawners.sum(axis=1)
    series = {
        "spawning_biomass": spawners,
        "unfished_spawning_biomass": unfished,
        "biomass": stock.biomass.sum(axis=1),
        "recruitment": stock.recruits[:steps],
        "depletion": ratio(spawners, unfished),
        "own_depletion": ratio(spawners, terms.depletion_share * bases.get(terms.depletion, unfished)),
        "own_f": stock.f[:steps],
        "sb_over_sb_msy": ratio(spawners, stock.sb_msy),
        "f_over_f_msy": ratio(stock.f[:steps], stock.f_msy),
    }
    dates = (np.datetime64(f"{stock.first_year}-01") + 3 * stock.census).astype("datetime64[s]")
    data = xr.Dataset({name: ("time", values) for name, values in series.items()}, {"time": dates})
    data = with_recent_ratios(data.assign(msy=stock.msy, sb_msy=stock.sb_msy), recent)
    if (zones := stock.spawners.shape[1]) > 1:
        data = data.assign(zone_spawning_biomass=(("time", "zone"), stock.spawners)).assign_coords(
            zone=np.arange(zones) + 1
        )
    return data.assign_attrs(terms._asdict())


def estimates_of(fit: FittedAssessment, recent: RecentYears) -> xr.Dataset:
    own = fit.benchmarks
    stock = Stock(
        first_year=fit.first_year,
        census=fit.census,
        spawners=fit.spawners,
        unfished_spawners=fit.unfished_spawners,
        biomass=fit.biomass,
        recruits=by_step(fit.recruits.sum(axis=1), fit.terms),
        f=fit.fishing.f,
        virgin_spawners=fit.virgin_spawners,
        msy=own.msy,
        sb_msy=own.sb_msy,
        f_msy=fit.fishing.at_msy,
    )
    return in_own_terms(stock, fit.terms, recent)


def terms_of(estimates: xr.Dataset) -> Terms:
    return Terms._make(estimates.attrs[name] for name in Terms._fields)
