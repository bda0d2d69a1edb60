"""Fits the stand-in to real files and writes data/stand_in/: python scripts/fit_stand_in.py PACIFIC_FOLDER"""

import argparse
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from stand_in_fits import effort, enso, sst, tags
from threadpoolctl import threadpool_limits

from schoolsim.models.schools.inputs.stand_in.coefficients import FOLDER


def toml_lines(table: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """TOML with a row of numbers on each line, which TOML writers do not offer."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from toml_lines(value, f"{prefix}{key}.")
        elif isinstance(value, list) and isinstance(value[0], Mapping):
            for each in value:
                yield from ("", f"[[{key}]]", *toml_lines(each))
        else:
            text = json.dumps(np.asarray(value).tolist())
            if np.ndim(value) == 2 and len(text) > 80:
                text = "[\n    " + text[1:-1].replace("], ", "],\n    ") + ",\n]"
            yield f"{prefix}{key} = {text}"


def write(name: str, comment: str, table: Mapping[str, Any]) -> None:
    heading = [f"# {line}".rstrip() for line in f"{comment}\nMade by scripts/fit_stand_in.py.".splitlines()]
    text = "\n".join([*heading, *toml_lines(table)]) + "\n"
    (FOLDER / f"{name}.toml").write_text(text, encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pacific", type=Path, help="folder that holds soi/, sst/, wcpfc/, yft2023/ and yft_9region/")
    pacific = parser.parse_args().pacific
    # The SOI comes first, because SST and effort respond to its episodes.
    with threadpool_limits(1):
        for name, fit in {"soi": enso, "sst": sst, "effort": effort, "tags": tags}.items():
            write(name, fit.COMMENT, fit.fit(pacific))


if __name__ == "__main__":
    main()
