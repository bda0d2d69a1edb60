"""Scenario files and overrides as layers of raw tables, and how a layer changes those under it."""

import codecs
import json
import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any

from schoolsim.errors import InputError, suggest
from schoolsim.resources import DATA
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.section import STAND_IN, Section, is_file_name

Table = dict[str, Any]

_BUILT_INS = DATA / "scenarios"
SCENARIO_KEY = "scenario"
"""Under [sweep], it lists whole scenarios: a set of truths."""
_LARGEST_FILE_BYTES = 10_000_000
_UNDECODED = "\N{REPLACEMENT CHARACTER}"
_WINDOWS_PATHS = "Put Windows paths in 'single quotes', or write them with /."


@dataclass(frozen=True)
class Layer:
    """Some settings, and where the user wrote them."""

    origin: str
    table: Table
    folder: Path = Path()
    """File names are taken from here."""


def built_in_names() -> list[str]:
    """The shipped scenarios that can be run. A base that they extend is left out."""
    return sorted(path.stem for path in _BUILT_INS.glob("*.toml") if not path.stem.endswith("-base"))


def find_scenario(source: str | Path, folder: Path = Path()) -> Path:
    """The file of a built-in name, or of a path taken from ``folder``."""
    if isinstance(source, str) and source in {path.stem for path in _BUILT_INS.glob("*.toml")}:
        return _BUILT_INS / f"{source}.toml"
    path = _from_folder(source, folder)
    try:
        if path.is_file():
            return path
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}. Check the path and its permissions.") from None
    if path.is_dir():
        raise InputError(f"{source} is a folder. Give a scenario file, such as {Path(source) / 'scenario.toml'}.")
    if is_file_name(str(source)):
        raise InputError(f"{source}: there is no such scenario file. Check the path.")
    raise InputError(f"No built-in scenario is named '{source}'. {suggest(str(source), built_in_names())}")


def file_layers(path: Path, _extenders: tuple[Path, ...] = ()) -> list[Layer]:
    """A file's layer, on top of those of the files that it extends."""
    origin = path.stem if path.parent == _BUILT_INS else str(path)
    if path.resolve() in _extenders:
        raise InputError(f"{origin}: extends: the files extend each other in a circle. Remove one 'extends'.")
    table = {"name": path.stem, "description": ""} | _read_toml(path)
    below: list[Layer] = []
    if "extends" in table:
        parent = table.pop("extends")
        if not isinstance(parent, str):
            raise InputError(f"{origin}: extends: give one built-in name or file, in quotes.")
        try:
            parent_path = find_scenario(parent, path.parent)
        except InputError as error:
            raise InputError(f"{origin}: extends: {error}") from None
        below = file_layers(parent_path, (*_extenders, path.resolve()))
    return [*below, Layer(origin, table, path.parent)]


def override_layers(overrides: Mapping[str, Any], origin: str = "override") -> list[Layer]:
    """One layer per dotted key. A change of ``kind`` goes first, as it resets the rest of its table."""
    layers = []
    for key in sorted(overrides, key=lambda key: not key.endswith(".kind")):
        table: Any = _plain(overrides[key])
        for part in reversed(split_key(key)):
            table = {part: table}
        layers.append(Layer(origin, table))
    return layers


def split_key(key: str) -> list[str]:
    """The parts of a dotted key. A part that holds a dot is quoted, as in TOML."""
    parts = re.findall(r""""[^"]*"|'[^']*'|[^.]+""", key) or [key]
    return [part[1:-1] if re.fullmatch(r"(['\"]).*\1", part) else part.strip() for part in parts]


def dotted(parts: Sequence[str]) -> str:
    """The reverse of ``split_key``."""
    return ".".join(json.dumps(part, ensure_ascii=False) if "." in part else part for part in parts)


