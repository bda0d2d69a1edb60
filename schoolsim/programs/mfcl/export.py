"""The input files of MULTIFAN-CL 2.2, from the observed data."""

import xarray as xr

from schoolsim.assessment.mixing import mixing_periods
from schoolsim.assessment.observed import for_age_model, require_data_for
from schoolsim.datasets.steps import step_of
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.age_length import age_length_text
from schoolsim.programs.mfcl.doitall import doitall_text
from schoolsim.programs.mfcl.fisheries import fisheries_of
from schoolsim.programs.mfcl.frq import frq_text
from schoolsim.programs.mfcl.ini import ini_text
from schoolsim.programs.mfcl.tag import tag_text, tags_of
from schoolsim.scenario.assessment import Assessment

FEWEST_STEPS = 12
FEWEST_AGES = 6
_BUFFER_SIZES = (20_000_000, 400_000_000, 400_000_000)
"""For derivatives. What does not fit in them goes to disk, which is slow."""


def input_files(observed: xr.Dataset, rule: Assessment) -> dict[str, str]:
    """The name and text of each file."""
    require_data_for(observed, rule)
    observed, step = for_age_model(observed), step_of(observed)
    if observed.sizes["time"] < FEWEST_STEPS:
        raise InputError(f"MFCL needs {FEWEST_STEPS} {step.name}s of data or more. Raise time.last_year.")
    if observed.sizes["age"] < FEWEST_AGES:
        raise InputError(f"MFCL needs {FEWEST_AGES} age classes or more. {step.more_ages}")
    fisheries, notes = fisheries_of(observed, rule)
    tags, periods = tags_of(observed, rule, fisheries), mixing_periods(observed, rule)
    ages, mixing = age_length_text(observed, rule, fisheries), [int(periods[one.source - 1]) for one in tags.groups]
    files = {
        "sim.frq": frq_text(observed, rule, fisheries, len(tags.groups), notes + tags.notes),
        "sim.ini": ini_text(observed, rule, fisheries, mixing),
        "doitall": doitall_text(observed, rule, fisheries, mixing, has_otoliths=bool(ages)),
        "mfcl.cfg": "".join(f"{size}\n" for size in _BUFFER_SIZES),
    }
    return files | ({"sim.tag": tag_text(tags)} if tags.groups else {}) | ({"sim.age_length": ages} if ages else {})
