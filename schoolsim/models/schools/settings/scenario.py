"""The whole scenario of the school model."""

from itertools import combinations
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from schoolsim.errors import InputError, suggest
from schoolsim.models.schools.settings import life
from schoolsim.models.schools.settings.environment import PROCESSES, Environment
from schoolsim.models.schools.settings.fisheries import Fishery, Fishing, named_selectivities
from schoolsim.models.schools.settings.recruitment import Recruitment, Spawning, Start
from schoolsim.models.schools.settings.sampling import SchoolSampling, Tagging, covers
from schoolsim.sampling.settings import Errors
from schoolsim.scenario.base import Scenario, Years
from schoolsim.scenario.causes import EXACT_REPORTS, Mends
from schoolsim.scenario.reference_points import RecentYears
from schoolsim.scenario.section import STAND_IN, Name, Section, Year

_FIELDS = tuple(f"environment.{process}.field" for process in PROCESSES)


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
    """'wcpo'; 'warm-pool'; 'ocean', the 5-degree sea in the zones; or a table of lat_south, lon_west, size_degrees."""
    zones: Name = "wcpo-1"
    """'wcpo-1', 'wcpo-2', 'wcpo-7', 'spc-5', 'spc-8', 'spc-9', or a file of rectangles, polygons or cells."""
    simulated_zones: str = ""
    """If given, the other settings and inputs refer to these zones, and only the outputs are pooled into grid.zones."""
    merge_fisheries: bool = True
    """Whether fisheries of one gear that are pooled into one zone become one. False gives fleets-as-areas."""

    @property
    def own_zones(self) -> str:
        return self.simulated_zones or self.zones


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
    """Files of WCPFC, IATTC, IOTC or ICCAT, or tables of year, month, lat, lon, fishery, effort."""
    tags: Name = STAND_IN
    """Tag releases: a table of year, month, lat, lon, length_cm, count, or a MULTIFAN-CL .tag file."""
    tag_regions: Name = "auto"
    """Where a .tag file's regions lie: 'zones' (the scenario's), 'spc-5', 'spc-9', a zone table, or 'auto'."""
    tag_reporting: str = ""
    """Reporting rates that differ between the release groups of inputs.tags: a table of group, fishery, rate."""
    catch: str = ""
    """Of the fisheries that it drives: a table of year, fishery, catch, and any of quarter or month, zone, lat, lon."""
    recruitment: str = ""
    """Deviations from the stock's curve: a table of year, quarter, zone, multiplier."""
    plan: str = ""
    """The observations of a real assessment, to simulate row by row for --like. condition --fit writes it."""
    habitat: str = ""
    """A table of lat, lon, habitat by cell. Recruits and schools gather in proportion to it."""
    index: str = ""
    """Your own index of each zone's abundance: a table of year, quarter, zone, index, and any realisation."""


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
        *("fisheries.*.sample*", "inputs.index", "inputs.tag_reporting"),
    )
    REPLAYED_KEYS = (
        *("grid.zones", "grid.simulated_zones", "grid.merge_fisheries"),
        *("tagging.releases", "tagging.design.*", "inputs.tags", "inputs.tag_regions"),
        *("tagging.mixed", "tagging.early_*", "tagging.together_months"),
    )
    FAULTS_BEYOND_SETTINGS = ("index", "sizes", "noise")
    FILE_KEYS = (
        *("grid.cells", "grid.zones", "inputs.sst", "inputs.soi", "inputs.effort"),
        *("inputs.tags", "inputs.tag_regions", "inputs.tag_reporting", "sampling.size_table"),
        *(
            "inputs.catch",
            "inputs.recruitment",
            "inputs.habitat",
            "inputs.index",
            "inputs.plan",
            "grid.simulated_zones",
        ),
        *(*_FIELDS, "environment.warming.file"),
    )
    BUILT_IN_FILE_KEYS = ("grid.cells", "grid.zones", "grid.simulated_zones", "inputs.tag_regions", *_FIELDS)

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
    environment: Environment = Environment()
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

    @property
    def schools_differ(self) -> bool:
        """Whether those of one age may differ in their growth or natural mortality."""
        return bool(self.growth.vigour_sd) or self.environment.growth.is_on or self.environment.mortality.is_on

    @property
    def designs_past_tags(self) -> bool:
        """If the design is only of the closed loop's years, the history keeps the releases of inputs.tags."""
        design = self.tagging.design
        return bool(design.fish_per_year) and any(covers(design.years, year) for year in self.time.years)

    @property
    def samples_as_it_runs(self) -> bool:
        rule = self.sampling
        return bool(rule.fish_per_school or rule.by_cell or rule.otoliths or rule.kin or self.grid.simulated_zones)

    @property
    def misreports_catch(self) -> bool:
        return self.errors.change_the_catch

    @property
    def has_exact_indices(self) -> bool:
        has_noise = any(
            one.index_sd or one.catchability_sd or one.catchability_walk_sd for one in self.fisheries.values()
        )
        return not (has_noise or self.errors.change_the_indices or self.errors.catch_sd or self.sampling.by_cell)

    def mends(self, *, own_files: bool) -> Mends:
        tags: dict[str, Any] = {"tagging.mixed": True, "tagging.early_exposure": 1.0}
        if not own_files:
            tags |= {"tagging.mortality": 0.0, "tagging.shedding_per_year": 0.0, "inputs.tag_reporting": ""}
            told = self.assessment.reporting_rate
            tags |= {} if isinstance(told, str) else {"fisheries.*.reporting_rate": told}
        noise = EXACT_REPORTS | {"fisheries.*.index_sd": 0.0, "sampling.cell_dispersion": 0.0}
        noise |= {"tagging.together_months": min(self.tagging.together_months, 1e-9)}
        return {**super().mends(own_files=own_files), "tags": tags, "noise": noise}

    def keeping_the_stock(self, wanted: Self) -> dict[str, Any]:
        if wanted.grid.simulated_zones not in (self.grid.simulated_zones, self.grid.own_zones):
            raise InputError("grid.simulated_zones would change the true stock, so it needs a new run.")
        is_rezoned = wanted.grid != self.grid or any(
            key.startswith("grid.") for key in wanted.sweep.keys() - self.sweep
        )
        return {"grid.simulated_zones": self.grid.own_zones} if is_rezoned else {}

    @classmethod
    def from_format_1(cls, table: dict[str, Any]) -> dict[str, Any]:
        time = table.get("time", {})
        return table | {"time": {"run_in": "calm"} | time} if isinstance(time, dict) else table

    @classmethod
    def from_format_2(cls, table: dict[str, Any]) -> dict[str, Any]:
        """Its future oceans were drawn from the whole history, also with a file of SST."""
        inputs, mse = table.get("inputs"), table.get("mse", {})
        has_file = isinstance(inputs, dict) and inputs.get("sst", STAND_IN) != STAND_IN
        return table | {"mse": {"ocean_years": 1000} | mse} if has_file and isinstance(mse, dict) else table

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
    def _names_and_years_are_in_the_run(self) -> Self:
        rule, sampling = self.errors.under_reporting, self.sampling
        for key, names in {
            "errors.under_reporting.fisheries": rule.fisheries,
            "sampling.otolith_fisheries": sampling.otolith_fisheries,
            "sampling.kin_fisheries": sampling.kin_fisheries,
        }.items():
            for name in (name for name in names if name not in self.fisheries):
                raise ValueError(f"{key}: there is no '{name}'. {suggest(name, self.fisheries)}")
        with_future = self.time.years_and(self.mse.years)
        if not any(map(rule.covers, with_future)):
            raise ValueError("errors.under_reporting: its years are outside the run. Change them")
        for key, period in {
            "sampling.otolith_years": sampling.otolith_years,
            "sampling.kin_years": sampling.kin_years,
            "tagging.design.years": self.tagging.design.years,
        }.items():
            if not any(covers(period, year) for year in with_future):
                raise ValueError(f"{key} are outside the run. Change them")
        return self

    @model_validator(mode="after")
    def _data_have_one_source(self) -> Self:
        if self.designs_past_tags and self.inputs.tags != STAND_IN:
            raise ValueError(
                "tagging.design and inputs.tags each give the releases. Remove one, or design only the future"
            )
        if self.assessment.index == "given" and not self.inputs.index:
            raise ValueError("assessment.index is 'given', but inputs.index names no table. Give one")
        if (self.inputs.index or self.assessment.index == "standardised") and not self.sampling.by_cell:
            key = "inputs.index" if self.inputs.index else "assessment.index = 'standardised'"
            raise ValueError(f"{key} needs sampling.by_cell = true. Set that")
        return self
