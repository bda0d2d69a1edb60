"""The constant that SS3 adds to every bin of a size composition, observed and expected, before it reports their means.

A constant of 0.01 in 29 bins makes the mean of fish of 14 kg look like 38 kg.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from schoolsim.arrays import Floats, ratio
from schoolsim.programs.ss3.fitted.fleets import fleets_of
from schoolsim.programs.ss3.fitted.run_files import RunFiles
from schoolsim.programs.ss3.report import Report

_SETTINGS_PER_FLEET = 7
"""Of length compositions, in the data file. The constant is the second."""


class AddedConstant(NamedTuple):
    share: float = 0.0
    """What is added to a sample of 1, over the bins of one sex."""
    mean_size: float = 0.0

    @classmethod
    def of(cls, added: Floats, lower_edges: Floats) -> "AddedConstant":
        widths = np.diff(lower_edges)
        middles = lower_edges + np.append(widths, widths[-1:]) / 2
        return cls(float(added.sum()), float(ratio(added @ middles, added.sum(), otherwise=0)))

    def taken_out_of(self, means: Floats, sexes_apart: Floats) -> Floats:
        """Each sample has one or two sets of bins."""
        return means + sexes_apart * self.share * (means - self.mean_size)


def in_size_method(report: Report, method: int, constant: float, bins: int) -> AddedConstant:
    found = re.search(f"\n{method} gp seas len mid-len metric (.*)", report.text)
    if not found or bins < 2:
        return AddedConstant()
    edges = np.array(found[1].split()[:bins], float)
    return AddedConstant.of(np.full(len(edges), max(constant, 0)), edges)


def in_lengths(report: Report, files: RunFiles) -> dict[int, AddedConstant]:
    """By fleet. Compressed tails get none, so a bin is given no more than it holds in the fleet's mean sample."""
    found = re.search(r"\nOVERALL_COMPS.*\n(.*) N_obs len_bins (.*)\n((?:\d.*\n)+)", report.text)
    if not found or len(edges := np.array(found[2].split(), float)) < 2:
        return {}
    keys, rows = found[1].split(), [line.split() for line in found[3].splitlines() if " freq " in line]
    fleet = np.array([int(row[keys.index("Fleet")]) for row in rows])
    held = np.array([row[len(keys) + 2 :][: len(edges)] for row in rows], float)
    constants = {}
    for number, constant in _length_constants(report, files, edges).items():
        if constant > 0 and number in fleet:
            most = held[fleet == number].mean(axis=0) * (1 + constant * len(edges))
            constants[number] = AddedConstant.of(np.fmin(constant, most), edges)
    return constants


def _length_constants(report: Report, files: RunFiles, edges: Floats) -> dict[int, float]:
    """Older reports lack them. In the data file they come just before the bins."""
    if table := report.optional("Length_comp_error_controls", "Fleet"):
        return {int(fleet): constant for fleet, constant in table.lookup("Fleet", "addtocomp").items()}
    fleets, bins = len(fleets_of(report)), np.append(len(edges), edges)
    for values in files.data_files(report):
        if len(values) > len(bins):
            starts = np.flatnonzero((sliding_window_view(values, len(bins)) == bins).all(axis=1))
            if len(starts) and starts[-1] >= _SETTINGS_PER_FLEET * fleets:
                constants = values[starts[-1] - _SETTINGS_PER_FLEET * fleets : starts[-1]][1::_SETTINGS_PER_FLEET]
                if ((constants >= 0) & (constants < 1)).all():
                    return dict(enumerate(constants.tolist(), 1))
    return {}
