"""report.html: one page that needs no script and no network."""

import base64
import io
import warnings
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.report.catalogue import make_exhibits
from schoolsim.report.drawing import BAND_PERCENTILES, house_style
from schoolsim.report.reading import realisations_read
from schoolsim.scenario.section import STAND_IN
from schoolsim.version import __version__

_INPUT_NAMES = {"sst": "Sea surface temperature", "soi": "Southern Oscillation Index", "tags": "Tag releases"}


def write_report(folder: RunFolder) -> Path:
    """Writes report.html into the folder, whose lock the caller holds."""
    sections: dict[str, list[dict[str, Any]]] = {}
    for section, exhibit, content in make_exhibits(folder):
        shown = {"image": _data_address(content)} if isinstance(content, Figure) else {"table": content}
        sections.setdefault(section, []).append({"exhibit": exhibit, **shown})
    sources = {
        _INPUT_NAMES.get(name, name.replace("_", " ").capitalize()): source
        for name, source in folder.manifest["sources"].items()
    }
    page = _template().render(
        scenario=folder.scenario,
        finished=len(folder.finished()),
        read=len(realisations_read(folder)),
        band=BAND_PERCENTILES,
        sources=sources,
        stand_in=STAND_IN,
        uses_stand_in=any(STAND_IN in source for source in sources.values()),
        notes=folder.manifest["notes"],
        sections=sections,
        version=__version__,
    )
    path = folder.path / "report.html"
    write_text(path, page)
    return path


def _template() -> jinja2.Template:
    text = files("schoolsim.report").joinpath("page.html").read_text(encoding="utf-8")
    options = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return options.from_string(text)


def _data_address(figure: Figure) -> str:
    svg = io.BytesIO()
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")  # the browser does
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode("ascii")
