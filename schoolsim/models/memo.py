"""Keeps the last scenario that was prepared, for a caller who asks for one realisation after another."""

from pathlib import Path

from schoolsim.models.engine import Prepared
from schoolsim.models.registry import engine_of
from schoolsim.scenario.base import Scenario

_last: tuple[object, Prepared] | None = None


def prepared_once(scenario: Scenario) -> Prepared:
    """It is prepared anew if any setting or input file has changed."""
    global _last
    stamps = [path.stat() for path in map(Path, scenario.files) if path.exists()]
    key = scenario.model_dump_json(), [(one.st_ino, one.st_size, one.st_mtime_ns, one.st_ctime_ns) for one in stamps]
    if (last := _last) is None or last[0] != key:
        _last = last = key, engine_of(scenario).prepare(scenario)
    return last[1]
