"""A program's report, which may be far larger than a table."""

import gzip
from pathlib import Path

MAX_REPORT_BYTES = 1_000_000_000


def report_bytes(path: Path) -> bytes:
    """Raises OSError for one that is too large, packed or unpacked, before its memory is taken."""
    size = path.stat().st_size
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
        if size > MAX_REPORT_BYTES or (path.suffix == ".gz" and file.seek(MAX_REPORT_BYTES + 1) > MAX_REPORT_BYTES):
            raise OSError(f"it is over the limit of {MAX_REPORT_BYTES / 1e6:,.0f} MB for a report")
        file.seek(0)
        return bytes(file.read())
