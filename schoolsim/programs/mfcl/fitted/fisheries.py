"""The fisheries of anyone's MFCL fit, with their selectivities, indices and samples."""

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets import fitted
from schoolsim.datasets.fitted import FittedFishery, Selectivity, StatedCatch
from schoolsim.programs.mfcl.fitted.catches import Catches, counts_of, exploitable
from schoolsim.programs.mfcl.fitted.run import Run
from schoolsim.programs.mfcl.report import BrokenFit
from schoolsim.programs.mfcl.run_files import companion, fishery_names

_CATCHABILITY_CHANGES_FLAG, _SELECTIVITY_FORM_FLAG, _BY_LENGTH = 10, 26, 3


def read_fisheries(run: Run, reporting_rates: Floats) -> list[FittedFishery]:
    names, catches = _names(run), Catches(run)
    selectivities = _selectivities(run, names)
    in_tonnes = catches.in_tonnes(
        [periods[-1].at_age[0].reshape(run.ages, -1).mean(axis=1) for periods in selectivities]
    )
    run.notes += catches.notes(names)
    fisheries = []
    for number, (logs, residuals) in enumerate(_indices(run, catches)):
        month, (size, length_cm, weight_kg) = catches.months[number], _sampled(run, number)
        fisheries.append(
            FittedFishery(
                number=number + 1,
                name=names[number],
                zone=int(run.zone_of_fishery[number]),
                unit="tonnes" if in_tonnes[number] else "fish",
                catch=catches.by_quarter(number),
                selectivities=selectivities[number],
                index=np.exp(fitted.mean_by_quarter(month, logs, run.quarters)),
                index_residuals=fitted.mean_by_quarter(month, residuals, run.quarters),
                sample_size=size,
                mean_length_cm=length_cm,
                mean_weight_kg=weight_kg,
                stated=_stated(run, catches, number, bool(in_tonnes[number])),
                reporting_rate=float(reporting_rates[number]),
            )
        )
    return fisheries


def _names(run: Run) -> list[str]:
    """Index fisheries, which come last, are often not listed."""
    labels, count = companion(run.folder, "labels.tmp"), run.n_fisheries
    names = fishery_names(labels, run.frq.numbers.path if run.frq else None)
    if len(names) > count:
        run.notes.append(f"labels.tmp has {len(names)} names for {count} fisheries. The first are used: check them.")
    elif not names:
        fault = "labels.tmp does not number its names from 1" if labels else "No labels.tmp names the fisheries"
        run.notes.append(f"{fault}, so they go by their numbers.")
    return names[:count] + [f"F{number + 1}" for number in range(len(names), count)]


