"""What the scenarios of all operating models share."""

from operator import attrgetter
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.causes import TOLD_TRULY, Mends
from schoolsim.scenario.management import Management
from schoolsim.scenario.reference_points import RecentYears
from schoolsim.scenario.section import Name, Section, Year


class Years(Section):
    """The years that are fished."""

    first_year: Year
    last_year: Year

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.last_year < self.first_year:
            raise ValueError(f"last_year ({self.last_year}) is before first_year ({self.first_year})")
        return self

    @property
    def years(self) -> range:
        return self.years_and(0)

    def years_and(self, more: int) -> range:
        return range(self.first_year, self.last_year + 1 + more)


class Scenario(Section):
    """Every setting of a run. Make one with ``load_scenario``."""

    OBSERVING_KEYS: ClassVar[tuple[str, ...]] = ("assessment.*",)
    """Patterns of the dotted keys that leave the truth as it is."""
    REPLAYED_KEYS: ClassVar[tuple[str, ...]] = ()
    """Patterns of those that leave the stock as it is, but need its realisations to be run again."""
    FILE_KEYS: ClassVar[tuple[str, ...]] = ()
    """The dotted keys that name files."""
    BUILT_IN_FILE_KEYS: ClassVar[tuple[str, ...]] = ()
    """Those of them that also take the name of a shipped file."""
    FAULTS_BEYOND_SETTINGS: ClassVar[tuple[str, ...]] = ("noise",)
    """The causes of error that its data have whatever the settings."""

    format_version: Literal[1, 2, 3] = 3
    """Version of this file's layout."""
    model: str
    """The operating model."""
    name: Name = "scenario"
    """A label for outputs."""
    description: str = ""
    """What the scenario is for."""
    seed: int = Field(1, ge=0, lt=2**63)
    """With the realisation's number, this fixes every random draw."""
    assessment: Assessment = Assessment()
    reference_points: RecentYears = RecentYears()
    mse: Management = Management()
    sweep: dict[str, list[Any]] = {}

    @property
    def samples_as_it_runs(self) -> bool:
        """Whether its observations need more than truth.nc holds."""
        return False

    @property
    def files(self) -> list[str]:
        """What its FILE_KEYS name: paths, and the names of built-ins."""
        values = [attrgetter(key)(self) for key in self.FILE_KEYS]
        return [name for value in values for name in (value if isinstance(value, list) else [value]) if name]

    @property
    def misreports_catch(self) -> bool:
        """Whether a reported catch may differ from the true one."""
        return True

    @property
    def has_exact_indices(self) -> bool:
        """Whether no error of observation is put on the indices of a closed loop."""
        return False

    def mends(self, *, own_files: bool) -> Mends:
        """``own_files`` is whether the data are for a user's own run, which holds its own assumptions."""
        return {"index": {"errors.hyperstability": 0.0}, "biology": TOLD_TRULY}

    def keeping_the_stock(self, wanted: Self) -> dict[str, Any]:
        """Further overrides, without which observing this scenario's stock as ``wanted`` would change it."""
        return {}

    @classmethod
    def from_format_1(cls, table: dict[str, Any]) -> dict[str, Any]:
        """A layer of format 1, with the settings that keep its meaning."""
        return table

    @classmethod
    def from_format_2(cls, table: dict[str, Any]) -> dict[str, Any]:
        """Likewise of format 2."""
        return table

    @classmethod
    def spelled_out(cls, table: dict[str, Any]) -> dict[str, Any]:
        """Expands any shorthand in a raw table, so that a later layer can change one number of it."""
        return table

    def require_within_limits(self) -> None:
        """Refuses a model that its settings alone show to be too large."""

    @model_validator(mode="before")
    @classmethod
    def _reads_given_files(cls, table: Any) -> Any:
        if isinstance(table, dict) and "inputs" in table and "inputs" not in cls.model_fields:
            raise ValueError(
                "--sst, --soi, --effort, --tags and [inputs] are for the school model. "
                "Leave them out; schoolsim condition fits a cohort scenario to real catches"
            )
        return table
