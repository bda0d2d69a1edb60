"""The .age_length file: the ages of fish at each length."""

import numpy as np
import xarray as xr

from schoolsim.arrays import total_by
from schoolsim.assessment.otoliths import aged_fish
from schoolsim.programs.mfcl.fisheries import Fishery
from schoolsim.programs.mfcl.frq import first_year
from schoolsim.programs.mfcl.text import block, comment, date, file_of
from schoolsim.scenario.assessment import Assessment


def age_length_text(observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery]) -> str:
    """Empty if there is no aged fish that MFCL can place."""
    fish, shape, samples, left_out = aged_fish(observed, rule), (observed.sizes["length"], observed.sizes["age"]), [], 0
    numbers = {one.source: number for number, one in enumerate(fisheries, 1)}
    for (source, step), own in fish.groupby(["fishery", "step"]):
        if source not in numbers or not fisheries[numbers[source] - 1].recorded[step]:
            left_out += len(own)  # MFCL stops on a sample that has no record
            continue
        counts = total_by(None, (own["length_bin"].to_numpy(), own["age"].to_numpy()), shape).astype(int)
        heading = block("year, month, fishery, species", [*date(first_year(observed), step), numbers[source], 1])
        samples.append("\n".join([heading, *(" ".join(map(str, line)) for line in counts.tolist())]))
    if not samples:
        return ""
    return file_of(
        [
            comment(
                "Otoliths for MULTIFAN-CL, written by schoolsim. Each sample has lengths down and age classes across. "
                f"MFCL takes the ages to be without error. Left out: {left_out} fish of quarters with no record."
            ),
            block("samples", len(samples)),
            block("the share of its fish that each counts as", np.ones(len(samples))),
            *samples,
        ]
    )