def _selectivities(run: Run, names: list[str]) -> list[list[Selectivity]]:
    """The report does not date the time-blocks, but its exploitable biomass shows which is in force."""
    seasons, blocks = counts_of(run, "seasons"), counts_of(run, "time-blocks")
    rows, counts = run.report.numbers(run.report.starting("Selectivity by age class")), np.multiply(seasons, blocks)
    if rows.size != counts.sum() * run.ages:
        raise BrokenFit(f"{run.report.name} is damaged: its selectivities have {rows.size} values")
    tonnes, found, undated = exploitable(run, "biomass by"), [], []
    for number, own in enumerate(np.split(rows, run.ages * np.cumsum(counts[:-1]))):
        curves = own.reshape(seasons[number], blocks[number], run.ages)
        if run.quarters_per_step % len(curves):
            by_block = curves.mean(axis=0)[:, run.class_of_age]
        else:  # seasons are taken to be equal parts of the step, in order
            by_block = np.repeat(curves, run.quarters_per_step // len(curves), axis=0).transpose(1, 2, 0)
            by_block = by_block.reshape(blocks[number], -1)
        if blocks[number] > 1 and tonnes:
            in_force = _block_of_year(run, number, curves[0], tonnes[number][:, 0])
        else:
            by_block, in_force = by_block.mean(axis=0, keepdims=True), np.zeros(run.years, int)
            undated += [names[number]] * (blocks[number] > 1)
        starts = np.flatnonzero(np.diff(in_force, prepend=-1)).tolist()
        found.append([Selectivity(run.calendar.first_year + year, [by_block[in_force[year]]]) for year in starts])
    by_length = run.fish_flag(_SELECTIVITY_FORM_FLAG) == _BY_LENGTH
    for listed, note in (
        (np.compress(np.greater(seasons, 1), names), "The seasons of selectivity are pooled into one curve"),
        (np.array(undated), "Selectivity that changes by period is averaged"),
        (np.compress(by_length, names), "Selectivity by length is taken as the report gives it, by age"),
    ):
        run.notes += [f"{note}, for {', '.join(listed)}."] * bool(len(listed))
    return found


def _block_of_year(run: Run, fishery: int, curves: Floats, tonnes: Floats) -> Ints:
    """A year in which the fishery is idle keeps the block before it."""
    expected = run.numbers[run.zone_of_fishery[fishery] - 1] @ (curves * run.weight_kg / 1000).T
    misses = run.yearly(np.nan_to_num(np.abs(ratio(expected, tonnes[:, None]) - 1)))
    known = np.flatnonzero(misses.any(axis=1))
    if not len(known):
        return np.zeros(run.years, int)
    return misses.argmin(axis=1)[known[np.maximum(known.searchsorted(np.arange(run.years), side="right") - 1, 0)]]


def _indices(run: Run, catches: Catches) -> list[tuple[Floats, Floats]]:
    """The log of each fishery's index by record, and its residual; NaN where there is none.

    A survey's catch rates are printed as logs. In the catch-errors model, an index is a fishery with a token catch, or
    with none of those any that has effort and a constant catchability. Its residuals are in its effort deviations.
    """
    observed, predicted = run.by_record("Observed CPUE"), run.by_record("Predicted CPUE")
    has_deviations = run.has("Catchability+effort dev") and run.has("Catchability by realization")
    if has_deviations:
        plain, deviated = run.by_record("Catchability by realization"), run.by_record("Catchability+effort dev")
    indices: list[tuple[Floats, Floats]] = []
    for number, (rate, expected) in enumerate(zip(observed, predicted, strict=True)):
        if catches.is_survey[number]:
            indices.append((rate, rate - expected))
            continue
        is_known = np.full(len(rate), catches.takes_no_fish[number])
        if run.frq is not None:
            has_effort = ~(catches.of_frq(number, run.frq.effort) < 0)
            is_steady = has_deviations and not run.fish_flag(_CATCHABILITY_CHANGES_FLAG)[number]
            is_known |= is_steady and has_effort.mean() > 0.5 and not catches.takes_no_fish.any()
            is_known &= has_effort
        if has_deviations:
            expected = expected * ratio(plain[number], deviated[number])
        rate = np.where(is_known & (rate > 0), rate, np.nan)
        indices.append((np.log(rate), np.log(ratio(rate, expected))))
    return indices


def _sampled(run: Run, fishery: int) -> tuple[Floats, Floats, Floats]:
    """By quarter: the fish measured or weighed, whichever are more, and their mean length and weight."""
    if (frq := run.frq) is None:
        return np.zeros(run.quarters), np.full(run.quarters, np.nan), np.full(run.quarters, np.nan)
    sizes, means = [], []
    for samples in (frq.lengths, frq.weights):
        own = frq.fishery[samples.record] == fishery
        month, fish = run.month_of(frq.time[samples.record[own]]), samples.counts[own].sum(axis=1)
        sizes.append(fitted.by_quarter(month // 3 * 3, 3, fish, run.quarters))
        means.append(fitted.mean_by_quarter(month, samples.means[own], run.quarters, fish))
    return np.maximum(*sizes), means[0], means[1]


def _stated(run: Run, catches: Catches, fishery: int, in_tonnes: bool) -> StatedCatch:
    """The report has no mean sizes of the catch, so those are left to the real samples."""
    no_years, no_quarters = np.full(run.years, np.nan), np.full(run.quarters, np.nan)
    if catches.takes_no_fish[fishery]:
        return StatedCatch(no_years, no_years, no_quarters, no_quarters)
    predicted = run.yearly(catches.by_step(fishery, np.nan_to_num(catches.predicted[fishery]).clip(0)))
    if in_tonnes:
        return StatedCatch(predicted, no_years, no_quarters, no_quarters)
    return StatedCatch(run.yearly(catches.reported_tonnes[fishery]), predicted, no_quarters, no_quarters)
