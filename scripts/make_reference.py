"""Writes docs/reference/ from the code: its settings, commands, functions, variables and module docstrings.

Usage: python scripts/make_reference.py
"""

import ast
import inspect
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import typer.main
from pydantic.fields import FieldInfo

import schoolsim
from schoolsim import api
from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.assessment.registry import BUILT_IN, find_method
from schoolsim.cli.main import app
from schoolsim.datasets.variables import VARIABLES
from schoolsim.models.cohorts.settings.conditioning import Conditioning
from schoolsim.models.registry import MODELS, find_engine
from schoolsim.report.catalogue import SECTIONS
from schoolsim.scenario.help import help_of
from schoolsim.scenario.imitation import Imitation
from schoolsim.scenario.section import Section, is_named, sections_in
from schoolsim.scenario.write import toml_value
from schoolsim.studies.study import NAMES, find_study

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "docs/reference"
READERS, BIOMASS, AGES = "models/schools/inputs", "assessment/biomass", "assessment/ages"
INPUTS = {
    "Tables": "tables",
    "Grid": f"{READERS}/grid/files",
    "SST": f"{READERS}/environment/sst",
    "SOI": f"{READERS}/environment/soi",
    "Effort": f"{READERS}/fishing/effort",
    "The commissions' files": f"{READERS}/fishing/squares",
    "Tag releases": f"{READERS}/tags/load",
    "Tag reporting": "models/schools/observation/tag_reporting",
    "Catch": f"{READERS}/fishing/catches",
    "Assumed grounds": f"{READERS}/fishing/grounds",
    "Habitat and recruitment deviations": f"{READERS}/environment/maps",
    "Fields": f"{READERS}/environment/fields",
    "Sample sizes": "models/schools/observation/sample_sizes",
    "Your own index": "models/schools/observation/given_index",
    "The stand-in": f"{READERS}/stand_in",
    "A fitted assessment": "models/schools/conditioning",
    "Real tags": f"{READERS}/tags/records",
    "Swimming that is fitted to tags": "models/schools/conditioning/swimming",
    "A map of density": "models/schools/conditioning/density",
    "A sampling plan": "sampling/plan",
    "Data for a cohort scenario": "models/cohorts/conditioning",
    "Limits": "models/memory",
}
OUTPUTS = {
    "The run folder": "batch/folder",
    "A cross-test's folder": "batch/like_folder",
    "Scores": "evaluation/scores",
    "Causes of error": "scenario/causes",
    "causes.csv": "evaluation/causes",
    "The fits of explain": "batch/explain",
    "Diagnostics": "assessment/diagnostics",
    "The curves behind the diagnostics": "assessment/diagnostics/refits",
    "Results of the closed loop": "evaluation/performance",
    "CSV tables": "programs/csv",
    "CSV tables of cells and single fish": "programs/csv_detail",
    "Tracks of the schools": "models/schools/truth/tracks",
}
ASSESSMENTS = {
    "The integrated model": "assessment/integrated",
    "Production models": f"{BIOMASS}/production",
    "Delay-difference model": f"{BIOMASS}/delay_difference",
    "Biomass models on your files": f"{BIOMASS}/tables",
    "Biomass models on a run": f"{BIOMASS}/observed",
    "Status of a biomass model": f"{BIOMASS}/convergence",
    "XSA": f"{AGES}/xsa",
    "ADAPT": f"{AGES}/adapt",
    "Age models on your files": f"{AGES}/files",
    "Age models on a run": f"{AGES}/observed",
    "Status of an age model": f"{AGES}/identifiability",
    "M3": "assessment/m3",
    "M3 on your files": "assessment/m3/tables",
}
PROGRAMS = {"Both programs": "programs", "MULTIFAN-CL": "programs/mfcl", "Stock Synthesis": "programs/ss3"}
DEPARTURES = {
    "The school model": "models/schools",
    "The cohort model": "models/cohorts",
    "Bluefin": "models/bluefin",
    "The study of uncertain M": "studies/bigeye_m_uncertainty",
    "The study of catch bias": "studies/catch_bias",
}


def docstrings(modules: dict[str, str]) -> Iterator[str]:
    """Each but for its first line, which is for the reader of the code."""
    for title, module in modules.items():
        path = ROOT / "schoolsim" / module
        source = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_text(encoding="utf-8")
        yield f"\n## {title}\n" + str(ast.get_docstring(ast.parse(source), clean=False)).partition("\n")[2].rstrip()


