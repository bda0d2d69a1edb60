from dataclasses import fields

import numpy as np
import pytest

import schoolsim
from schoolsim.assessment.m3.layout import OPTIONAL, m3_files
from schoolsim.assessment.m3.tables import read_data
from schoolsim.batch.export import write_files
from schoolsim.errors import InputError
from tests import small_bluefin


@pytest.fixture(scope="module")
def files():
    return m3_files(small_bluefin.data())


def test_written_tables_are_read_back(files, tmp_path):
    data = small_bluefin.data()
    write_files(files, tmp_path)
    read = read_data([tmp_path])
    assert sorted(read.zones) == sorted(data.zones)
    again = m3_files(read)
    assert {name: set(text.splitlines()) for name, text in again.items()} == {
        name: set(text.splitlines()) for name, text in files.items()
    }
    order = [read.zones.index(zone) for zone in data.zones]
    for name in (field.name for field in fields(data) if np.ndim(getattr(data, field.name)) >= 4):
        own = getattr(read, name)[:, :, order]
        np.testing.assert_allclose(own[..., order] if name == "moves" else own, getattr(data, name), rtol=1e-9)


def test_the_csv_export_is_these_tables(files, tmp_path):
    schoolsim.export(schoolsim.run(small_bluefin.scenario(), tmp_path / "run", report=False), "csv")
    assert {path.name: path.read_text() for path in (tmp_path / "run/r0001/csv").iterdir()} == files


def test_only_some_tables_are_needed(files, tmp_path):
    write_files({name: text for name, text in files.items() if name[:-4] not in OPTIONAL}, tmp_path)
    assert not read_data([tmp_path]).lengths.any()
    with pytest.raises(InputError, match=r"also needs seasons\.csv"):
        read_data([tmp_path / "catch.csv"])
    (tmp_path / "tag.csv").touch()
    with pytest.raises(InputError, match="Did you mean 'tags'"):
        read_data([tmp_path])


@pytest.mark.parametrize(
    ("name", "rows", "words"),
    [
        ("catch", "2004,1,west_atlantic,longline,1,1", "is also on line"),
        ("catch", "2004,1,west_atlantc,longline,1,1", "is not in the table moves"),
        ("catch", "2016,1,west_atlantic,longline,0,1", "cannot take a catch"),
        ("catch", "2016,3,gulf_of_mexico,longline,1,1", "lets no such fish be"),
        ("catch", "2018,1,west_atlantic,longline,1,1", "no row for 2016"),
        ("index", "2030,1,west_atlantic,longline,1", "from 2004 to 2015"),
        ("spawning_index", "2004,east,0", "cannot be lognormal"),
        ("lengths", "2004,1,west_atlantic,longline,33,1", "starts no bin"),
        ("origin", "2004,1,gulf_of_mexico,longline,east,1", "lets no such fish be"),
        ("biology", "east,11,0.1,200,10,150,1", "west has no age 11"),
        ("seasons", "4,1,0", "add up to 13"),
        ("length_bins", "300,320", "not where the last bin ends"),
        ("tags", "NA,east,2004,1,west_atlantic", "is missing"),
        ("tags", "x,,2004,1,gulf_of_mexico\nx,,2005,1,mediterranean", "cannot be reached"),
        ("tags", "x,east,2004,1,west_atlantic\nx,west,2004,2,west_atlantic", "differs from this tag's"),
        ("tags", "x,east,2004,1,west_atlantic\nx,east,2008,1,west_atlantic", "Split its track"),
    ],
)
def test_a_bad_row_is_named(files, tmp_path, name, rows, words):
    write_files(files | {f"{name}.csv": f"{files[f'{name}.csv']}{rows}\n"}, tmp_path)
    with pytest.raises(InputError, match=rf"{name}\.csv.*{words}"):
        read_data([tmp_path])
