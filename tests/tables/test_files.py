import gzip
import hashlib
import zipfile
from pathlib import Path

import pytest

from schoolsim.errors import InputError
from schoolsim.tables import files


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


def test_fingerprint_has_the_name_and_hash_but_no_folder(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"abc")
    assert files.fingerprint(tmp_path / "a.csv") == f"a.csv sha256:{hashlib.sha256(b'abc').hexdigest()}"


def test_archives_are_unpacked_whatever_their_name(tmp_path):
    (tmp_path / "a.csv").write_bytes(gzip.compress(b"a,b"))
    members = {"x/t.CSV": "a,b", "notes.pdf": "", "__MACOSX/x/._t.CSV": "", "README.txt": ""}
    assert files.read_bytes(tmp_path / "a.csv") == b"a,b"
    assert files.read_bytes(zipped(tmp_path / "b.zip", members)) == b"a,b"


def test_an_archive_of_two_tables_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"one table, but has a\.csv, b\.csv"):
        files.read_bytes(zipped(tmp_path / "t.zip", {"a.csv": "", "b.csv": ""}))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(bytes(range(256)))[:-20], "cannot be unpacked"),
        (b"PK\x03\x04 cut short", "cannot be unpacked"),
        (b"\xd0\xcf\x11\xe0", "Save it as xlsx or CSV"),
    ],
    ids=["gz", "zip", "xls"],
)
def test_damaged_and_old_files_are_refused(tmp_path, data, message):
    (tmp_path / "t").write_bytes(data)
    with pytest.raises(InputError, match=message):
        files.read_bytes(tmp_path / "t")


def test_a_folder_or_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        files.read_bytes(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        files.read_bytes(tmp_path / "none.csv")


@pytest.mark.parametrize("name", ["t.csv", "t.gz", "t.zip"])
def test_the_size_limit_applies_packed_or_not(tmp_path, monkeypatch, name):
    monkeypatch.setattr(files, "MAX_TABLE_BYTES", 1_000_000)
    data = b"1" * 3_000_000
    (tmp_path / "t.csv").write_bytes(data)
    (tmp_path / "t.gz").write_bytes(gzip.compress(data))
    zipped(tmp_path / "t.zip", {"t.csv": data})
    with pytest.raises(InputError, match="3 MB, and the limit for a table is 1 MB"):
        files.read_bytes(tmp_path / name)


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        *(("Japón", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        ("Ярус", "cp1251"),
        ("延縄", "cp932"),
    ],
)
def test_encodings_and_line_ends(word, encoding):
    data = f"year,fishery\r\n1990,{word}\r1991,seine\n".encode(encoding)
    assert files.decode(Path("t"), data, [word]) == f"year,fishery\n1990,{word}\n1991,seine\n"


def test_binary_data_is_not_text():
    with pytest.raises(InputError, match="not a text table"):
        files.decode(Path("t"), b"CDF\x01\0\0\0\0\0\0\0\x0a")


def test_a_fingerprint_stays_on_one_line(tmp_path):
    (tmp_path / "a\nseed = 3").write_bytes(b"")
    assert files.fingerprint(tmp_path / "a\nseed = 3").startswith(r"'a\nseed = 3' sha256:")
