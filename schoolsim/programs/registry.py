"""The outside programs that schoolsim can export to and run."""

from schoolsim.programs.mfcl.program import MFCL
from schoolsim.programs.ss3.program import SS3

PROGRAMS = {program.name: program for program in (MFCL, SS3)}
