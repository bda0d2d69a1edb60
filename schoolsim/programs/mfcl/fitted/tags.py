"""The tags of anyone's MFCL fit, and the rates at which it has them reported."""

from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.fitted import FittedTags, TagGroup
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.fitted.run import Run
from schoolsim.programs.mfcl.run_files import companion
from schoolsim.tables.mfcl_tag_file import read_tag_file

_POOLING_FLAG = 96


def tag_path(run: Run) -> Path | None:
    return companion(run.folder, "*.tag", run.report.file_named("Frq file").removesuffix(".frq") + ".tag")


def read_tags(run: Run) -> tuple[FittedTags, Floats]:
    """With each fishery's own rate: that of all its recaptures, or with none of them that of all releases."""
    rates = np.ones((1, run.n_fisheries))
    if "tag fish rep" in run.par:
        rates = run.par.numbers("tag fish rep").reshape(-1, run.n_fisheries).clip(0, 1)
    if (path := tag_path(run)) is None:
        run.notes += ["The fit has tags, but its .tag file is not here."] * (len(rates) > 1)
        return FittedTags(), rates.mean(axis=0)
    length_cm, given, *_ = read_tag_file(path, first_year=0)
    if len(rates) > 1 and len(rates) != len(given) + 1:
        run.notes.append(f"{path.name} is not used: it has {len(given)} release groups, and the fit {len(rates) - 1}.")
        return FittedTags(), rates.mean(axis=0)
    run.files.append(path)
    groups, returns = [], np.zeros((len(given), run.n_fisheries))
    for number, one in enumerate(given):
        if one.region > run.zones or not np.isin(one.recaptures.fishery - 1, range(run.n_fisheries)).all():
            raise InputError(
                f"{path}, line {one.line}: this group has a region or a fishery that the fit lacks. "
                "Remove the file, or give the fit's own."
            )
        month = run.month_of(np.array(one.year + (one.month - 0.5) / 12))
        groups.append(TagGroup(one.region, int(month), length_cm, one.fish))
        returns[number] = np.bincount(one.recaptures.fishery - 1, one.recaptures.fish, run.n_fisheries)
    by_group = np.broadcast_to(rates[: len(groups)], returns.shape)
    if run.age_flag(_POOLING_FLAG) and np.ptp(rates, axis=0).any():
        run.notes.append("Tags keep their group's reporting rates, where the fit pools those that are long at liberty.")
    if "tagmort" in run.par and run.par.numbers("tagmort").any():
        run.notes.append("The fit's loss of tags is not used. Set tagging.shedding_per_year to have one.")
    released = np.array([group.fish.sum() for group in groups]) + 1e-9
    recaptured = ratio(returns, by_group, otherwise=0).sum(axis=0)
    mean = np.where(recaptured > 0, ratio(returns.sum(axis=0), recaptured), released @ by_group / released.sum())
    return FittedTags(groups, by_group if np.ptp(by_group, axis=0).any() else None, float(returns.sum())), mean.clip(
        0, 1
    )
