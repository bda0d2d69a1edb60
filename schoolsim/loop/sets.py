"""The operating models of a closed loop: one scenario, or a set of them with weights."""

from typing import NamedTuple

from schoolsim.errors import InputError
from schoolsim.models.registry import load_scenario
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.load import cases_of
from schoolsim.scenario.sweep import case_labels

_SELECTOR = "mse.operating_model"


class Member(NamedTuple):
    name: str
    scenario: Scenario
    weight: float
    """0 in the robustness set."""


def as_sweep(scenario: Scenario) -> Scenario:
    """With its listed operating models as the last key of its sweep, unless one of them is chosen."""
    if not scenario.mse.operating_models or scenario.mse.operating_model:
        return scenario
    return load_scenario(scenario, {_SELECTOR: [one.name for one in scenario.mse.operating_models]})


def members_of(scenario: Scenario) -> list[Member]:
    """In the order of the cases of ``as_sweep``. Their weights add up to 1."""
    scenario, members = as_sweep(scenario), []
    swept = [{key: value for key, value in one.items() if key != _SELECTOR} for one in case_labels(scenario.sweep)]
    distinct = [one for place, one in enumerate(swept) if one not in swept[:place]]
    if len(scenario.mse.weights) not in (0, len(distinct)):
        raise InputError(f"mse.weights: give one for each of the sweep's {len(distinct)} cases, or none.")
    for case, settings in zip(cases_of(scenario) if scenario.sweep else [scenario], swept, strict=True):
        listed = next((one for one in case.mse.operating_models if one.name == case.mse.operating_model), None)
        weight = scenario.mse.weights[distinct.index(settings)] if scenario.mse.weights else 1.0
        labels = [f"{key} = {value}" for key, value in settings.items()]
        if listed:
            if listed.scenario:
                case = load_scenario(listed.scenario, settings | {"seed": case.seed, "mse": case.mse.model_dump()})
            case, weight, labels = load_scenario(case, listed.changes), weight * listed.weight, [listed.name, *labels]
            if case.sweep:
                raise InputError(f"The operating model '{listed.name}' is a sweep. Give it one value of each setting.")
        alone = case.mse.model_copy(update={"operating_models": [], "operating_model": "", "weights": []})
        members.append(Member(", ".join(labels) or case.name, case.model_copy(update={"mse": alone}), weight))
    if not (total := sum(one.weight for one in members)):
        raise InputError("Every operating model has a weight of 0, so there is no reference set. Raise one.")
    return [one._replace(weight=one.weight / total) for one in members]
