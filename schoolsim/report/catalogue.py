"""What the report shows, and in what order."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from schoolsim.batch.folder import RunFolder
from schoolsim.report import fisheries, maps, status, stock
from schoolsim.report.drawing import house_style
from schoolsim.report.exhibits import Exhibit, Table
from schoolsim.report.reading import read

SECTIONS: dict[str, list[Exhibit]] = {
    "Reference points": [status.key_truths, status.key_truths_by_stock, status.kobe, status.yield_curve],
    "The stock": [stock.biomass, stock.recruitment, stock.growth, stock.mortality],
    "The fisheries": [fisheries.catch, fisheries.length_frequencies, fisheries.selectivity, fisheries.indices],
    "Maps and tags": [maps.density_map, maps.effort_map, maps.tag_displacements, maps.tag_distances],
}


class Made(NamedTuple):
    section: str
    exhibit: Exhibit
    content: Figure | Table


def make_exhibits(folder: RunFolder) -> Iterator[Made]:
    """Those that the folder has the data for."""
    variables = read(folder, [need for section in SECTIONS.values() for one in section for need in one.needs])
    for section, exhibits in SECTIONS.items():
        for exhibit in exhibits:
            with house_style():
                content = exhibit.make(folder, variables)
            if content is not None:
                yield Made(section, exhibit, content)


def figures(folder: RunFolder) -> dict[str, Figure]:
    """The figures of the report, by name."""
    return {made.exhibit.name: made.content for made in make_exhibits(folder) if isinstance(made.content, Figure)}
