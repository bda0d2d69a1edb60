"""A user's file as bytes or text: unpacked, decoded, within the size limits, and fingerprinted."""

import bz2
import codecs
import gzip
import hashlib
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from schoolsim.errors import InputError

MAX_TABLE_BYTES = 200_000_000
"""Of a table, packed or unpacked. WCPFC's largest monthly file unpacks to about a tenth of this."""

_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_PACKINGS: dict[bytes, Any] = {rb"BZh\d1AY&SY": bz2.BZ2File, rb"\xfd7zXZ": lzma.LZMAFile}
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".geojson", ".wkt")
_BESIDE_THE_DATA = ("_coverage.csv", "billfishnum.csv", "publicpstunaflag.csv", "ca_raw.csv")
"""What commissions pack with their table of effort: a summary, the same effort again, or catches."""
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1257, 1258, 874, 932, 936, 949, 950)]


@contextmanager
def opening(path: Path) -> Iterator[None]:
    """Turns a failure to open ``path`` into a message."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Give the file in it.")
        if not path.is_file():
            raise InputError(f"{path}: there is no such file. {_near_miss(path) or 'Check the path.'}")
        yield
    except PermissionError as error:
        raise InputError(f"{path}: permission to read it is denied. Close it or change its mode.") from error


def _near_miss(path: Path) -> str:
    """A file beside it whose name differs only in its letters' case, or in its packing."""

    def plain(one: Path) -> str:
        return re.sub(r"\.(gz|bz2|xz|zip)$", "", one.name.lower())

    alike = [
        one for one in sorted(path.parent.glob("*")) if plain(one) in (plain(path), plain(path).rpartition(".")[0])
    ]
    return f"Did you mean {alike[0].name}?" if alike else ""


def fingerprint(path: str | Path) -> str:
    """The file's name, without its folder, and its SHA-256."""
    path = Path(path)
    name = path.name if path.name.isprintable() else ascii(path.name)  # it must stay on one line of a comment
    with opening(path), path.open("rb") as file:
        return f"{name} sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"


def read_bytes(path: Path) -> bytes:
    """The contents, out of any gz, bz2, xz or zip. An xlsx workbook, which is a zip itself, stays whole."""
    with opening(path):
        _check_size(path, path.stat().st_size, "is")
        data = path.read_bytes()
    try:
        if data.startswith(_GZIP):
            data = _gunzip(path, data)
        for mark, unpack in _OTHER_PACKINGS.items():
            if re.match(mark, data):
                _check_size(path, unpack(io.BytesIO(data)).seek(MAX_TABLE_BYTES + 1), "unpacks to at least")
                data = unpack(io.BytesIO(data)).read()
        if data.startswith(_ZIP) and not is_workbook(data):
            data = _table_in_zip(path, data)
        if is_workbook(data):
            members = zipfile.ZipFile(io.BytesIO(data)).infolist()
            _check_size(path, sum(member.file_size for member in members), "unpacks to")
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: it cannot be unpacked ({error}). Download or pack it again.") from error
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path}: this is an old or locked Excel workbook. Save it as xlsx or CSV.")
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith(_ZIP) and "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()


def decode(path: Path, data: bytes, words: Collection[str] = ()) -> str:
    """The text, with plain line ends. ``words`` that it may hold decide between Windows code pages."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    try:
        text = data.decode(marked or "utf-8-sig")
    except UnicodeDecodeError:
        text = "\0" if marked else _detect(data, words)
    if "\0" in text and not marked:
        text = _detect(data, words)
    if "\0" in text:
        raise InputError(f"{path}: this is not a text table. Save it as CSV in UTF-8, or as xlsx.")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _detect(data: bytes, words: Collection[str]) -> str:
    """Decodes a file that is not UTF-8 and has no byte-order mark. Gives a null character on failure."""
    from charset_normalizer import from_bytes

    encodings = ["utf_16_le", "utf_16_be"] if b"\0" in data else _CODE_PAGES
    for encoding in encodings:
        if any(not word.isascii() and word in data.decode(encoding, "replace") for word in words):
            return data.decode(encoding, "replace")
    best = from_bytes(data, cp_isolation=encodings, threshold=1.0).best()
    return "\0" if best is None else str(best)


def _gunzip(path: Path, data: bytes) -> bytes:
    # The size in the trailer is wrong in a file that is cut or joined, so seek, which stores nothing.
    reached = gzip.GzipFile(fileobj=io.BytesIO(data)).seek(MAX_TABLE_BYTES + 1)
    if reached > MAX_TABLE_BYTES:
        _check_size(path, max(reached, int.from_bytes(data[-4:], "little")), "unpacks to at least")
    return gzip.decompress(data)


def _table_in_zip(path: Path, data: bytes) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    tables = [
        member
        for member in archive.infolist()
        if member.filename.lower().endswith(_TABLE_SUFFIXES)
        and not PurePosixPath(member.filename).name.lower().startswith((".", "readme"))
    ]
    tables = [member for member in tables if not member.filename.lower().endswith(_BESIDE_THE_DATA)] or tables
    if len(tables) != 1:
        names = ", ".join(member.filename for member in tables[:5]) or "no csv, tsv, txt, dat or xlsx file"
        raise InputError(f"{path}: the archive must hold one table, but has {names}. Unpack it and give one.")
    _check_size(path, tables[0].file_size, "unpacks to")
    return archive.read(tables[0])


def _check_size(path: Path, size_bytes: int, verb: str) -> None:
    if size_bytes > MAX_TABLE_BYTES:
        raise InputError(
            f"{path}: it {verb} {size_bytes / 1e6:,.0f} MB, and the limit for a table is "
            f"{MAX_TABLE_BYTES / 1e6:,.0f} MB. Cut it to the years and columns needed."
        )
