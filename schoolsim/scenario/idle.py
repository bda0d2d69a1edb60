"""Settings that have no effect, because another that they need is off. They get a note, and never an error."""

from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase
from functools import reduce
from typing import Any, NamedTuple

from schoolsim.scenario.base import Scenario
from schoolsim.scenario.layers import built_in_names, file_layers, find_scenario
from schoolsim.scenario.section import Section, is_named


class Need(NamedTuple):
    table: str
    """A pattern of dotted names."""
    settings: str
    """Patterns of names in that table, between spaces."""
    switch: str
    """What they need, in words."""
    is_on: Callable[[Any, Any], Any]
    """From the table and the whole scenario."""


def curve_needs(table: str) -> list[Need]:
    """Of a growth curve."""
    return [
        Need(
            table,
            "first_* last_* k_per_month slowdown*",
            "its table of lengths_cm removed",
            lambda g, _: not g.lengths_cm,
        ),
        Need(table, "slowdown_*", "its slowdown above 0", lambda curve, _: curve.slowdown),
    ]


OF_ALL_MODELS = [
    Need(
        "assessment",
        "mortality_by_age",
        "mortality_per_year = 'estimated'",
        lambda a, _: a.mortality_per_year == "estimated",
    ),
    Need("assessment", "mixing_* reporting_rate", "assessment.tags", lambda rule, _: rule.tags),
    Need(
        "assessment", "shared_catchability", "the regional layout", lambda rule, _: rule.layout in ("auto", "regional")
    ),
    *curve_needs("assessment.given_growth"),
]
THE_LOOP = "the later years of schoolsim mse"
OF_REPORTS = [
    Need("sampling", "fraction", "sampling.size = 0, and no size_table", lambda s, _: not (s.size or s.size_table)),
    Need(
        "errors",
        "first_year",
        "one of the errors above it",
        lambda e, _: (
            any(value for name, value in e if name.endswith(("_sd", "stability")) or "missing" in name)
            or getattr(getattr(e, "confusion", None), "cv", 0)
        ),
    ),
    Need("errors.under_reporting", "*", "its share above 0", lambda rule, _: rule.share or getattr(rule, "up_to", 0)),
    *(
        Need(table, "first_year", THE_LOOP, lambda rule, whole: rule.first_year <= whole.time.last_year)
        for table in ("errors", "errors.under_reporting")
    ),
]
"""Of the models that share the tables of sampling and errors."""
OF_TAGS = [Need("assessment", "tags mixing_* early_* reporting_rate otoliths", "model = 'schools'", lambda *_: False)]
"""Of the models that have neither conventional tags nor otoliths."""


def idle_notes(scenario: Scenario, needs: Sequence[Need]) -> list[str]:
    idle: dict[str, list[str]] = {}
    for path, table in _tables(scenario, ""):
        unmet = [need for need in (*OF_ALL_MODELS, *needs) if _is(path, need.table) and not need.is_on(table, scenario)]
        for name, value in table:
            own = [need for need in unmet if any(fnmatchcase(name, one) for one in need.settings.split())]
            if (
                own
                and not isinstance(value, Section)
                and not table.is_default(name)
                and not _is_built_in(path, name, table)
            ):
                idle.setdefault(own[0].switch, []).append(f"{path}.{name}")
    return [f"No effect without {switch}: {', '.join(keys)}." for switch, keys in idle.items()]


def _is_built_in(path: str, name: str, section: Section) -> bool:
    """Such a value was inherited with at least half of its table, and is kept ready for its switch."""
    for scenario in built_in_names():
        table = file_layers(find_scenario(scenario))[-1].table
        theirs = reduce(lambda table, key: table.get(key, {}), path.split("."), table)
        same = {key: getattr(section, key, None) == one for key, one in theirs.items() if not isinstance(one, dict)}
        if same.get(name) and 2 * sum(same.values()) >= len(same):
            return True
    return False


def _is(path: str, pattern: str) -> bool:
    return path.count(".") == pattern.count(".") and fnmatchcase(path, pattern)


def _tables(section: Section, path: str) -> Iterator[tuple[str, Section]]:
    yield path, section
    for name, value in section:
        inner = (
            {f"{name}.{key}": one for key, one in value.items()}
            if is_named(type(section).model_fields[name].annotation)
            else {name: value}
        )
        for key, one in inner.items():
            if isinstance(one, Section):
                yield from _tables(one, f"{path}.{key}".lstrip("."))
