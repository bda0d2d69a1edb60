"""Settings of ``condition --fit``: what a fitted assessment's files do not say."""

from typing import Literal

from pydantic import Field

from schoolsim.scenario.section import Section


class Imitation(Section):
    """How a fitted assessment is read, and the schools are fitted to it."""

    first_year: int = Field(0, ge=0, le=9000)
    """The calendar year in which the fit begins. 0 takes the fit's own, or 1950 if it only numbers its steps."""
    months_per_year: Literal[0, 3, 6, 12] = 0
    """The length of what the fit calls a year. 0 takes 12, or 3 if its years are not calendar years."""
    zone_column: str = ""
    """The column of the zone table to use, if several have as many zones as the fit."""
    rounds: int = Field(5, ge=0, le=50)
    """How often the habitat is fitted, and corrected against a whole run of the schools. 0 gives none."""
    density: str = ""
    """A map of how the fish are spread within zones: a netCDF file, or a table of lat, lon, density."""
    tags: list[str] = []
    """Real releases and recaptures with their positions, in one table or two. The swimming is fitted to them."""
    tag_species: str = ""
    """The one to take, if those tables hold several."""
    coolest_celsius: float = Field(22.0, ge=-2, le=35)
    """Where there is no map, fish are half as dense at this mean SST as in warm water. It suits tropical tunas."""
    mortality_multiplier: float = Field(1.0, ge=0.2, le=5)
    """The schools' natural mortality over the fit's, to plant an error. Recruits are scaled to keep its spawners."""
    tilt_selectivity: bool = True
    """With several zones, tilt each curve to give the fit's mean weight caught. Not if the run is cut by over 5%."""
    correct_recruits: bool = True
    """Scale the fit's recruits in years after which the spawners would otherwise stray from its by over 3%."""


class ImitationSettings(Section):
    conditioning: Imitation = Imitation()
