"""Conditioning from files to files: the new scenario, and a page that shows its fit."""

import logging
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

from schoolsim.batch.files import write_text
from schoolsim.errors import InputError
from schoolsim.models.engine import Conditioned
from schoolsim.models.registry import ScenarioSource, engine_of, find_engine, load_scenario
from schoolsim.programs.registry import fitted_assessment, program_of
from schoolsim.report import cohort_conditioning, drawing, school_conditioning
from schoolsim.report.figure_or_table import Table
from schoolsim.report.page import page_text, shown
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.imitation import ImitationSettings
from schoolsim.scenario.layers import file_layers, find_scenario, split_key
from schoolsim.scenario.load import load_settings
from schoolsim.scenario.truths import set_toml, split_weights, truth_names
from schoolsim.scenario.write import scenario_toml, toml_value
from schoolsim.tables.files import fingerprint

PAGES: dict[str, Callable[..., Any]] = {
    "cohorts": cohort_conditioning.contents,
    "schools": school_conditioning.contents,
}
"""The figures of each model that can be conditioned."""
IMITATING_MODEL = "schools"
log = logging.getLogger("schoolsim")


def condition_and_report(
    source: ScenarioSource, output: Path, files: Mapping[str, Path], settings: Mapping[str, Any]
) -> Scenario:
    """Writes ``output``, and the page of the same name beside it."""
    own, overrides = _split(settings)
    scenario = load_scenario(source, overrides)
    layers = file_layers(find_scenario(source)) if isinstance(source, str | Path) else []
    _check_output(output, [*files.values(), *(find_scenario(layer.origin) for layer in layers)])
    return _write(engine_of(scenario).condition(scenario, files, own), output, list(files.values()), [])


def imitate_and_report(
    folder: Path, zones: str, output: Path, settings: Mapping[str, Any], exe: str | Path | None = None
) -> Sequence[str]:
    """Likewise from a fitted assessment, giving its warnings. Nothing is written until all has gone well."""
    own, overrides = _split(settings)
    rule = load_settings(ImitationSettings, own, "override").conditioning
    _check_output(output, [])
    fit = fitted_assessment(folder, rule, exe)
    with TemporaryDirectory() as draft:
        result = find_engine(IMITATING_MODEL).imitate(fit, zones, rule, overrides, Path(draft).resolve() / output.name)
        tables = sorted(Path(draft).resolve().iterdir())
        _check_output(output, list(map(Path, [zones, rule.density, *rule.tags, *result.scenario.files])), tables)
        _write(result, output, [*fit.files, *map(Path, rule.tags)], tables)
    return result.warnings


def imitate_each(
    folders: Sequence[Path], zones: str, output: Path, settings: Mapping[str, Any], exe: str | Path | None = None
) -> None:
    """Of several fits, ``output`` is the set, with a scenario and a page for each beside it."""
    if len(folders) == 1:
        imitate_and_report(folders[0], zones, output, settings, exe)
        return
    weights, settings = split_weights(settings, len(folders))
    _check_output(output, [Path(zones)])
    for folder in folders:
        program_of(folder)
    truths = [output.with_name(f"{output.stem}-{name}.toml") for name in truth_names(folders)]
    for number, (folder, truth) in enumerate(zip(folders, truths, strict=True), 1):
        log.info(f"Fit {number} of {len(folders)}: {folder}")
        imitate_and_report(folder, zones, truth, settings, exe)
    write_text(output, set_toml(truths, weights, output.parent))
    log.info(f"Wrote {output}, the set of them all.")


def _split(settings: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those of the conditioning, and those of the scenario."""
    own = {key: value for key, value in settings.items() if split_key(key)[0] == "conditioning"}
    return own, {key: value for key, value in settings.items() if key not in own}


def _write(result: Conditioned, output: Path, sources: list[Path], tables: list[Path]) -> Scenario:
    """``tables`` are copied beside the scenario, which names them without a folder so that all can be moved."""
    fitted = result.scenario.model_copy(update={"name": output.stem, "description": result.basis})
    with drawing.house_style():
        contents = PAGES[fitted.model](result.fit, list(result.notes), list(result.warnings))
    items = [{"exhibit": one, **shown(content)} for one, content in contents if content is not None]
    page = page_text({"The fit": items}, output.name, title=output.stem, description=f"{result.basis}.")
    text = "".join(f"# Fitted to {fingerprint(file)}\n" for file in sources) + scenario_toml(fitted)
    output.parent.mkdir(parents=True, exist_ok=True)
    for table in tables:
        write_text(output.with_name(table.name), table.read_text(encoding="utf-8"))
        text = text.replace(toml_value(str(table)), toml_value(table.name))
    write_text(output, text)
    write_text(output.with_suffix(".html"), page)
    for note in result.notes:
        log.info(note)
    for name, *values in cast(Table, contents[0][1]).rows:
        log.info(f"{name}: {'; '.join(values)}")
    for warning in result.warnings:
        log.warning(warning)
    log.info(f"Wrote {output}. The report is {output.with_suffix('.html')}.")
    return fitted


def _check_output(output: Path, inputs: list[Path], tables: Sequence[Path] = ()) -> None:
    if output.suffix.lower() != ".toml" or output.is_dir():
        raise InputError(f"{output}: give the name of a new file that ends in .toml.")
    nearest = next(folder for folder in output.absolute().parents if os.path.exists(folder))  # noqa: PTH110
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{output} cannot be made: {nearest} is not a folder that you may write to. Choose another.")
    for written in (output, output.with_suffix(".html"), *(output.with_name(table.name) for table in tables)):
        if written.exists() and any(one.exists() and written.samefile(one) for one in inputs):
            raise InputError(f"{written} is one of the inputs, and would be overwritten. Give another name to -o.")
