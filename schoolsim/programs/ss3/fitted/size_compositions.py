"""Each fleet's samples of lengths, and its generalised size compositions in length or weight."""

import re
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.fitted import mean_by_quarter
from schoolsim.programs.ss3.fitted import added_constant
from schoolsim.programs.ss3.fitted.added_constant import AddedConstant
from schoolsim.programs.ss3.fitted.catch import Catches
from schoolsim.programs.ss3.fitted.fleets import Fleet
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.fitted.run_files import RunFiles
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.report import Report, Table

_SEXES_TOGETHER, _SEXES_APART = 0, 3
_WHOLE_CATCH = 0
"""Among SS3's partitions. The others are the discarded and the retained."""
_NOT_IMITATED = {
    "Age_comp": "ages",
    "Size_at_age": "mean sizes at age",
    "Mean_body_wt": "mean body sizes",
    "Discard": "discards",
    "Morphcomp": "stock composition",
}
"""By their parts of the likelihood."""


class Sizes(NamedTuple):
    """Of one measure, by quarter. The means are in cm or kg, and NaN where the sample is of part of the catch."""

    sample_size: Floats
    observed_mean: Floats
    expected_mean: Floats
    months_after_middle: Floats
    """Of its season, when the fit takes the sizes of the fish."""


class Samples(NamedTuple):
    lengths: Sizes
    weights: Sizes

    @property
    def sample_size(self) -> Floats:
        return np.maximum(self.lengths.sample_size, self.weights.sample_size)

    @property
    def months_after_middle(self) -> Floats:
        return np.nan_to_num(np.fmax(self.lengths.months_after_middle, self.weights.months_after_middle)).round(2)


class _Method(NamedTuple):
    table: Table
    weighs_fish: bool
    counts_fish: bool
    """Otherwise a bin holds its share of the sample's weight."""
    lambdas: str
    constants: dict[int, AddedConstant]
    """By fleet."""


