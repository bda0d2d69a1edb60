"""A growth curve as a setting: the school model's, or one that an assessment is given."""

from typing import Self

from pydantic import Field, model_validator

from schoolsim.scenario.section import NonNegative, Positive, Section, require_table


class GrowthCurve(Section):
    """Mean length at age of one sex (eq. 1-3). The default is one von Bertalanffy curve between the sexes'."""

    first_length_cm: Positive = 17.5
    """Mean fork length at 1 month."""
    last_length_cm: Positive = 147.0
    """Mean fork length at last_age_months."""
    last_age_months: int = Field(84, ge=2)
    """The age at which last_length_cm is reached."""
    k_per_month: Positive = 0.058
    """The von Bertalanffy K."""
    slowdown: NonNegative = 0.0
    """Size of the early slow-down in growth (the paper's b); 0 for none."""
    slowdown_age_months: Positive = 10.5
    """Age at which growth is slowed most."""
    slowdown_sd_months: Positive = 4.0
    """Spread of the slow-down around that age."""
    ages_months: list[NonNegative] = []
    """With lengths_cm, a table that replaces the curve. It is joined smoothly, and is level beyond its ends."""
    lengths_cm: list[Positive] = []
    """Mean fork length at each of those ages."""

    @property
    def grown_cm(self) -> float:
        return max(self.lengths_cm, default=self.last_length_cm)

    @model_validator(mode="after")
    def _grows(self) -> Self:
        require_table(ages_months=self.ages_months, lengths_cm=self.lengths_cm)
        if len(self.ages_months) == 1:
            raise ValueError("a table needs two ages or more")
        if self.last_length_cm <= self.first_length_cm:
            raise ValueError("last_length_cm must be above first_length_cm")
        if self.slowdown / (self.slowdown_sd_months * 2.5066283) >= self.k_per_month:
            raise ValueError("the slow-down cancels all of k_per_month. Lower slowdown")
        return self
