"""The outside programs that schoolsim can export to and run."""

from schoolsim.assessment.mfcl import MFCL
from schoolsim.assessment.ss3 import SS3

PROGRAMS = {program.name: program for program in (MFCL, SS3)}
