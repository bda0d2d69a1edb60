"""The faults of simulated data that ``explain`` takes away.

| Cause | Once it is taken away |
|---|---|
| `index` | Every index is proportional to the fish that its fishery could catch, on one scale in all zones. It keeps its noise |
| `sizes` | Samples are of the zone's fish, as if those were mixed, and not of the fished cells. They keep their noise |
| `tags` | Tags are mixed through their zone from the day of release, none is lost, and they are reported as the model is told |
| `biology` | M, growth and steepness are told truly |
| `noise` | Samples, catches and effort are exact, and no catch goes unreported. Tag returns are the mean of up to 20 programmes |

Otoliths, kin and the records by cell stay as they are. Your own MFCL or SS3 files keep their biology, and their tag
losses and reporting. The cohort models have no cells, so only the errors that their settings add are taken away.
"""  # noqa: E501

from collections.abc import Mapping
from typing import Any

from schoolsim.scenario.assessment import Assessment

NONE, ALL = "none", "all"
CAUSES = {
    "index": "the index",
    "sizes": "the size samples",
    "tags": "the tags",
    "biology": "the told biology",
    "noise": "error in the samples and reports",
}
Mends = Mapping[str, Mapping[str, Any]]
"""By cause, the settings that take it away."""

TOLD_TRULY = {
    f"assessment.{name}": value
    for name, value in Assessment().model_dump().items()
    if name in ("mortality_per_year", "growth", "given_growth", "steepness")
}
EXACT_REPORTS = dict.fromkeys(
    [
        f"errors.{name}"
        for name in ("catch_sd", "effort_sd", "missing_catch", "missing_effort", "under_reporting.share")
    ],
    0.0,
)
