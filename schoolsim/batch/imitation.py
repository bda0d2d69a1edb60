"""The scenario that a cross-test conditions, which it keeps in its run folder."""

import json
import logging
from collections.abc import Callable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from schoolsim.batch.files import write_text
from schoolsim.batch.folder import IMITATION, RunFolder
from schoolsim.errors import InputError
from schoolsim.models.registry import load_scenario
from schoolsim.scenario.base import Scenario
from schoolsim.tables.files import fingerprint

IMITATION_PAGE = f"{IMITATION}/stock.html"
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
    "environment*",
    "fishing.effort_multiplier",
)
"""Settings that make the truth another stock than the fit's."""


def imitation_facts(folder: RunFolder) -> dict[str, Any]:
    path = folder.path / IMITATION / _FACTS
    return dict(json.loads(path.read_text(encoding="utf-8"))) if path.is_file() else {}


def imitation_in(
    folder: RunFolder,
    files: Sequence[Path],
    zones: str,
    settings: Mapping[str, Any],
    condition: Callable[[Path], Sequence[str]],
) -> Scenario:
    """``condition`` writes it to a path and gives its warnings. One made from the same files and settings is kept."""
    path = folder.path / IMITATION / "stock.toml"
    recipe = {
        "the fit": sorted(map(fingerprint, files)),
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
        return load_scenario(path)
    if folder.path.is_file() or any(one.name != IMITATION for one in folder.path.glob("[!.]*")):
        raise InputError(f"{folder.path} is not empty, and holds no cross-test. Give a new or empty folder.")
    warnings = list(condition(path))
    changes = [
        f"{key} = {value}"[:100] for key, value in settings.items() if any(fnmatchcase(key, one) for one in _OF_LIFE)
    ]
    write_text(
        path.with_name(_FACTS), json.dumps({"recipe": recipe, "changes": changes, "warnings": warnings}, indent=2)
    )
    return load_scenario(path)


def _by_content(value: Any) -> Any:
    """A file goes by what it holds."""
    if isinstance(value, list | tuple):
        return list(map(_by_content, value))
    is_file = isinstance(value, str | Path) and len(str(value)) < 1000 and Path(value).is_file()
    return fingerprint(value).partition(" sha256:")[2] if is_file else json.loads(json.dumps(value, default=str))
