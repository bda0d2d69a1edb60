"""The whole scenario of the school model."""

from itertools import combinations
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from schoolsim.errors import suggest
from schoolsim.models.schools.settings import life
from schoolsim.models.schools.settings.fisheries import Fishery, Fishing, named_selectivities
from schoolsim.models.schools.settings.recruitment import Recruitment, Spawning, Start
from schoolsim.sampling.settings import Errors, Sampling
from schoolsim.scenario.base import Scenario, Years
from schoolsim.scenario.reference_points import RecentYears
from schoolsim.scenario.section import STAND_IN, Name, NonNegative, Section, Share, Year


class Time(Years):
    """The years that are fished."""

    first_year: Year = 1962
    """The run starts in January of this year."""
    last_year: Year = 1998
    """The run ends in December of this year."""
    run_in_years: int = Field(30, ge=1, le=1000)
    """Unfished years that bring the stock to balance first. All realisations share them."""
    run_in: Literal["noisy", "calm"] = "noisy"
    """'noisy': each realisation then has an unfished generation of its own. 'calm', as in format 1: no noise at all."""

    @property
    def months(self) -> int:
        return 12 * len(self.years)


class GridFiles(Section):
    """The ocean cells and their zones. Paths are relative to the scenario file."""

    cells: Name = "wcpo"
    """'wcpo'; 'ocean', the 5-degree sea within the zones; or a table of lat_south, lon_west, size_degrees by cell."""
    zones: Name = "wcpo-1"
    """'wcpo-1', 'wcpo-2', 'wcpo-7', 'spc-5', 'spc-9', or a table of zone, lat_south, lat_north, lon_west, lon_east."""


class InputFiles(Section):
    """Real data to use in place of the stand-in. Paths are relative to the scenario file."""

    sst: Name = STAND_IN
    """Monthly sea surface temperature in netCDF, on any regular grid."""
    sst_gaps: Literal["refuse", "climatology"] = "refuse"
    """'climatology' gives each month that the SST file lacks the file's mean for that month of the year."""
    soi: Name = STAND_IN
    """NOAA's Southern Oscillation Index table, or a table of year, month, soi."""
    soi_table: Literal["anomaly", "standardized"] = "anomaly"
    """Which of the two tables in NOAA's file to read."""
    effort: list[Name] = []
    """WCPFC monthly files, or tables of year, month, lat, lon, fishery, effort."""
    tags: Name = STAND_IN
    """Tag releases: a table of year, month, lat, lon, length_cm, count, or a MULTIFAN-CL .tag file."""
    tag_regions: Name = "auto"
    """Where a .tag file's regions lie: 'zones' (the scenario's), 'spc-5', 'spc-9', a zone table, or 'auto'."""
    catch: str = ""
    """Of the fisheries that it drives: a table of year, fishery, catch, and any of quarter or month, zone, lat, lon."""
    recruitment: str = ""
    """Deviations from the stock's curve: a table of year, quarter, zone, multiplier."""
    habitat: str = ""
    """A table of lat, lon, habitat by cell. Recruits and schools gather in proportion to it."""


class Tagging(Section):
    """Tag releases and losses. Reporting rates are set by fishery."""

    releases: Annotated[int, Field(ge=0, le=10_000_000)] | Literal["as-given"] = "as-given"
    """Fish to tag in all, in the pattern of the input; 0 for none. The stand-in gives 40,000 in 1989-92."""
    mortality: Share = 0.0
    """Share of the fish that die of being tagged."""
    shedding_per_year: NonNegative = 0.0
    """Instantaneous rate at which tags are lost."""


class SchoolSampling(Sampling):
    """Samples of the catch, for each fishery and quarter. Lengths, weights and ages come from separate fish."""

    ages: int = Field(0, ge=0, le=1_000_000_000)
    """This many fish of the catch, drawn at random, are aged without error. XSA and ADAPT then use them."""


class ReferencePoints(RecentYears):
    """The windows of WCPFC's three ratios, and the model behind the true MSY."""

    method: Literal["equilibrium", "projection"] = "equilibrium"
    """'equilibrium' scales F at age in one pool. 'projection' scales effort in long runs of the schools themselves."""
    projection_years: int = Field(120, ge=6, le=1000)
    """The length of each such run. Its second half is averaged."""
    recruitment: Literal["expected", "realised"] = "expected"
    """Fit the whole-stock curve to recruits before their noise, in the stock and its twin, or to the actual ones."""


