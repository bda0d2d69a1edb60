"""How tags should be treated before they have mixed."""

from schoolsim.studies.study import Study
from schoolsim.studies.tag_mixing import page
from schoolsim.studies.tag_mixing.experiment import Settings, run

STUDY = Study(
    title="Tags before they mix",
    description="Each treatment of early tag returns is fitted to the same data. The cases differ in how fast the fish "
    "swim, where they are released and how many tags are reported, and share their random numbers.",
    default_n=40,
    settings=Settings,
    run=run,
    sections={"Scores": [page.harm_or_good, page.treatment_ratios, page.treatment_scores]},
    may_change=frozenset({"mfcl_fits"}),
)
