"""Size samples taken a school at a time. Fish of a school share an age, so such samples vary far more."""

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.biology.life_table import LifeTable
from schoolsim.models.schools.kernel.exploitation import Harvest


def draw_schools(
    random: np.random.Generator, catch: Floats, size: int, kept: int, per_school: int
) -> tuple[Ints, float]:
    """Counts by bin from a catch by (school, bin), and the sample's effective size.

    Schools are drawn in proportion to their catch. Each gives ``per_school`` of the ``size`` fish, and ``kept``
    of all these are counted. The effective size is that of a fish-by-fish sample with the same expected
    squared error (McAllister and Ianelli 1997).
    """
    catch = catch[catch.sum(axis=1) > 0]
    share, within = catch.sum(axis=1) / catch.sum(), catch / catch.sum(axis=1, keepdims=True)
    whole, rest = divmod(size, per_school)
    measured = per_school * random.multinomial(whole, share) + rest * random.multinomial(1, share)
    counts = random.multinomial(random.multivariate_hypergeometric(measured, kept), within).sum(axis=0)

    overall = share @ within
    total_variance, between_schools = 1 - overall @ overall, share @ ((within - overall) ** 2).sum(axis=1)
    same_school = (whole * per_school * (per_school - 1) + rest * (rest - 1)) / max(size * (size - 1), 1)
    correlation = same_school * between_schools / total_variance if total_variance > 0 else 0
    return counts, float(kept / (1 + (kept - 1) * correlation))


def catch_by_school(harvest: Harvest, life: LifeTable) -> Floats:
    """The month's fish by (fishery, size, length).

    Schools of one size differ in their lengths only through local mortality, so they are pooled.
    """
    catch = np.zeros((len(harvest.selectivity), *life.length_given_age.shape[1:]))
    for fishery in np.unique(harvest.entry_fishery):
        own = harvest.entry_fishery == fishery
        grounds, first = np.unique(harvest.ground_of_cell[harvest.entry_cell[own]], return_index=True)
        exposed = (harvest.numbers[:, :, grounds] * harvest.entry_mortality[own][first]) @ harvest.exposure[:, grounds]
        catch[fishery] = (exposed * life.length_given_age).sum(axis=0) * harvest.selectivity[fishery]
    return catch
