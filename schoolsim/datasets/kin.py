"""The kinds of close kin."""

from enum import IntEnum


class Kinship(IntEnum):
    MOTHER_OFFSPRING = 1
    FATHER_OFFSPRING = 2
    MATERNAL_HALF_SIBLINGS = 3
    PATERNAL_HALF_SIBLINGS = 4
    FULL_SIBLINGS = 5


PARENT_OFFSPRING = (Kinship.MOTHER_OFFSPRING, Kinship.FATHER_OFFSPRING)
