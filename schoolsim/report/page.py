"""report.html: one page that needs no network."""

import base64
import io
import logging
import warnings
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import ONE_WORKER, Workers, can_fork
from schoolsim.report.catalogue import Catalogue, sections_of
from schoolsim.report.drawing import BAND_PERCENTILES, house_style
from schoolsim.report.figure_or_table import Content, Exhibit, Illustrated, Table
from schoolsim.report.reading import realisations_read
from schoolsim.report.template import rendered
from schoolsim.scenario.section import STAND_IN
from schoolsim.version import __version__

_INPUT_NAMES = {"sst": "Sea surface temperature", "soi": "Southern Oscillation Index", "tags": "Tag releases"}


def write_reports(folder: RunFolder, workers: Workers) -> Path:
    """The folder's page, and for a sweep each case's too."""
    for one in dict.fromkeys([*folder.cases(), folder]):
        with one.locked():
            path = write_report(one, workers)
    logging.getLogger("schoolsim").info(f"The report is {path}.")
    return path


def write_report(folder: RunFolder, workers: Workers = ONE_WORKER) -> Path:
    """Writes a run's report.html into its folder, whose lock the caller holds."""
    scenario, first_case = folder.scenario, folder.cases()[0]
    sources = {
        _INPUT_NAMES.get(name, name.replace("_", " ").capitalize()): source
        for name, source in first_case.manifest["sources"].items()
    }
    return write_page(
        folder,
        sections_of(folder),
        workers,
        title=scenario.name,
        description=scenario.description,
        scenario=scenario,
        finished=len(first_case.finished()),
        read=len(realisations_read(first_case)),
        band=BAND_PERCENTILES,
        sources=sources,
        stand_in=STAND_IN,
        uses_stand_in=any(STAND_IN in source for source in sources.values()),
        notes=first_case.manifest["notes"],
        outdated=first_case.outdated(),
    )


def write_page(folder: RunFolder, sections: dict[str, list[Exhibit]], workers: Workers, **heading: Any) -> Path:
    """``heading`` needs a title and a description. With a scenario, the page also tells of the run and its inputs."""
    workers = workers if can_fork() else ONE_WORKER  # starting afresh would take longer than the drawing
    catalogue = Catalogue(folder, sections, workers)
    made = dict(workers.map(partial(_made, catalogue), list(catalogue.entries), "Drawing"))
    filled: dict[str, list[dict[str, Any]]] = {}
    for name, (section, exhibit) in catalogue.entries.items():
        if made[name]:
            filled.setdefault(section, []).append({"exhibit": exhibit, **made[name]})
    path, settings_file = folder.path / "report.html", "run.json" if folder.is_study else "scenario.toml"
    write_text(path, page_text(filled, settings_file, **heading))
    return path


def page_text(sections: dict[str, list[dict[str, Any]]], settings_file: str, **heading: Any) -> str:
    """Each item of a section is an ``exhibit``, with what ``shown`` gives for its content.

    The first that can say itself in sentences opens the page.
    """
    items = [item for section in sections.values() for item in section]
    lead = next((item for item in items if item.get("sentences")), None)
    rest = {name: [item for item in section if item is not lead] for name, section in sections.items()}
    return rendered(
        "page.html",
        **{"scenario": None} | heading,
        lead=lead,
        sections={name: section for name, section in rest.items() if section},
        settings_file=settings_file,
        version=__version__,
    )


def shown(content: Content | None) -> dict[str, Any]:
    if isinstance(content, Figure):
        return {"image": _data_address(content)}
    if isinstance(content, Illustrated):
        return shown(content.figure) | {"sentences": content.sentences}
    if isinstance(content, Table):
        return {"table": content, "sentences": content.sentences}
    return {} if content is None else {"player": content}


def _made(catalogue: Catalogue, name: str) -> dict[str, Any]:
    return shown(catalogue.make(name))


def _data_address(figure: Figure) -> str:
    svg = io.BytesIO()
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")  # the browser does
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode("ascii")
