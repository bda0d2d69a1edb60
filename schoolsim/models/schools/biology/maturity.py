"""The share of fish that are mature."""

import numpy as np
from scipy.special import expit

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.settings.life import Maturity, MaturityByAge, TableMaturity


def share_mature(rule: Maturity, age_months: Ints, length_cm: Floats) -> Floats:
    """Ages and lengths broadcast; the rule uses only one of them. By length it is eq. 13. A table adds sex first."""
    if isinstance(rule, MaturityByAge):
        return 0.5 * (age_months >= rule.half_from_months) + 0.5 * (age_months >= rule.all_from_months)
    if isinstance(rule, TableMaturity):
        return np.array([np.interp(age_months, rule.ages_months, sex) for sex in (rule.male, rule.female)])
    return expit(rule.slope_per_cm * length_cm - rule.intercept)