def parse_assignment(text: str) -> tuple[str, Any]:
    """Splits ``key=value``. The value is read as TOML, or else as bare text."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise InputError(f"--set {text}: write it as key=value, such as time.last_year=1980.")
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key, value


def merge(below: Table, above: Table, *, named: bool = False) -> Table:
    """Lays one table over another. A table of another ``kind`` replaces the old one whole.

    Among the ``named`` tables of the fisheries or stocks, ``NAME = false`` removes one and ``*`` stands for all.
    """
    merged = dict(below)
    if named and isinstance(for_all := above.get("*"), dict):
        above = {name: value for name, value in above.items() if name != "*"}
        names = [*below, *(name for name, value in above.items() if value is not False)]
        merged = merge(merged, dict.fromkeys(names, for_all), named=True)
    for key, value in above.items():
        if named and value is False and key in merged:
            del merged[key]
        elif isinstance(value, dict):
            old = merged.get(key)
            if not isinstance(old, dict) or value.get("kind", old.get("kind")) != old.get("kind"):
                old = {}
            merged[key] = merge(old, value, named=key in ("fisheries", "stocks") and not named)
        else:
            merged[key] = value
    return merged


def changes(before: Table, after: Table) -> Table:
    """What ``merge`` must lay over the one to give the other."""
    found: Table = {key: False for key in before if key not in after}
    for key, value in after.items():
        if (old := before.get(key)) != value:
            is_alike = isinstance(old, dict) and isinstance(value, dict) and old.get("kind") == value.get("kind")
            found[key] = changes(before[key], value) if is_alike else value
    return found


def _read_toml(path: Path) -> Table:
    try:
        if path.stat().st_size > _LARGEST_FILE_BYTES:
            raise InputError(f"{path}: a scenario file may have 10 MB at most. Is this the right file?")
        raw = path.read_bytes()
        is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = raw.decode("utf-16" if is_utf16 else "utf-8-sig", "replace").replace("\r\n", "\n").replace("\r", "\n")
        table = tomllib.loads(text)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check its permissions.") from None
    except tomllib.TOMLDecodeError as error:
        hint = f" {_WINDOWS_PATHS}" if "\\" in text else ""
        raise InputError(f"{path}: this is not valid TOML: {error}. Mend that line.{hint}") from None
    if _UNDECODED in str(table):  # a Windows code page does no harm in comments, but a name or path would be a guess
        before_a_comment = re.search(f"(?m)^[^#\n]*{_UNDECODED}", text)
        line = 1 + text.count("\n", 0, before_a_comment.start() if before_a_comment else text.find(_UNDECODED))
        raise InputError(f"{path}: line {line} is not UTF-8 text. Save the file as UTF-8.")
    return table


def _plain(value: Any) -> Any:
    """Turns paths, tuples and NumPy values into what TOML would have given."""
    if isinstance(value, Path):
        return str(value.absolute())
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _from_folder(name: str | Path, folder: Path) -> Path:
    """Backslashes part folders, unless a file has them in its name. Unlike Path's, these functions never raise."""
    as_given, with_slashes = (folder / os.path.expanduser(text) for text in (name, str(name).replace("\\", "/")))  # noqa: PTH111
    return as_given if os.path.exists(as_given) else with_slashes  # noqa: PTH110


def file_paths(key: str, value: Any, folder: Path, kind: type[Scenario]) -> Any:
    """Makes absolute any file names in the value of a setting."""
    if isinstance(value, list):
        return [file_paths(key, item, folder, kind) for item in value]
    if key == SCENARIO_KEY and isinstance(value, str) and is_file_name(value):
        return str(_from_folder(value, folder).resolve())
    if key not in kind.FILE_KEYS or not isinstance(value, str) or value in ("", STAND_IN):
        return value
    if re.search(r"[\x00-\x1f]", value):  # as in "data\new.csv"
        raise InputError(f"{key}: the path {value!r} holds a control character. {_WINDOWS_PATHS}")
    is_built_in = key in kind.BUILT_IN_FILE_KEYS and not is_file_name(value)
    return value if is_built_in else str(_from_folder(value, folder).resolve())


def with_absolute_paths(layer: Layer, kind: type[Scenario]) -> Layer:
    """Where a setting takes a list of files, one file may stand for the list."""

    def within(table: Table, section: Any, path: str) -> Table:
        table = dict(table)
        for name, value in table.items():
            default, key = getattr(section.model_fields.get(name), "default", None), f"{path}{name}"
            if isinstance(value, dict) and isinstance(default, Section):
                table[name] = within(value, type(default), f"{key}.")
            elif key == "mse.operating_models" and isinstance(value, list):
                table[name] = [operating_model(one) if isinstance(one, dict) else one for one in value]
            elif key in ("mse.closures", "mse.measures"):
                table[name] = with_shapes(value)
            elif key in kind.FILE_KEYS:
                if isinstance(value, str) and isinstance(default, list):
                    value = [] if value == STAND_IN else [value]
                table[name] = file_paths(key, value, layer.folder, kind)
        return table

    def with_shapes(value: Any, is_path: bool = False) -> Any:
        if isinstance(value, dict):
            return {name: with_shapes(one, name == "shapes") for name, one in value.items()}
        if isinstance(value, list):
            return [with_shapes(one, is_path) for one in value]
        return str(_from_folder(value, layer.folder).resolve()) if is_path and isinstance(value, str) else value

    def operating_model(table: Table) -> Table:
        source, changes = table.get("scenario"), table.get("changes")
        if isinstance(source, str) and is_file_name(source):
            table = table | {"scenario": str(_from_folder(source, layer.folder).resolve())}
        if isinstance(changes, dict):
            nested = reduce(merge, (one.table for one in override_layers(changes)), Table())
            table = table | {"changes": within(nested, kind, "")}
        return table

    return replace(layer, table=within(layer.table, kind, ""))