def table(columns: list[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "".join(f"\n| {' | '.join(cell.replace('|', '&#124;') for cell in line)} |" for line in lines)


def default_text(field: FieldInfo) -> str:
    return "needed" if field.is_required() else "none" if field.default is None else f"`{toml_value(field.default)}`"


def tables(section: type[Section], path: str, seen: dict[type, str], only: list[str] | None = None) -> Iterator[str]:
    """A section's own table, then those of the sections inside it. One that has come before is only pointed to."""
    kind = section.model_fields.get("kind")
    title = f"`{path}`" + (f", kind `{kind.default}`" if kind else "")
    if section in seen:
        yield f"\n### {title}\n\nAs {seen[section]}."
        return
    if path:
        seen[section] = title
        yield f"\n### {title}\n\n{(section.__doc__ or '').splitlines()[0] if section.__doc__ else ''}".rstrip()
    fields = {name: field for name, field in section.model_fields.items() if only is None or name in only}
    plain = [name for name in fields if not sections_in(fields[name].annotation) and name not in ("kind", "sweep")]
    if plain:
        rows = ((f"`{name}`", default_text(fields[name]), help_of(section)[name]) for name in plain)
        yield table(["Key", "Default", "Meaning"], rows)
    for name, field in fields.items():
        for inner in sections_in(field.annotation):
            yield from tables(inner, f"{path}.{name}{'.NAME' * is_named(field.annotation)}".lstrip("."), seen)


def settings() -> Iterator[str]:
    yield "\nThe defaults are those of a file that extends nothing. `schoolsim scenarios NAME` prints a built-in."
    common = ["format_version", "name", "description", "seed", "assessment", "mse"]
    yield from ("\n## All models", *tables(find_engine("schools").settings, "", {}, common))
    for model in MODELS:
        kind = find_engine(model).settings
        own = [name for name in kind.model_fields if name not in (*common, "model")]
        yield from (f'\n## `model = "{model}"`', *tables(kind, "", {}, own))


def other_settings() -> Iterator[str]:
    yield "\nThese are given with `--set`. In a biomass model, a parameter that is given a value is fixed at it."
    groups = {f"The model {name}": (find_method(name).settings, "") for name in BUILT_IN}
    groups |= {"Diagnostics": (Diagnostics, "diagnostics")}
    groups |= {"Conditioning on a fit": (Imitation, "conditioning")}
    groups |= {"Conditioning on catches": (Conditioning, "conditioning")}
    groups |= {f"The study {name}": (find_study(name).settings, "") for name in NAMES}
    for title, (section, path) in groups.items():
        if section.model_fields:
            yield from (f"\n## {title}", *tables(section, path, {}))


def commands() -> Iterator[str]:
    yield "\nBad input exits with 2 and one message. A failure of the machine, such as a full disk, exits with 1."
    top: Any = typer.main.get_command(app)
    for name, command in top.commands.items():
        yield f"\n## {name}\n\n{inspect.cleandoc(command.help)}"
        yield table(["Argument", "Meaning"], ((f"`{usage(one)}`", one.help or "") for one in command.params))


def usage(parameter: Any) -> str:
    value = (parameter.metavar or "").replace("|", "/")
    if parameter.param_type_name == "argument":
        return value or parameter.name.upper()
    return f"{', '.join(parameter.opts + parameter.secondary_opts)} {value}".strip()


def python() -> Iterator[str]:
    yield f"\n{inspect.getdoc(api)}".replace("``", "`")
    for name in schoolsim.__all__:
        if not callable(value := getattr(schoolsim, name)):
            continue
        yield f"\n## {name}\n"
        if name not in ("InputError", "Scenario", "Closure"):
            arguments = inspect.signature(value).parameters.values()
            bare = inspect.Signature([one.replace(annotation=one.empty) for one in arguments])
            yield f"`{name}{re.sub('<factory>', '...', str(bare))}`\n"
        yield str(inspect.getdoc(value)).replace("``", "`")


def outputs() -> Iterator[str]:
    yield from docstrings(OUTPUTS)
    yield "\n## Variables\n\nThese are of `truth.nc` and `observed.nc`. A unit of 1 is a count or a ratio."
    yield table(["Name", "By", "Unit", "Meaning"], ((f"`{name}`", *one) for name, one in sorted(VARIABLES.items())))
    yield "\n## The report\n\nA run shows what it has data for. With several stocks, a name ends in the stock's."
    rows = ((f"`{one.name}`", one.title, one.caption) for section in SECTIONS.values() for one in section)
    yield table(["Name", "Title", "Shows"], rows)


def pages() -> dict[str, str]:
    contents = {
        "commands": ("Commands", commands()),
        "python": ("Python", python()),
        "settings": ("Settings of a scenario", settings()),
        "other-settings": ("Settings of assessments, conditioning and studies", other_settings()),
        "inputs": ("Input files", docstrings(INPUTS)),
        "outputs": ("Output files", outputs()),
        "programs": ("The files of MFCL and SS3", docstrings(PROGRAMS)),
        "assessments": ("Built-in assessments", docstrings(ASSESSMENTS)),
        "departures": ("Departures from the papers", docstrings(DEPARTURES)),
    }
    mark = "<!-- Made from the code by scripts/make_reference.py. -->"
    return {f"{name}.md": "\n".join([f"# {title}\n\n{mark}", *parts, ""]) for name, (title, parts) in contents.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file, text in pages().items():
        (FOLDER / file).write_text(text, encoding="utf-8")
