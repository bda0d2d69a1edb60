"""Real reports of SS3, and edited copies of them."""

import re
import shutil
from functools import cache

import numpy as np

from schoolsim.datasets.reconciliation import reconcile
from schoolsim.programs.ss3.fitted import read_fitted
from schoolsim.programs.ss3.report import Report
from schoolsim.scenario.imitation import Imitation


@cache
def _unpacked(folder):
    return Report.open(folder).text.lstrip("\n")


class Run:
    """A copy of a run, whose report is edited before it is read."""

    def __init__(self, source, folder, **rule):
        self.folder, self.rule, self.text = folder, rule, _unpacked(source)
        for path in source.iterdir():
            if path.name.startswith(("data.ss", "forecast.ss")):
                shutil.copyfile(path, folder / path.name)

    def table(self, name, first_column):
        return Report("\n" + self.text).table(name, first_column)

    def replace(self, pattern, new):
        self.text, count = re.subn(pattern, new, self.text, flags=re.MULTILINE)
        assert count, pattern
        return self

    def edit(self, name, first_column, change):
        """``change`` is given each row by column. It returns the new values, or a list of them for several rows."""
        start = re.search(f"^{name}\\s", self.text, re.MULTILINE).start()
        found = re.compile(f"^({first_column} .*)\n((?:[^#\n].*\n)*)", re.MULTILINE).search(self.text, start)
        lines = []
        for line in found[2].splitlines():
            row = dict(zip(found[1].split(), line.split(), strict=False))
            changed = change(row)
            if not changed:
                lines.append(line)
            for values in [] if not changed else changed if isinstance(changed, list) else [changed]:
                lines.append(" ".join(map(str, (row | values).values())))
        self.text = self.text[: found.start(2)] + "\n".join(lines) + "\n" + self.text[found.end(2) :]
        return self

    def read(self, **rule):
        (self.folder / "Report.sso").write_text(self.text)
        return read_fitted(self.folder, Imitation(**self.rule | rule))


def bins_of(row):
    """The ages or lengths among a row's columns."""
    return [column for column in row if column[0].isdigit()]


def noted(fit, *words):
    return any(all(word in note for word in words) for note in fit.notes)


def largest_gap(fit, kind):
    return np.max([check.gap for check in reconcile(fit).by_kind()[kind]])
