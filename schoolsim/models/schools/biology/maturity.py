"""The share of fish that are mature."""

from scipy.special import expit

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.settings.life import Maturity, MaturityByAge


def share_mature(rule: Maturity, age_months: Ints, length_cm: Floats) -> Floats:
    """Ages and lengths broadcast; the rule uses only one of them. By length it is eq. 13."""
    if isinstance(rule, MaturityByAge):
        return 0.5 * (age_months >= rule.half_from_months) + 0.5 * (age_months >= rule.all_from_months)
    return expit(rule.slope_per_cm * length_cm - rule.intercept)
