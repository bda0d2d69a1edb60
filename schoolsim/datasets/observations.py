"""The rows of a real assessment's data files, in terms that belong to no program."""

import hashlib
from collections import Counter
from typing import Literal, NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints

Kind = Literal["catch", "index", "effort", "length", "weight", "age", "tags"]
Unit = Literal["fish", "tonnes"]
Sex = Literal["both", "female", "male", "apart"]
"""'apart' has the bins of the females and then those of the males."""
SAMPLES = ("length", "weight", "age")


class Bins(NamedTuple):
    edges: tuple[float, ...] = ()
    """In cm, kg or the fit's ages. A bin that takes a whole tail starts at 0, or ends at infinity."""
    sex: Sex = "both"
    ageing: tuple[tuple[float, float], ...] = ()
    """For each true age, the mean and SD of the age that is read. Empty if ages are read without error."""

    @property
    def width(self) -> int:
        """The number of values in a row. One that is no sample has a single value."""
        return max(len(self.edges) - 1, 1) * (1 + (self.sex == "apart"))


NO_BINS = Bins()


class Observation(NamedTuple):
    key: int
    """The same for this row in any set-up of the same data."""
    kind: Kind
    fleet: int
    """The fit's own number, from 1. A tag group has its own number here."""
    start: float
    """In months since the fit began."""
    months: float
    real: Floats
    unit: Unit = "fish"
    """What an index or a catch counts, or what a sample's shares are of."""
    bins: Bins = NO_BINS
    length_range_cm: tuple[float, float] = (0.0, np.inf)
    """Of the fish that were aged."""
    catch: float = np.nan
    """That which an effort took, if the row says."""
    is_steady: bool = True
    """Whether the fit takes an effort's catchability to be constant."""


class Returns(NamedTuple):
    """Reported recaptures, by row."""

    group: Ints
    """From 1."""
    month: Floats
    """Since the fit began."""
    fleet: Ints
    release_cm: Floats
    fish: Floats


class Keys:
    """Gives each row its key, from the fields that describe it. Rows that are described alike count in order."""

    def __init__(self) -> None:
        self._seen = Counter[str]()

    def __call__(self, *fields: object) -> int:
        text = repr([float(one) if isinstance(one, int | float | np.number) else one for one in fields])
        self._seen[text] += 1
        return int.from_bytes(hashlib.blake2b(f"{text}{self._seen[text]}".encode(), digest_size=7).digest())
