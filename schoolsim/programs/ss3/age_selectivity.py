"""The control file's selectivities for data that have a catch at age: a value for each fleet and age."""

from collections.abc import Iterator

import numpy as np

from schoolsim.programs.ss3.biology import survivorship
from schoolsim.programs.ss3.plan import Plan
from schoolsim.programs.ss3.text import FIXED, comment, parameter, row

_STEP_BY_AGE = 17
_LEAST_SHARE = 1e-5


def age_selectivity(plan: Plan) -> Iterator[str]:
    yield comment("Length has no effect beyond that of age.")
    yield from (row(0, 0, 0, 0, note=name) for name in plan.fleets)
    yield comment(f"Selectivity by age. Columns: {_STEP_BY_AGE} = a step in its log at each age, 0, 0, 0.")
    yield from (row(_STEP_BY_AGE, 0, 0, 0, note=name) for name in plan.fleets)
    yield comment("Starting values are a fleet's catch at age over an unfished stock. Without samples they are fixed.")
    lengths = plan.samples.get("length")
    for fleet, name in enumerate(plan.fleets):
        caught = np.nansum(plan.observed["catch_at_age"].values[:, fleet], axis=0)
        in_logs = np.log((caught / max(caught.sum(), 1) + _LEAST_SHARE) / survivorship(plan))
        phase = 2 if lengths and lengths.size[:, fleet].any() else FIXED
        yield parameter(f"{name}: log selectivity at age 0", 0, -1, 1)
        for age, start in enumerate(np.diff(in_logs), start=1):
            yield parameter(f"{name}: its change to age {age}", start, start - 6, start + 6, phase, 2)
    yield row(0, note="selectivity does not drift by size and time")
