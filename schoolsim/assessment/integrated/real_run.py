"""The data and biology of a real MFCL or SS3 run, as the integrated model takes them."""

from collections.abc import Iterator

import numpy as np

from schoolsim.arrays import Floats, ratio, total_by
from schoolsim.assessment.integrated.data import Biology, Data, Index, Samples, Tags, pooled
from schoolsim.assessment.integrated.inputs import overlap
from schoolsim.assessment.regions import scatter
from schoolsim.datasets.fitted import FittedAssessment, Life, Selectivity
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

_RULE = Assessment()
_FLAT = 0.8
"""A fishery is logistic here if the run has it select its largest fish at least this fully."""
_YOUNGEST_MONTHS, _MOST_CLASSES, _LENGTH_BINS, _LEAST_INDEX_SD = 3, 60, 100, 0.1


def from_run(run: FittedAssessment, tag_quarters: int) -> Data:
    if not run.observations:
        raise InputError(
            f"{run.files[0].parent}: its data files are absent or cannot be read, so there is nothing to fit."
        )
    biology = _biology(run)
    edges_cm = np.linspace(0, (biology.length_cm + 4 * biology.sd_cm).max(), _LENGTH_BINS + 1)
    curves = np.array([_selected(one.selectivities[-1], run.sexes[-1]) for one in run.fisheries])
    left_out = sorted({row.kind for row in run.observations} & {"age", "effort"})
    notes = ["selectivity is constant, the sexes are pooled, and each index has its own catchability"]
    return Data(
        first_year=run.first_year,
        edges_cm=edges_cm,
        links=~np.eye(run.n_zones, dtype=bool),
        biology=biology,
        fisheries=[one.name for one in run.fisheries],
        zone=np.array([one.zone - 1 for one in run.fisheries]),
        flat_topped=curves[:, -1] >= _FLAT * curves.max(axis=1),
        same_curve=tuple(int(np.isclose(curves, one, atol=1e-4).all(axis=1).argmax()) for one in curves),
        catch=np.transpose([one.catch for one in run.fisheries]),
        in_fish=np.array([one.unit == "fish" for one in run.fisheries]),
        indices=list(_indices(run)),
        samples=[one for kind in ("length", "weight") if (one := _samples(run, kind, edges_cm, biology)).fish.any()],
        tags=_tags(run, edges_cm, tag_quarters),
        notes=(*notes, *(f"its {kind} data are not used" for kind in left_out)),
    )


def _biology(run: FittedAssessment) -> Biology:
    """The mean of the sexes, until 99% of the unfished spawners are younger."""
    months = _YOUNGEST_MONTHS + 3.0 * np.arange(_MOST_CLASSES)

    def at_age(name: str) -> Floats:
        return np.mean([np.interp(months, life.months, getattr(life, name)) for life in run.sexes], axis=0)

    within = months.astype(int)[:, None] + np.arange(3)
    mortality = np.mean([life.mortality_per_month.take(within, mode="clip").sum(axis=1) for life in run.sexes], axis=0)
    length_cm, sd_cm, kg, maturity = map(at_age, ("length_cm", "sd_cm", "weight_kg", "maturity"))
    spawners = np.cumsum(np.exp(mortality - np.cumsum(mortality)) * kg * maturity)
    kept = slice(max(int(np.searchsorted(spawners, 0.99 * spawners[-1])) + 1, 3))
    exponent, log_kg = np.polyfit(np.log(length_cm), np.log(kg), 1, w=kg)
    kg_at_1_cm = np.exp(log_kg) / (1 + exponent * (exponent - 1) / 2 * np.average((sd_cm / length_cm) ** 2, weights=kg))
    by_class = (one[kept] for one in (months, mortality, length_cm, sd_cm, maturity))
    return Biology._make([*by_class, float(kg_at_1_cm), float(exponent), run.steepness])


