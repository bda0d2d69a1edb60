import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.world_ocean import world_ocean
from schoolsim.models.schools.inputs.tags.records import read_tag_records
from tests.oceans import open_grid

GRID = open_grid(4, 4)  # 10S-10N, 140E-160E
ONE = """rel_date,rel_lat,rel_lon,rel_length,rec_date,rec_lat,rec_lon,rec_gear
2006-05-14,0,150,52,2006-11-02,0,151,PS
2006-05-14,0,150,48,2006-06-20,,,PS
2006-05-14,0,150,49,,,,
"""


@pytest.fixture
def read(tmp_path):
    def records(*texts, species=""):
        for number, text in enumerate(texts):
            (tmp_path / f"{number}.csv").write_text(text)
        return read_tag_records([str(tmp_path / f"{one}.csv") for one in range(len(texts))], GRID, 200, species)

    return records


RELEASES = "Tag no,Date,Latitude,Longitude,FL\nA,14/05/2006,0,150E,52\nB,14/05/2006,0,150E,48\nC,14/05/2006,0,150E,49\n"
BY_MONTH = "release_year,release_month,release_lat,release_lon,release_length,year,month,lat,lon,gear\n"


@pytest.mark.parametrize(
    "texts",
    [
        [ONE],
        [ONE.replace("2006-05-14", "38851").replace("2006-11-02", "39023.5").replace(",,,PS", ",,,ps")],
        [ONE.replace("2006-05-14", "5/14/2006").replace("2006-11-02", "11/2/2006").replace("2006-06-20", "6/20/2006")],
        [ONE.replace("2006-05-14", "14-May-2006").replace("2006-11-02", "20061102").replace("rel_", "")],
        [RELEASES, "tag_no,date,lat,lon\nA,2 Nov 2006,0,151\nB,2006/06/20,NA,NA\nZ,2006-07-01,1,150\n"],
        [BY_MONTH + "2006,5,0,150,52,2006,Nov,0,151,PS\n2006,5,0,150,48,2006,6,,,PS\n", RELEASES],
    ],
)
def test_one_table_or_two_give_the_same_fish(read, texts):
    records = read(*texts)
    assert records.releases.values.tolist() == [[12 * 2006 + 4, 0, 150, 10, length, 1] for length in (52, 48, 49)]
    returns = records.returns
    assert (returns.month - returns.release_month).tolist() == [6, 1] and returns.length_cm.tolist() == [52, 48]
    assert returns.km.tolist() == pytest.approx([111.2, np.nan], abs=0.1, nan_ok=True) and returns.weight.iloc[0] == 2


def test_impossible_rows_are_dropped_and_counted(read):
    odd = [
        "2006-05-14,0,0,50,2006-07-01,0,150,PS",
        "never,0,150,50,,,,",
        "2006-05-14,95,150,50,,,,",
        "2006-05-14,0,138,0,,,,",
        "2006-05-14,0,150,50,2005-01-01,0,150,PS",
        "2006-05-14,0,150,50,2006-13-01,0,150,PS",
        "2006-05-14,0,150,50,2006-08-01,0,0,PS",
    ]
    records = read(ONE + "\n".join(odd))
    assert (len(records.releases), len(records.returns)) == (7, 3)
    assert records.releases.lon.min() == pytest.approx(140, abs=0.1)
    for words in (
        "2 releases with no date or position",
        "1 releases far off",
        "1 releases just outside",
        "1 releases with no usable length",
        "1 recaptures of dropped",
        "1 recaptures with no date",
        "1 recaptures dated before",
        "1 recaptures far off",
    ):
        assert words in records.notes[0]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([RELEASES], "it has no recaptures"),
        ([RELEASES, "date,lat,lon\n2006-11-02,0,151\n"], "nothing links it"),
        ([ONE.replace("2006-05-14", "05/04/2006")], "whether the day or the month comes first"),
        ([ONE.replace(",52,", ",520,").replace(",48,", ",480,")], "Give them in cm"),
        ([ONE.replace(",150,", ",20,")], "no release can be used"),
        ([ONE.replace("rec_date", "when")], "not rec_date"),
        ([ONE.replace("rel_length", "species")], "conditioning.tag_species="),
    ],
)
def test_what_cannot_be_read_is_refused(read, texts, message):
    with pytest.raises(InputError, match=message):
        read(*texts)


def test_the_real_sets_have_their_published_counts_and_distances(shared):
    folder, ocean = shared / "data/today/tags", world_ocean()
    pacific = read_tag_records([str(folder / "ssap_releases.csv"), str(folder / "ssap_recaptures.csv.gz")], ocean, 200)
    rows = pacific.returns.dropna(subset="km")
    assert pacific.releases["count"].sum() == 145_919 and len(rows) == 5_951
    assert rows.km[(rows.month - rows.release_month).between(6, 11)].median() == pytest.approx(479, rel=0.02)
    indian = read_tag_records([str(folder / "indian_ocean_tags.csv.gz")], ocean, 200, "yft")
    assert indian.releases["count"].sum() == pytest.approx(66_543, abs=67)
