"""Conditioning from files to files: the new scenario, and a page that shows its fit."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from schoolsim.batch.files import write_text
from schoolsim.errors import InputError
from schoolsim.models.registry import ScenarioSource, engine_of, load_scenario
from schoolsim.report import cohort_conditioning, drawing
from schoolsim.report.figure_or_table import Table
from schoolsim.report.page import page_text, shown
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.layers import file_layers, find_scenario, split_key
from schoolsim.scenario.write import scenario_toml
from schoolsim.tables.files import fingerprint

PAGES = {"cohorts": cohort_conditioning.contents}
"""The figures of each model that can be conditioned."""
log = logging.getLogger("schoolsim")


def condition_and_report(
    source: ScenarioSource, output: Path, files: Mapping[str, Path], settings: Mapping[str, Any]
) -> Scenario:
    """Writes ``output``, and the page of the same name beside it."""
    own = {key: value for key, value in settings.items() if split_key(key)[0] == "conditioning"}
    scenario = load_scenario(source, {key: value for key, value in settings.items() if key not in own})
    _check_output(output, source, list(files.values()))
    result = engine_of(scenario).condition(scenario, files, own)
    fitted = result.scenario.model_copy(update={"name": output.stem, "description": result.basis})
    with drawing.house_style():
        contents = PAGES[scenario.model](result.fit, [*result.notes, *result.warnings])
    items = [{"exhibit": one, **shown(content)} for one, content in contents if content is not None]
    page = page_text({"The fit": items}, output.name, title=output.stem, description=f"{result.basis}.")
    output.parent.mkdir(parents=True, exist_ok=True)
    write_text(output, "".join(f"# Fitted to {fingerprint(file)}\n" for file in files.values()) + scenario_toml(fitted))
    write_text(output.with_suffix(".html"), page)
    for note in result.notes:
        log.info(note)
    for warning in result.warnings:
        log.warning(warning)
    for name, *values in cast(Table, contents[0][1]).rows:
        log.info(f"{name}: {'; '.join(values)}")
    log.info(f"Wrote {output}. The report is {output.with_suffix('.html')}.")
    return fitted


def _check_output(output: Path, source: ScenarioSource, files: list[Path]) -> None:
    if output.suffix.lower() != ".toml" or output.is_dir():
        raise InputError(f"{output}: give the name of a new file that ends in .toml.")
    nearest = next(folder for folder in output.absolute().parents if os.path.exists(folder))  # noqa: PTH110
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{output} cannot be made: {nearest} is not a folder that you may write to. Choose another.")
    layers = file_layers(find_scenario(source)) if isinstance(source, str | Path) else []
    inputs = [*files, *(find_scenario(layer.origin) for layer in layers)]
    for written in (output, output.with_suffix(".html")):
        if written.exists() and any(one.exists() and written.samefile(one) for one in inputs):
            raise InputError(f"{written} is one of the inputs, and would be overwritten. Give another name to -o.")
