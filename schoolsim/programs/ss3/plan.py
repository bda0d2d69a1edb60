"""What the data file and the control file must agree on."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.assessment.catch import Catch, complete_catch
from schoolsim.assessment.observed import catch_rates, has_tags, index_fisheries
from schoolsim.assessment.regions import index_sds, is_regional, regional_indices
from schoolsim.datasets.steps import Step, step_of
from schoolsim.programs.ss3.growth import Growth, told_growth
from schoolsim.programs.ss3.sizes import Samples, population_edges, size_samples
from schoolsim.programs.ss3.tags import Tags, tag_groups
from schoolsim.programs.ss3.text import fleet_name
from schoolsim.scenario.assessment import Assessment


@dataclass(frozen=True, eq=False)
class Plan:
    observed: xr.Dataset
    rule: Assessment
    step: Step
    fleets: list[str]
    """SS3's names for the fisheries, in their order. There are no other fleets."""
    catch: Catch
    index: Floats
    """By (time, fishery); NaN where there is none."""
    index_sd: Floats
    """By fishery."""
    growth: Growth
    population_edges_cm: Floats
    samples: dict[str, Samples]
    tags: Tags | None


def make_plan(observed: xr.Dataset, rule: Assessment) -> Plan:
    catch, growth = complete_catch(observed), told_growth(observed)
    edges = population_edges(observed, rule, growth)
    told_sd = np.full(observed.sizes["zone"], float(observed["told_effort_sd"]))
    return Plan(
        observed=observed,
        rule=rule,
        step=step_of(observed),
        fleets=[fleet_name(number, str(name)) for number, name in enumerate(observed["fishery"].values, start=1)],
        catch=catch,
        index=_index_by_fishery(observed, rule),
        index_sd=(index_sds(observed, rule) if is_regional(observed, rule) else told_sd)[
            observed["fishery_zone"].values - 1
        ],
        growth=growth,
        population_edges_cm=edges,
        samples=size_samples(observed, rule, edges),
        tags=tag_groups(observed, growth, catch.tonnes) if rule.tags and has_tags(observed) else None,
    )


def _index_by_fishery(observed: xr.Dataset, rule: Assessment) -> Floats:
    """A zone's index belongs to one of its fisheries, and so shares that selectivity."""
    index = (regional_indices if is_regional(observed, rule) else catch_rates)(observed, rule)[
        :, observed["fishery_zone"].values - 1
    ]
    return np.where(index_fisheries(observed) & np.isfinite(index), index, np.nan)
