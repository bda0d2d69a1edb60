"""What a release offered stays. fixtures/public-surface.txt lists it: add lines to it, and never remove one.

``python -m tests.test_public_surface`` prints today's lines.
"""

import inspect
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest
import typer.main

import schoolsim
from schoolsim.assessment.registry import BUILT_IN, find_method
from schoolsim.cli.main import app
from schoolsim.models.cohorts.settings.conditioning import ConditionSettings
from schoolsim.models.registry import MODELS, find_engine
from schoolsim.scenario.layers import built_in_names
from schoolsim.scenario.section import is_named, sections_in
from schoolsim.studies.study import NAMES, find_study

PINNED = set((Path(__file__).parent / "fixtures/public-surface.txt").read_text(encoding="utf-8").splitlines())


def arguments(owner, function):
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        yield f"{owner} takes {one.name}"
        if one.kind in (one.POSITIONAL_OR_KEYWORD, one.VAR_POSITIONAL):
            yield f"{owner} takes {one.name} in place {place}"
        if one.default is not one.empty or one.kind is one.VAR_POSITIONAL:
            yield f"{owner} can do without {one.name}"


def python_names():
    for name in schoolsim.__all__:
        yield f"python {name}"
        if callable(value := getattr(schoolsim, name)) and name != "InputError":
            yield from arguments(f"python {name}", value)


def commands():
    top = typer.main.get_command(app)
    for name, command in {"schoolsim": top, **top.commands}.items():
        yield f"command {name}"
        positional = [one for one in command.params if one.param_type_name == "argument"]
        for one in command.params:
            words = [f"argument {positional.index(one)}"] if one in positional else one.opts + one.secondary_opts
            yield from (f"command {name} takes {word}" for word in words)
            yield from (f"command {name} can do without {word}" for word in words if not one.required)


def choices(annotation):
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


def keys(section, prefix):
    for name, field in section.model_fields.items():
        yield prefix + name
        yield from (f"{prefix}{name} = {choice}" for choice in choices(field.annotation))
        for inner in sections_in(field.annotation):
            yield from keys(inner, f"{prefix}{name}.{'NAME.' * is_named(field.annotation)}")


def settings():
    groups = {name: find_engine(name).settings for name in MODELS} | {"condition": ConditionSettings}
    groups |= {name: find_method(name).settings for name in BUILT_IN}
    groups |= {name: find_study(name).settings for name in NAMES}
    for name, section in groups.items():
        yield from keys(section, f"setting {name}: ")
    yield from (f"scenario {name}" for name in built_in_names())


def surface():
    return {*python_names(), *commands(), *settings()}


def breaks(pinned, now):
    """What has gone, and any new argument of an old function or command that must be given."""
    owners = {line.partition(" takes ")[0] for line in pinned}
    added = [line for line in now - pinned if " takes " in line and " in place " not in line]
    needed = [line for line in added if line.partition(" takes ")[0] in owners]
    return sorted(pinned - now) + [line for line in needed if line.replace(" takes ", " can do without ") not in now]


def test_nothing_that_was_released_is_gone():
    assert breaks(PINNED, surface()) == []


@pytest.mark.parametrize(
    "line", ["python run takes workers", "command run takes --no-report", "setting schools: recruitment.sd"]
)
def test_a_removal_is_noticed(line):
    assert breaks(PINNED, PINNED - {line}) == [line]


def test_an_addition_passes_unless_old_callers_must_give_it():
    new = "python run takes colour"
    assert breaks(PINNED, PINNED | {new, "python run can do without colour", "python paint takes colour"}) == []
    assert breaks(PINNED, PINNED | {new}) == [new]


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
