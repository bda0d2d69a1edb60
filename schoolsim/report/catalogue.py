"""What the report shows, and in what order."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import ONE_WORKER, Workers
from schoolsim.errors import InputError
from schoolsim.evaluation.performance import TRAJECTORIES
from schoolsim.report import (
    cases,
    causes,
    cohort_conditioning,
    conduct,
    crosstest,
    data_fits,
    diagnostics,
    environment,
    fisheries,
    maps,
    performance,
    player,
    procedures,
    scores,
    status,
    stock,
    tags,
)
from schoolsim.report.drawing import house_style
from schoolsim.report.figure_or_table import Content, Exhibit, Illustrated
from schoolsim.report.reading import STOCKS, first, read
from schoolsim.report.stocks import for_each_stock
from schoolsim.scenario.sweep import is_a_set

SECTIONS: dict[str, list[Exhibit]] = {
    "Why it is wrong": [causes.causes, causes.cause_sizes],
    "Management procedures": [
        performance.performance,
        performance.differences,
        conduct.conduct,
        procedures.trajectories,
        conduct.estimates_in_the_loop,
        procedures.kobe_by_procedure,
        procedures.trade_offs,
        performance.by_term,
    ],
    "Your own model": [crosstest.verdict, crosstest.set_ups, crosstest.crosstest_by_time, crosstest.left_out],
    "Assessments": [
        scores.final_scores,
        scores.fits,
        scores.scores_by_zone,
        scores.scores_by_time,
        scores.scores_by_age,
        scores.scores_of_reference_points,
    ],
    "Diagnostics": [diagnostics.diagnostics, *diagnostics.PICTURES],
    "Fits to the data": [
        data_fits.fits_to_indices,
        data_fits.fits_to_sizes,
        data_fits.size_residuals,
        data_fits.fits_to_tags,
    ],
    "The ocean": [player.ocean],
    "Reference points": [
        status.key_truths,
        status.key_truths_by_stock,
        cohort_conditioning.published_status,
        status.kobe,
        status.yield_curve,
    ],
    "The stock": [stock.biomass, stock.recruitment, stock.growth, stock.mortality, environment.realised_biology],
    "The fisheries": [
        fisheries.catch,
        fisheries.catch_shortfall,
        fisheries.length_frequencies,
        fisheries.selectivity,
        fisheries.indices,
        fisheries.index_errors,
    ],
    "Maps and tags": [maps.density_map, maps.effort_map, maps.tag_displacements, maps.tag_distances, tags.tag_mixing],
}
SWEEP_SECTIONS: dict[str, list[Exhibit]] = {
    "The sweep": [cases.cases, cases.scores_over_the_set, cases.scores_by_case, performance.performance]
}
SET_SECTIONS: dict[str, list[Exhibit]] = {
    "Management procedures": SECTIONS["Management procedures"],
    "Operating models": [performance.by_operating_model, performance.robustness],
}
_BY_STOCK = [
    *SECTIONS["Assessments"],
    *(status.kobe, status.yield_curve, stock.biomass, stock.recruitment, stock.growth, stock.mortality),
    *(fisheries.catch, fisheries.length_frequencies, fisheries.selectivity, fisheries.indices),
]
_SAMPLES_BY_STOCK = first("length_effective_size", "time fishery stock", file="observed.nc")


class Made(NamedTuple):
    section: str
    exhibit: Exhibit
    content: Content


class Catalogue:
    """A folder's exhibits by name, with what they need already read."""

    def __init__(self, folder: RunFolder, sections: dict[str, list[Exhibit]], workers: Workers = ONE_WORKER) -> None:
        self.folder = folder
        self.entries = {one.name: (section, one) for section, exhibits in sections.items() for one in exhibits}
        needs = [need for _, one in self.entries.values() for need in one.needs]
        self.variables = read(folder, needs, workers) if needs else {}

    def make(self, name: str) -> Content | None:
        """None if the folder lacks the data for it."""
        with house_style():
            return self.entries[name][1].make(self.folder, self.variables)


def sections_of(folder: RunFolder) -> dict[str, list[Exhibit]]:
    if folder.scenario.sweep:
        return SET_SECTIONS if is_a_set(folder.scenario) and (folder.path / TRAJECTORIES).exists() else SWEEP_SECTIONS
    found = read(folder, [STOCKS, _SAMPLES_BY_STOCK])
    stocks = [str(name) for name in found.get(STOCKS, [])]
    apart = [one for one in _BY_STOCK if one is not fisheries.length_frequencies or _SAMPLES_BY_STOCK in found]
    return {
        section: [
            copy for one in exhibits for copy in (for_each_stock(one, stocks) if stocks and one in apart else [one])
        ]
        for section, exhibits in SECTIONS.items()
    }


def make_exhibits(folder: RunFolder) -> Iterator[Made]:
    """The figures and tables that the folder has the data for."""
    catalogue = Catalogue(folder, sections_of(folder) | {"The ocean": []})
    for name, (section, exhibit) in catalogue.entries.items():
        if (content := catalogue.make(name)) is not None:
            yield Made(section, exhibit, content.figure if isinstance(content, Illustrated) else content)


def figures(folder: RunFolder) -> dict[str, Figure]:
    """The figures of the report, by name."""
    if folder.scenario.sweep:
        raise InputError(f"{folder.path} is a sweep. Give the folder of one case, such as {folder.cases()[0].path}.")
    return {made.exhibit.name: made.content for made in make_exhibits(folder) if isinstance(made.content, Figure)}