class SizeCompositions:
    def __init__(self, report: Report, files: RunFiles, seasons: Seasons, catches: Catches, notes: Notes) -> None:
        self.report, self.seasons, self.catches, self.notes = report, seasons, catches, notes
        self.methods = _methods(report, files)
        if others := [kind for part, kind in _NOT_IMITATED.items() if re.search(f"\n{part} +\\S+ +NA", report.text)]:
            notes.add("The fit's observations of these are not imitated, except for ages in a cross-test: {}.", *others)

    def of(self, fleet: Fleet) -> Samples:
        samples = Samples(self._sizes(fleet, weighed=False), self._sizes(fleet, weighed=True))
        if (samples.lengths.sample_size * samples.weights.sample_size).any():
            self.notes.add("Of lengths and weights in one quarter, the larger sample is taken, for {}.", fleet.name)
        return samples

    def _sizes(self, fleet: Fleet, *, weighed: bool) -> Sizes:
        quarters = self.seasons.quarters
        rows = [self._rows(fleet, method) for method in self.methods if method.weighs_fish == weighed]
        month, size, *means = np.hstack([np.empty((5, 0)), *rows])
        if len(np.unique(month // 3)) < len(month):
            self.notes.add("Several size samples in one quarter are added up, for {}.", fleet.name)
        if len(month) and fleet.samples_whole_season and self.seasons.months.max() > 3:
            self.notes.add("Sizes from a whole year or season are sampled in one quarter of it, for {}.", fleet.name)
        total = np.bincount((month // 3).astype(int), size, quarters).astype(float)
        return Sizes(total, *(mean_by_quarter(month, mean, quarters, size) for mean in means))

    def _rows(self, fleet: Fleet, method: _Method) -> Floats:
        """The month of each sample that the fit uses, and then its values in the order of ``Sizes``."""
        rows, notes = fleet.rows_of(method.table), self.notes
        if (rows.numbers("Yr") > self.seasons.end_year).any():
            notes.add("Size samples after the fit's last year are left out, for {}.", fleet.name)
        if not (rows := rows.only(self.seasons.is_read(rows))).rows:
            return np.empty((5, 0))
        size = np.nan_to_num(rows.numbers(rows.column("Nsamp_in", "Nsamp", "N")))
        size[np.array(rows.words("Use")) == "skip"] = 0
        sexes = rows.numbers("Sexes") if self.report.value("N_sexes:") == 2 else np.full(len(size), _SEXES_TOGETHER)
        means = np.full((2, len(size)), np.nan)
        if "All_obs_mean" in rows.header:
            constant = method.constants.get(fleet.number, AddedConstant())
            means = constant.taken_out_of(
                rows.matrix(["All_obs_mean", "All_exp_mean"]).T, 1.0 + (sexes == _SEXES_APART)
            )

        of_one_sex = ~np.isin(sexes, (_SEXES_TOGETHER, _SEXES_APART))
        of_other_fish = np.where(
            rows.numbers("Part") == _WHOLE_CATCH, self.catches.releases_alive(fleet), self.catches.has_discards(fleet)
        )
        for is_partial, note in (
            (of_one_sex, "Size samples of one sex are taken from both, for {}."),
            (of_other_fish, "Size samples of kept, discarded or released fish are taken from all that die, for {}."),
            (np.full(len(size), not method.counts_fish), "Size compositions by weight are taken by number, for {}."),
        ):
            means[:, is_partial] = np.nan
            if size[is_partial].any():
                notes.add(note, fleet.name)

        # In a super-period one row holds the sample, and the others name its further seasons.
        place = np.array(rows.words("SuprPer"))
        if (place != "_").any():
            notes.add("A size sample that the fit pools over seasons is shared evenly among them, for {}.", fleet.name)
        sample = np.cumsum(~np.isin(place, ("in", "end")))
        total = np.bincount(sample, size)
        means = np.array([ratio(np.bincount(sample, np.where(size > 0, size * mean, 0)), total) for mean in means])
        size = total[sample] / np.bincount(sample)[sample]
        if unused := len(set(sample[size <= 0])):
            notes.add("Size samples that the fit does not use are left out: {}.", f"{unused} of {fleet.name}")
        if size.any() and fleet.has_no_weight(self.report, method.lambdas):
            notes.add("Size samples to which the fit gives no weight are read all the same: {}.", fleet.name)
        months = self.seasons.months[rows.numbers("Seas").astype(int) - 1]
        later = ((rows.numbers("Subseas") - 1) / self.report.value("N_sub_seasons:") - 0.5) * months
        return np.vstack([self.seasons.month_observed(rows), size, means[:, sample], later])[:, size > 0]


def _methods(report: Report, files: RunFiles) -> list[_Method]:
    """SS3 has already turned the means of pounds and inches into kg and cm."""
    methods = []
    if table := report.optional("FIT_LEN_COMPS", "Fleet"):
        constants = added_constant.in_lengths(report, files)
        methods.append(
            _Method(table, weighs_fish=False, counts_fish=True, lambdas="Length_lambda:", constants=constants)
        )
    title = r"#Method: *(\d+) +#Units: *(\w+) +#Scale: *(\w+) +#Add_to_comp: *(\S+) +#N_bins: *(\d+).*"
    for found in re.finditer(title + r"\n(Fleet .*)\n((?:\d.*\n)*)", report.text):
        method, unit, scale, added, bins, header, lines = found.groups()
        table = Table("FIT_SIZE_COMPS", header.split(), [line.split() for line in lines.splitlines()])
        constant = added_constant.in_size_method(report, int(method), float(added), int(bins))
        methods.append(
            _Method(
                table,
                weighs_fish=scale in ("kg", "lbs"),
                counts_fish=unit == "numbers",
                lambdas=f"SizeFreq_lambda:_{method};",
                constants=dict.fromkeys(map(int, table.words("Fleet")), constant),
            )
        )
    return methods