def _selected(period: Selectivity, life: Life) -> Floats:
    """The run's own curve at each age's mean length, and last at that of its large old fish. Only its form is used."""
    length_cm, at_age = np.append(life.length_cm, life.length_cm[-1] + 2 * life.sd_cm[-1]), period.at_age[-1]
    at_length = np.interp(length_cm, period.at_length[0], period.at_length[1][-1]) if period.at_length else 1
    return np.append(at_age, at_age[-1]) * at_length


def _indices(run: FittedAssessment) -> Iterator[Index]:
    in_tonnes = {row.fleet for row in run.observations if row.kind == "index" and row.unit == "tonnes"}
    for number, one in enumerate(run.fisheries):
        if (one.index > 0).any() and not one.index_is_ignored:
            sd = float(np.fmax(scatter(one.index[one.index > 0, None], 4)[0], _LEAST_INDEX_SD))
            yield Index(one.name, number, one.index, sd, number, one.number in in_tonnes)


def _samples(run: FittedAssessment, kind: str, edges_cm: Floats, biology: Biology) -> Samples:
    """Each counts as the random sample whose mean would vary as much as its fishery's do from one to the next."""
    places = {one.number: place for place, one in enumerate(run.fisheries)}
    shares: Floats = np.zeros((len(run.recruits), len(places), len(edges_cm) - 1))
    for row in run.observations:
        quarter = int((row.start + row.months / 2) // 3)
        if row.kind == kind and row.unit == "fish" and row.fleet in places and 0 <= quarter < len(shares):
            own = np.array(row.bins.edges)
            if len(own) > 3:  # a bin that takes a tail is as wide as its neighbour
                own[[0, -1]] = max(2 * own[1] - own[2], own[0]), min(2 * own[-2] - own[-3], own[-1])
            own = (own / biology.kg_at_1_cm) ** (1 / biology.weight_exponent) if kind == "weight" else own
            shares[quarter, places[row.fleet]] += row.real.reshape(-1, len(own) - 1).sum(axis=0) @ overlap(
                own, edges_cm
            )
    shares = ratio(shares, shares.sum(axis=-1, keepdims=True), otherwise=0)
    middles = (edges_cm[:-1] + edges_cm[1:]) / 2
    for fishery in shares.swapaxes(0, 1):
        sampled = fishery[fishery.any(axis=1)]
        if len(means := sampled @ middles) > 1:
            size = 2 * np.mean(sampled @ middles**2 - means**2) / max(np.mean(np.diff(means) ** 2), 1e-9)
            fishery *= min(size, _RULE.largest_sample_size)
    return pooled(Samples(kind, edges_cm, shares))


def _tags(run: FittedAssessment, edges_cm: Floats, followed: int) -> Tags | None:
    """Tags that are lost, or whose fish die of them, count as not reported."""
    tags, places = run.tags, {one.number: place for place, one in enumerate(run.fisheries)}
    if (returns := tags.returns) is None:
        return None
    month, fishery = (
        np.array([one.month for one in tags.groups]),
        np.array([places.get(one, -1) for one in returns.fleet], int),
    )
    since = (returns.month // 3).astype(int) - month[returns.group - 1] // 3
    used, shape = (since >= 0) & (since < followed) & (fishery >= 0), (len(month), followed, len(places))
    kept = (1 - tags.mortality) * np.exp(-tags.shedding_per_year * (np.arange(followed)[:, None] + 0.5) / 4)
    rates = np.array([[one.reporting_rate for one in run.fisheries]]) if tags.reporting is None else tags.reporting
    bins = len(edges_cm) - 1
    return Tags(
        quarter=month // 3,
        zone=np.array([one.zone - 1 for one in tags.groups]),
        released=np.array(
            [np.bincount(np.digitize(one.length_cm, edges_cm[1:-1]), one.fish, bins) for one in tags.groups]
        ),
        delay=month % 3 / 3,
        mixing=np.full(len(month), -(-tags.counted_from_months // 3) or _RULE.mixing_quarters),
        returns=total_by(returns.fish[used], (returns.group[used] - 1, since[used], fishery[used]), shape),
        reporting=np.broadcast_to(rates[:, None] * kept, shape),
    )
