"""Settings of the closed loop. Only ``schoolsim mse`` uses them."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from schoolsim.errors import suggest
from schoolsim.scenario.section import Name, NonNegative, Positive, Section, Share, require_table


class Closure(Section):
    """No fishing where all of these hold. An empty list stands for all."""

    model_config = ConfigDict(strict=False)  # Python callers may give tuples, ranges or arrays

    fisheries: list[Name] = []
    """Names of fisheries, or of the cohort model's fleets."""
    months: list[Annotated[int, Field(ge=1, le=12)]] = []
    """From 1 to 12."""
    zones: list[Annotated[int, Field(ge=1)]] = []
    """Zone numbers."""
    boxes: list[Annotated[list[float], Field(min_length=4, max_length=4)]] = []
    """The cells whose centres lie in any [south, north, west, east], in degrees."""
    shapes: list[Name] = []
    """Or in the polygons of any of these files, which are as for grid.zones."""
    displace: bool = False
    """Whether the effort goes to where the fleet may still fish, or is removed."""
    switch_to: list[Name] = []
    """Fisheries that take up some of the closed effort, in the same cells and month where they fish those."""
    switch_share: float = Field(0.6, ge=0, le=5)
    """How much, in tonnes at recent catch rates. WCPFC's free-school sets replace this share of FADs' yellowfin."""

    @model_validator(mode="after")
    def _share_has_a_use(self) -> Self:
        if not self.switch_to and not self.is_default("switch_share"):
            raise ValueError("switch_share needs switch_to. Name the fisheries, or remove it")
        return self


class IndexTarget(Section):
    """The catch limit is the recent catch x (index / target) ^ gain."""

    target: Positive = 1.0
    """As a multiple of the index when management begins."""
    gain: Positive = 1.0
    """How strongly the catch follows the index."""
    years: int = Field(3, ge=1)
    """The index and the catch are means of this many years."""


class HockeyStick(Section):
    """The catch limit is a harvest rate x the estimated biomass. The rate falls in a line from trigger to limit."""

    model: Name = "fox"
    """A built-in assessment, mfcl, ss3 or your module:function. The procedure's name may give it: hockey-stick/xsa."""
    model_settings: dict[str, Any] = {}
    """As for schoolsim assess --set."""
    harvest: NonNegative = 0.8
    """The full rate, as a share of the estimated Fmsy."""
    trigger: Positive = 1.0
    """B / Bmsy above which the rate is full."""
    limit: NonNegative = 0.4
    """B / Bmsy below which it is 0."""
    proxy_depletion: float = Field(0.4, gt=0, lt=1)
    """For a model that gives no MSY: Bmsy over the unfished biomass that its mean recruitment would give."""
    proxy_harvest_over_m: Positive = 0.4
    """Likewise: Fmsy over the mean natural mortality that it is told."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.limit >= self.trigger:
            raise ValueError("limit must be below trigger")
        return self


class Wcpfc(Section):
    """Estimated SB / SB(F=0) sets a multiple of each fleet's baseline. The points are from SPC's PIMPLE."""

    model: Name = "fox"
    """As for the hockey stick: wcpfc/ss3."""
    model_settings: dict[str, Any] = {}
    """As for schoolsim assess --set."""
    depletion: list[NonNegative] = Field([0.2, 0.4, 0.57, 0.8], min_length=1)
    """Rising values of SB / SB(F=0), joined linearly and level beyond."""
    multipliers: list[NonNegative] = [0.2, 1.0, 1.0, 1.2]
    """The multiple at each."""
    scale: NonNegative = 1.0
    """Multiplies them all, so that the rule has one number to tune."""
    largest_change: Positive = 0.1
    """The multiple changes by this share at most, from one advice to the next."""
    by_catch: list[Name] = []
    """The fisheries or fleets whose baseline is their recent catch. That of the others is their recent effort."""
    exempt: list[Name] = []
    """Those that keep their recent effort."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        require_table(depletion=self.depletion, multipliers=self.multipliers)
        if both := set(self.by_catch) & set(self.exempt):
            raise ValueError(f"'{both.pop()}' is both in by_catch and exempt. Choose one")
        return self


