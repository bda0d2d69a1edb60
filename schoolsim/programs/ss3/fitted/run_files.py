"""The files that may lie beside Report.sso, for the little that it does not say."""

from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.programs.report_file import find_file, report_bytes
from schoolsim.programs.ss3.report import Report, number

_LARGEST_VALUE = 1e15


class RunFiles:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.used: list[Path] = []

    def text(self, name: str) -> str:
        """Empty if the file is not there."""
        if not (path := find_file(self.folder, name)):
            return ""
        try:
            content = report_bytes(path)
        except OSError as error:
            raise InputError(
                f"{path}: it cannot be read ({error}). Restore it, or take it out of the folder."
            ) from None
        if path not in self.used:
            self.used.append(path)
        return content.decode(errors="replace").replace("\r", "")

    def values(self, name: str) -> list[float]:
        """An input file as SS3 reads it: a stream of values without the comments. Nonsense is NaN."""
        values = (number(word) for line in self.text(name).split("\n") for word in line.partition("#")[0].split())
        return [value if abs(value) < _LARGEST_VALUE else np.nan for value in values]

    def data_files(self, report: Report) -> Iterator[Floats]:
        """The values of the one that the report names, and then of SS3's own copies of it."""
        named = [PureWindowsPath(report.line("Data_File:")).name] if report.has("Data_File:") else []
        return (np.array(self.values(name)) for name in (*named, "data_echo.ss_new", "data.ss_new"))