class Output(Section):
    """Optional files."""

    schools: bool = False
    """Write schools.h5: every school's track, and monthly fields by cell."""


class SchoolScenario(Scenario):
    """A scenario of the school model."""

    OBSERVING_KEYS = (
        *("sampling.*", "errors.*", "assessment.*"),
        *("tagging.mortality", "tagging.shedding_per_year", "fisheries.*.reporting_rate", "fisheries.*.index_*"),
    )
    FILE_KEYS = (
        *("grid.cells", "grid.zones", "inputs.sst", "inputs.soi", "inputs.effort"),
        *("inputs.tags", "inputs.tag_regions", "sampling.size_table"),
        *("inputs.catch", "inputs.recruitment", "inputs.habitat"),
    )
    BUILT_IN_FILE_KEYS = ("grid.cells", "grid.zones", "inputs.tag_regions")

    model: Literal["schools"] = "schools"
    """The operating model."""
    time: Time = Time()
    grid: GridFiles = GridFiles()
    inputs: InputFiles = InputFiles()
    ages: life.Ages = life.Ages()
    bins: life.Bins = life.Bins()
    growth: life.Growth = life.Growth()
    weight: life.Weight = life.Weight()
    mortality: life.Mortality = life.DecliningMortality()
    maturity: life.Maturity = life.MaturityByAge()
    spawning: Spawning = Spawning()
    recruitment: Recruitment = Recruitment()
    start: Start = Start()
    movement: life.Movement = life.Movement()
    fishing: Fishing = Fishing()
    fisheries: dict[Name, Fishery] = Field(min_length=1)
    tagging: Tagging = Tagging()
    sampling: SchoolSampling = SchoolSampling()
    errors: Errors = Errors()
    reference_points: ReferencePoints = ReferencePoints()
    output: Output = Output()

    @property
    def imitates_a_fit(self) -> bool:
        """Its tags and samples then come with it, so a run that ends before them is no mistake about a file."""
        return bool(self.start.fish)

    @classmethod
    def from_format_1(cls, table: dict[str, Any]) -> dict[str, Any]:
        time = table.get("time", {})
        return table | {"time": {"run_in": "calm"} | time} if isinstance(time, dict) else table

    @classmethod
    def spelled_out(cls, table: dict[str, Any]) -> dict[str, Any]:
        """With each shipped selectivity curve in place of its name."""
        fisheries = table.get("fisheries")
        for fishery in fisheries.values() if isinstance(fisheries, dict) else ():
            if isinstance(fishery, dict) and isinstance(name := fishery.get("selectivity"), str):
                fishery["selectivity"] = named_selectivities().get(name, name)
        return table

    @model_validator(mode="after")
    def _effort_is_counted_once(self) -> Self:
        for (first, one), (second, other) in combinations(self.fisheries.items(), 2):
            if one.shares_effort_with(other):
                raise ValueError(
                    f"fisheries '{first}' and '{second}' would both take {one.gear} effort in zone {one.zone}. "
                    f"Change the zone, set_types or gear of one, or remove one with fisheries.{first} = false"
                )
        return self

    @model_validator(mode="after")
    def _one_index_in_a_zone(self) -> Self:
        indexed = [(name, fishery.zone) for name, fishery in self.fisheries.items() if fishery.index]
        for (first, zone), (second, other_zone) in combinations(indexed, 2):
            if zone == other_zone:
                raise ValueError(f"fisheries '{first}' and '{second}' are both the index of zone {zone}. Choose one")
        return self

    @model_validator(mode="after")
    def _starts_in_its_year(self) -> Self:
        if self.start.fish and self.start.year not in (0, self.time.first_year):
            raise ValueError(
                f"start.fish is the stock of {self.start.year}, but time.first_year is {self.time.first_year}. "
                "Begin in that year, or set start.year to 0"
            )
        return self

    @model_validator(mode="after")
    def _deviations_are_given(self) -> Self:
        if self.recruitment.deviations == "given" and not self.inputs.recruitment:
            raise ValueError("recruitment.deviations is 'given', but inputs.recruitment names no table. Give one")
        return self

    @model_validator(mode="after")
    def _under_reporting_can_happen(self) -> Self:
        rule = self.errors.under_reporting
        for name in rule.fisheries:
            if name not in self.fisheries:
                raise ValueError(
                    f"errors.under_reporting.fisheries: there is no '{name}'. {suggest(name, self.fisheries)}"
                )
        if not any(map(rule.covers, self.time.years)):
            raise ValueError("errors.under_reporting: its years are outside the run. Change them")
        return self