class Measure(Section):
    """Advice that never changes. Its name is that of a procedure."""

    effort: dict[Name, NonNegative] = {}
    """Multiples of the status quo, by fishery or fleet."""
    catch: NonNegative = 0.0
    """If above 0, a limit in tonnes a year."""
    closures: list[Closure] = []


class OperatingModel(Section):
    """One of a set."""

    name: Name
    weight: NonNegative = 1.0
    """In the reference set, in any unit. At 0 it is a test of robustness, which is shown but not pooled."""
    scenario: str = ""
    """Another scenario, built in or a file, which takes this one's seed and [mse]; empty for this one."""
    changes: dict[str, Any] = {}
    """Settings, as for --set."""


class Management(Section):
    """The years after the history, for schoolsim mse."""

    years: int = Field(30, ge=1, le=1000)
    """How many are projected."""
    interval_years: int = Field(3, ge=1)
    """New advice comes this often."""
    lag_years: int = Field(1, ge=0)
    """The latest years, this many, are not yet in the data when advice is given."""
    effort_years: int = Field(3, ge=1)
    """Each future year has the effort of one of the last so many, drawn at random. This is the status quo."""
    ocean_years: int = Field(0, ge=0)
    """Likewise its ocean, for the schools. 0 is 10 with a file of SST, which may have warmed, and else all of them."""
    effort_multipliers: dict[Name, NonNegative] = {}
    """By fishery or fleet: changes the mix of that effort, under every procedure."""
    implementation_sd: float = Field(0.0, ge=0, le=5)
    """Log-scale SD of the yearly error with which an effort or a catch limit is met. It keeps the mean."""
    implementation_bias: float = Field(0.0, gt=-1, le=10)
    """An effort or a catch limit is exceeded by this share, on average."""
    largest_effort: Positive = 5.0
    """To take a catch limit, effort rises to this multiple of the status quo at most."""
    largest_change: Positive = 0.2
    """The index rule and the hockey stick change their catch limit by this share at most."""
    stock: str = ""
    """Of several that are reported apart, the one that is managed; empty for the first."""
    closures: list[Closure] = []
    """These hold under every procedure."""
    time_limit_seconds: Positive = 3600.0
    """For one fit of MFCL, SS3 or your own model. One that takes longer counts as failed."""
    parameters: dict[Name, float] = {}
    """Values for the optional arguments of your own procedure."""
    target_depletion: Share = 0.5
    """The statistic target_proximity measures the distance from this SB / SB(F=0)."""
    operating_models: list[OperatingModel] = []
    """Tables of name, weight, scenario and changes: a reference set and its tests of robustness."""
    operating_model: str = ""
    """The name of the only one of them to run; empty for all."""
    weights: list[NonNegative] = []
    """One for each case of a sweep, which makes that a reference set."""
    index_target: IndexTarget = IndexTarget()
    hockey_stick: HockeyStick = HockeyStick()
    wcpfc: Wcpfc = Wcpfc()
    measures: dict[Name, Measure] = {}

    @property
    def shape_files(self) -> list[str]:
        closures = [*self.closures, *(one for measure in self.measures.values() for one in measure.closures)]
        return list(dict.fromkeys(path for closure in closures for path in closure.shapes))

    @property
    def is_a_set(self) -> bool:
        return bool(self.operating_models or self.weights)

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        names = [one.name for one in self.operating_models]
        if len(set(names)) < len(names):
            raise ValueError("two operating_models have one name. Change one")
        if self.operating_model not in ("", *names):
            raise ValueError(
                f"operating_model: there is no '{self.operating_model}'. {suggest(self.operating_model, names)}"
            )
        return self
