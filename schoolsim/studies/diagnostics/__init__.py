"""Whether the usual diagnostics notice faults whose cost is known."""

from schoolsim.studies.diagnostics import page
from schoolsim.studies.diagnostics.experiment import Settings, run
from schoolsim.studies.study import Study

STUDY = Study(
    title="What diagnostics notice",
    description="One fault at a time is planted in an ocean that is otherwise as the model assumes. The cases share "
    "their random numbers. The size of each fault is assumed.",
    default_n=40,
    settings=Settings,
    run=run,
    sections={"Alarms": [page.alarms, page.foresight, page.value_against_error]},
)
