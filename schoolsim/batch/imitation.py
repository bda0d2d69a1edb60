"""The scenario that a cross-test conditions, which it keeps in its run folder."""

import json
import logging
from collections.abc import Callable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from schoolsim.batch.files import write_text
from schoolsim.batch.folder import IMITATION, RunFolder
from schoolsim.batch.like import fit_files
from schoolsim.errors import InputError
from schoolsim.models.registry import load_scenario
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.truths import set_toml, split_weights, truth_names
from schoolsim.scenario.write import toml_value
from schoolsim.tables.files import fingerprint

IMITATION_PAGE = f"{IMITATION}/stock.html"
Condition = Callable[[Path, str, Path, Mapping[str, Any]], Sequence[str]]
"""From a fit, its zones, the scenario to write and the settings, to the warnings."""
_FACTS = "made.json"
_OF_LIFE = (
    "conditioning.mortality_multiplier",
    "mortality*",
    "growth*",
    "maturity*",
    "weight*",
    "recruitment.ceiling*",
    "recruitment.half*",
    "recruitment.deviations",
    "recruitment.replicate_sd",
    "environment*",
    "fishing.effort_multiplier",
)
"""Settings that make the truth another stock than the fit's."""


def imitation_facts(folder: RunFolder) -> dict[str, Any]:
    path = folder.path / IMITATION / _FACTS
    return dict(json.loads(path.read_text(encoding="utf-8"))) if path.is_file() else {}


def imitations_in(
    top: RunFolder, cases: Mapping[Path, RunFolder], zones: str, settings: Mapping[str, Any], condition: Condition
) -> Scenario:
    """The schools of one fit, or the set of those of several. ``cases`` has the folder for each fit."""
    if len(cases) == 1:
        return load_scenario(_imitation_in(top, next(iter(cases)), zones, settings, condition))
    weights, settings = split_weights(settings, len(cases))
    top.check_fits(None, {})
    truths = [top.path / IMITATION / f"{name}.toml" for name in truth_names(list(cases))]
    for (fit, case), truth in zip(cases.items(), truths, strict=True):
        stock = _imitation_in(case, fit, zones, settings, condition).relative_to(top.path)
        truth.parent.mkdir(exist_ok=True)
        write_text(truth, f"extends = {toml_value((Path('..') / stock).as_posix())}\n")
    write_text(whole := top.path / IMITATION / "a set.toml", set_toml(truths, weights, top.path / IMITATION))
    return load_scenario(whole, {"name": top.path.name or "set"})


def _imitation_in(folder: RunFolder, fit: Path, zones: str, settings: Mapping[str, Any], condition: Condition) -> Path:
    """One that was made from the same files and settings is kept."""
    path = folder.path / IMITATION / "stock.toml"
    recipe = {
        "the fit": sorted(map(fingerprint, fit_files(fit))),
        "the zones": _by_content(zones),
        **{key: _by_content(value) for key, value in settings.items()},
    }
    if stored := imitation_facts(folder).get("recipe"):
        if changed := [key for key in stored | recipe if stored.get(key) != recipe.get(key)]:
            raise InputError(
                f"{folder.path} was made otherwise: {', '.join(changed[:3])} differs. Choose another folder, or test "
                "another set-up of the same fit with --like and --label."
            )
        logging.getLogger("schoolsim").info(f"The schools of {path} are kept.")
        return path
    if folder.path.is_file() or any(one.name != IMITATION for one in folder.path.glob("[!.]*")):
        raise InputError(f"{folder.path} is not empty, and holds no cross-test. Give a new or empty folder.")
    warnings = list(condition(fit, zones, path, settings))
    changes = [
        f"{key} = {value}"[:100] for key, value in settings.items() if any(fnmatchcase(key, one) for one in _OF_LIFE)
    ]
    write_text(
        path.with_name(_FACTS), json.dumps({"recipe": recipe, "changes": changes, "warnings": warnings}, indent=2)
    )
    return path


def _by_content(value: Any) -> Any:
    """A file goes by what it holds."""
    if isinstance(value, list | tuple):
        return list(map(_by_content, value))
    is_file = isinstance(value, str | Path) and len(str(value)) < 1000 and Path(value).is_file()
    return fingerprint(value).partition(" sha256:")[2] if is_file else json.loads(json.dumps(value, default=str))
