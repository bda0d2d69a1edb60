"""A file of someone's run: found in any letter case, plain or packed, and perhaps far larger than a table."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable
from fnmatch import fnmatchcase
from io import BufferedIOBase
from pathlib import Path

MAX_REPORT_BYTES = 1_000_000_000
_UNPACKERS: dict[str, Callable[[Path], BufferedIOBase]] = {
    ".gz": gzip.GzipFile,
    ".bz2": bz2.BZ2File,
    ".xz": lzma.LZMAFile,
}


def plain_name(path: Path) -> str:
    """Without the ending of its packing."""
    return path.stem if path.suffix.lower() in _UNPACKERS else path.name


def files_in(folder: Path, pattern: str) -> list[Path]:
    """In the order of the numbers in their names. A plain file hides its packed copy."""
    entries = (
        sorted(folder.iterdir(), key=lambda path: (plain_name(path) == path.name, path)) if folder.is_dir() else []
    )
    paths = {plain_name(path).lower(): path for path in entries if path.is_file()}
    names = [name for name in paths if fnmatchcase(name, pattern.lower()) and not name.startswith("._")]
    names.sort(key=lambda name: ([float(number) for number in re.findall(r"\d+", name)] or [float("inf")], name))
    return [paths[name] for name in names]


def find_file(folder: Path, name: str) -> Path | None:
    return next((path for path in files_in(folder, "*") if plain_name(path).lower() == name.lower()), None)


def report_bytes(path: Path, limit: int | None = None) -> bytes:
    """Raises OSError for one that is damaged, or too large packed or unpacked, before its memory is taken."""
    size, unpack, limit = path.stat().st_size, _UNPACKERS.get(path.suffix.lower()), limit or MAX_REPORT_BYTES
    try:
        with unpack(path) if unpack else path.open("rb") as file:
            if size > limit or (unpack and file.seek(limit + 1) > limit):
                raise OSError(f"it is over the limit of {limit / 1e6:,.0f} MB")
            file.seek(0)
            return bytes(file.read())
    except (EOFError, zlib.error, lzma.LZMAError) as error:
        raise OSError(str(error)) from None
