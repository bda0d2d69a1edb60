"""Files and folders that appear whole or not at all."""

import csv
import io
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from schoolsim.tables.write import csv_text

UNFINISHED = ".unfinished-"
"""Begins the name of anything that is still being written."""


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Gives a draft path to write a file or folder to. It takes the name ``path`` only when all has gone well."""
    draft = path.with_name(f"{UNFINISHED}{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        yield draft
        for file in draft.rglob("*") if draft.is_dir() else [draft]:
            if file.is_file() and not file.is_symlink():
                with file.open("rb+") as written:
                    os.fsync(written.fileno())
        draft.replace(path)
    finally:
        discard(draft)


def write_text(path: Path, text: str) -> None:
    with whole(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def write_files(files: Mapping[str, str | bytes], folder: Path) -> None:
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        with whole(folder / name) as draft:
            draft.write_bytes(content := text.encode() if isinstance(text, str) else text)
            if content.startswith(b"#!"):
                draft.chmod(0o755)


def discard(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def join_tables(parts: Sequence[tuple[Path, Mapping[str, Any]]], target: Path, columns: Sequence[str] = ()) -> None:
    """Stacks CSV files, each with labels for its rows. It works on text, so memory does not grow with their number."""
    headers = []
    for path, _ in parts:
        with path.open(encoding="utf-8") as part:
            headers.append(next(csv.reader(part)))
    labelled = (name for _, labels in parts for name in labels)
    columns = list(dict.fromkeys([*columns, *(name for header in headers for name in header), *labelled]))
    with whole(target) as draft, draft.open("w", encoding="utf-8", newline="") as joined:
        joined.write(csv_text(pd.DataFrame(columns=columns)))
        for (path, labels), header in zip(parts, headers, strict=True):
            with path.open(encoding="utf-8", newline="") as part:
                if header == columns:
                    part.readline()
                    shutil.copyfileobj(part, joined)
                else:
                    cells = next(csv.DictReader(io.StringIO(csv_text(pd.DataFrame([labels])))), {})
                    writer = csv.DictWriter(joined, columns, restval="NA", lineterminator="\n")
                    writer.writerows(row | cells for row in csv.DictReader(part))
