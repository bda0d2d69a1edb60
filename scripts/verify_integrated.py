"""The integrated model's bias and intervals on schools in a well-mixed ocean of three zones.

Usage: python scripts/verify_integrated.py [-n REALISATIONS]
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

import schoolsim
from schoolsim.assessment.integrated.methods import assess
from schoolsim.assessment.integrated.settings import IntegratedSettings
from schoolsim.datasets.recent import RATIOS
from schoolsim.evaluation.scores import score
from schoolsim.evaluation.summary import accuracy

FIRST = 101
"""The model was developed on earlier realisations."""

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from tests.oceans import AS_MODELS_ASSUME, well_mixed

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, default=40)
    tables = []
    for number in range(FIRST, FIRST + parser.parse_args().n):
        truth, scenario = well_mixed(number)
        observed = schoolsim.observe(truth, AS_MODELS_ASSUME)
        tables.append(score(assess(observed, scenario.assessment, IntegratedSettings()), truth, observed, "integrated"))
    scores = pd.concat(tables)
    print(scores.drop_duplicates("realisation")["status"].value_counts().to_string())
    print(accuracy(scores).loc["integrated"].reindex(["spawning_biomass", *RATIOS, "msy"]).round(3).to_string())
