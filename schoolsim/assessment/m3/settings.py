"""What ``--set`` may change in an M3 fit."""

from pydantic import Field

from schoolsim.scenario.section import NonNegative, Positive, Section


class Weights(Section):
    """Multipliers of the objective's terms (eq. 38). With 0, a kind of data is left out."""

    catch: Positive = 1.0
    index: NonNegative = 1.0
    spawning_index: NonNegative = 1.0
    lengths: NonNegative = 1.0
    known_tags: NonNegative = 1.0
    unknown_tags: NonNegative = 1.0
    origin: NonNegative = 1.0
    mortality: Positive = 1.0
    steepness: Positive = 1.0


class M3Settings(Section):
    recruitment_sd: float = Field(0.3, gt=0, le=5)
    """Log-scale SD of the penalty on recruitment deviations."""
    initial_deviations: bool = True
    """Whether the first year's ages have deviations too (Table 1). If not, they are at unfished equilibrium."""
    mortality_sd: float | None = Field(None, gt=0, le=5)
    """Estimate a factor on each stock's M, under a lognormal prior about 1 with this SD (eq. 34-35)."""
    steepness_sd: float | None = Field(None, gt=0, le=5)
    """Estimate steepness, under a normal prior about the given value with this SD on the logit scale (eq. 36-37)."""
    max_rounds: int = Field(12, ge=1, le=1000)
    """Of the search. Each round takes a new Hessian."""
    weights: Weights = Weights()
