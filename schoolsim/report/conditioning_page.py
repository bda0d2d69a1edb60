"""Conditioning from files to files: the new scenario, and a page that shows its fit."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from schoolsim.batch.files import write_text
from schoolsim.cohorts.conditioning.condition import Conditioned, chosen_stock, condition
from schoolsim.cohorts.conditioning.data import read_catches, read_indices
from schoolsim.errors import InputError
from schoolsim.inputs.files import fingerprint
from schoolsim.report import drawing
from schoolsim.report.conditioning import catch_fit, index_fit, status_history, summary, summary_rows
from schoolsim.report.page import page_text, shown
from schoolsim.scenario.cohort_conditioning import ConditionSettings
from schoolsim.scenario.cohorts import CohortScenario
from schoolsim.scenario.layers import file_layers, find_scenario, split_key
from schoolsim.scenario.load import ScenarioSource, load_scenario, load_settings
from schoolsim.scenario.write import scenario_toml

log = logging.getLogger("schoolsim")


def condition_and_report(
    source: ScenarioSource, output: Path, catch: Path, index: Path | None, settings: Mapping[str, Any]
) -> CohortScenario:
    """Writes ``output``, and the page of the same name beside it."""
    own = {key: value for key, value in settings.items() if split_key(key)[0] == "conditioning"}
    rule = load_settings(ConditionSettings, own, "override").conditioning
    scenario = load_scenario(source, {key: value for key, value in settings.items() if key not in own})
    if not isinstance(scenario, CohortScenario):
        raise InputError(f"{scenario.name} is not a scenario of the cohort model. Start from atlantic-bigeye.")
    files = [catch, *([index] if index else [])]
    _check_output(output, source, files)
    catches = read_catches(catch, scenario, chosen_stock(scenario, rule))
    indices, notes = read_indices(index, scenario) if index else ([], [])
    targets = [f"{name} = {value:g}" for name, value in rule.target.given.items()]
    basis = f"{scenario.name}, conditioned on {', '.join([*dict.fromkeys(file.name for file in files), *targets])}"
    result = condition(scenario, rule, catches, indices)
    fitted = result.scenario.model_copy(update={"name": output.stem, "description": basis})
    notes = [*catches.notes, *notes, *result.warnings]
    page = _page(result, notes, output, basis)
    output.parent.mkdir(parents=True, exist_ok=True)
    write_text(output, "".join(f"# Fitted to {fingerprint(file)}\n" for file in files) + scenario_toml(fitted))
    write_text(output.with_suffix(".html"), page)
    for line in (*notes, *(f"{name}: {value}" for name, value in summary_rows(result))):
        log.log(logging.WARNING if line in result.warnings else logging.INFO, line)
    log.info(f"Wrote {output}. The report is {output.with_suffix('.html')}.")
    return fitted


def _page(result: Conditioned, notes: list[str], output: Path, basis: str) -> str:
    with drawing.house_style():
        contents = [
            (summary, summary.maker(result, notes)),
            *((one, one.maker(result)) for one in (index_fit, catch_fit, status_history)),
        ]
    items = [{"exhibit": one, **shown(content)} for one, content in contents if content is not None]
    return page_text({"The fit": items}, output.name, title=output.stem, description=f"{basis}.")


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
