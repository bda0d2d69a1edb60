"""Every reader of tables, given each way in which people save one."""

import csv
import gzip
import io
import random
import zipfile
from dataclasses import asdict, replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.assessment.ages.files import read_files
from schoolsim.assessment.ages.settings import CatchAtAge
from schoolsim.assessment.biomass.tables import read_data
from schoolsim.assessment.m3 import tables as m3
from schoolsim.assessment.m3.layout import m3_files
from schoolsim.errors import InputError
from schoolsim.models.cohorts.conditioning.data import read_catches, read_indices
from schoolsim.models.registry import load_scenario
from schoolsim.models.schools.conditioning.places import zone_table
from schoolsim.models.schools.inputs.environment.fields import read_field
from schoolsim.models.schools.inputs.environment.maps import read_deviations, read_habitat
from schoolsim.models.schools.inputs.environment.soi import read_soi
from schoolsim.models.schools.inputs.fishing import catches
from schoolsim.models.schools.inputs.fishing.effort_files import read_effort_files
from schoolsim.models.schools.inputs.grid.files import read_cells
from schoolsim.models.schools.inputs.grid.zones import read_zones
from schoolsim.models.schools.inputs.tags.table import read_tag_table
from schoolsim.models.schools.observation.given_index import read_given_index
from schoolsim.models.schools.observation.sample_sizes import read_sample_sizes
from schoolsim.tables.files import MAX_TABLE_BYTES
from tests import small_bluefin
from tests.builders import LONGLINE_HEADER, PLAIN_HEADER, TAG_HEADER, box, every_month, fishery, scenario, write

GRID, YEARS, NAME = box(0, 170, 2.5, 2, 8), range(1990, 1996), "pêche côtière"
SCHOOLS = scenario({NAME: fishery("other")})
BY_CATCH = load_scenario(SCHOOLS, {"fisheries": {NAME: {"driven_by": "tonnes", "yearly_catch": [[1990, 1]]}}})
COHORTS = load_scenario("atlantic-bigeye", {"time.first_year": YEARS[0], "time.last_year": YEARS[-1]})
AT_AGE = ["year,age,catch_n", *(f"{year},{age},{year - age}.5" for year in YEARS for age in range(1, 5))]


def stock(path):
    return asdict(replace(read_files([path], CatchAtAge(mortality_per_year=0.2))[0], source=""))


def survey(path):
    write(path.with_name("catch.csv"), *AT_AGE)
    return asdict(read_files([path.with_name("catch.csv"), path], CatchAtAge(mortality_per_year=0.2))[1][0])


READERS = {
    "cells": (
        ["lat_south,lon_west,size_degrees", "0,177.5,2.5", "-2.5,-180,2.5"],
        lambda path: asdict(read_cells(path)),
    ),
    "zones": (
        ["zone,lat_south,lat_north,lon_west,lon_east", "1,0,5,170,177.5", "2,0,5,177.5,-170"],
        lambda path: read_zones(path, GRID),
    ),
    "soi": (["year,month,soi", *every_month("-1.5")], lambda path: read_soi(path, YEARS[:1])),
    "effort": (
        [PLAIN_HEADER, *every_month(f"2.5,-177.5,{NAME},10.25")],
        lambda path: read_effort_files([path], [NAME])[0].rows.drop(columns="line").to_dict("list"),
    ),
    "wcpfc": (
        [LONGLINE_HEADER, *every_month("05S,175W,10.25,1.5,20")],
        lambda path: read_effort_files([path], [])[0].rows.drop(columns="line").to_dict("list"),
    ),
    "tags": (
        [TAG_HEADER, *every_month("2.5,-177.5,47.5,3")],
        lambda path: asdict(read_tag_table(path, GRID)[0]) | {"line": None},
    ),
    "sample sizes": (
        ["year,quarter,fishery,size", f"1990,1,{NAME},50", f"1990,3,{NAME},70"],
        lambda path: read_sample_sizes(path, SCHOOLS),
    ),
    "field": (
        ["year,zone,value", *(f"{year},1,{year}.25" for year in YEARS)],
        lambda path: read_field(path, GRID, YEARS)[0],
    ),
    "index": (
        ["year,quarter,zone,index", "1990,1,1,0.5", "1990,2,2,NA", "1991,3,2,1250.5"],
        lambda path: read_given_index(path, YEARS, 2).of(1),
    ),
    "catch": (
        ["year,quarter,fishery,catch", f"1990,1,{NAME},50.5", f"1990,3,{NAME},1270"],
        lambda path: catches._read(catches._table(path, BY_CATCH), BY_CATCH, GRID, []).to_dict("list"),
    ),
    "habitat": (
        ["lat,lon,habitat", *(f"{lat},{lon},{lon}" for lat, lon in zip(GRID.lat, GRID.lon, strict=True))],
        lambda path: read_habitat(path, GRID),
    ),
    "recruit deviations": (
        ["year,quarter,zone,multiplier", *(f"1990,{quarter},1,{quarter}.25" for quarter in range(1, 5))],
        lambda path: read_deviations(path, GRID, YEARS[:1]),
    ),
    "regions of a fit": (
        ["lat_south,lon_west,region", "0,170,1", "0,175,2", "5,175,2"],
        lambda path: zone_table(str(path), "", 2).to_dict("list"),
    ),
    "fit: spict": (
        ["timeC,obsC,timeI,obsI", *(f"{year},{year}.5,{year}.5,{2000 - year}.25" for year in YEARS)],
        lambda path: list(asdict(read_data([path])).values())[1:-1],
    ),
    "fit: ages down and years across": (
        ["age," + ",".join(map(str, YEARS)), *(f"{age},40.5,{age},20,10,7,3" for age in range(1, 5))],
        stock,
    ),
    "fit: biomass": (
        ["year,catch,cpue", "1989,7.5,NA", *(f"{year},{year}.5,{2000 - year}.25" for year in YEARS)],
        lambda path: list(asdict(read_data([path])).values())[1:],
    ),
    "fit: catch at age": (AT_AGE, stock),
    "fit: a column for each age": (["year,1,2,3,4", *(f"{year},40.5,{year},20,10" for year in YEARS)], stock),
    "fit: survey": (
        ["fleet,year,age,value,start,end", *(f"trawl,{year},2,{year}.5,0.25,0.75" for year in YEARS)],
        survey,
    ),
    "condition: catch": (
        ["year,catch", *(f"{year},{year}.5" for year in YEARS)],
        lambda path: read_catches(path, COHORTS, "bigeye").tonnes.to_dict("list"),
    ),
    "condition: index": (
        ["year,cpue,se", "1990,NA,NA", *(f"{year},{year}.5,0.2" for year in YEARS[1:])],
        lambda path: asdict(read_indices(path, COHORTS)[0][0]),
    ),
}
CHOICES = {
    "delimiter": [",", ";", "\t", " "],
    "mark": [".", ","],
    "encoding": ["utf-8", "utf-8-sig", "utf-16", "cp1252"],
    "line_end": ["\n", "\r\n", "\r"],
    "layout": ["plain", "reordered", "titled", "write.csv", "write.table"],
    "packing": ["none", "gz", "zip", "xlsx"],
}


def is_number(text):
    return text.lstrip("-").replace(".", "").isdigit()


def saved(path, lines, delimiter=",", mark=".", encoding="utf-8", line_end="\n", layout="plain", packing="none"):
    header, *rows = (line.split(",") for line in lines)
    if layout == "reordered":
        header, rows = [name.upper() for name in header[::-1]], [row[::-1] for row in rows]
    if layout == "write.csv" or (layout == "write.table" and packing != "xlsx"):
        header = [""] * (layout == "write.csv") + header
        rows = [[str(number), *row] for number, row in enumerate(rows, 1)]
    top = [["Données, 1990-95"], [], header, []] if layout == "titled" else [header]
    if packing == "xlsx":
        book = openpyxl.Workbook()
        for row in (*top, *rows):
            book.active.append([float(cell) if is_number(cell) else cell for cell in row])
        book.save(path)
        return path
    text = io.StringIO()
    style = {"delimiter": delimiter, "lineterminator": line_end}
    csv.writer(text, quoting=csv.QUOTE_ALL if "write" in layout else csv.QUOTE_MINIMAL, **style).writerows(top)
    csv.writer(text, **style).writerows([cell.replace(".", mark) for cell in row] for row in rows)
    data = text.getvalue().encode(encoding)
    path.write_bytes(gzip.compress(data) if packing == "gz" else data)
    if packing == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("table.csv", data)
    return path


def check_reads_as_clean(folder, reader, forms):
    lines, read = READERS[reader]
    clean = read(saved(folder / "table", lines))
    for form in forms:
        np.testing.assert_equal(read(saved(folder / "table", lines, **form)), clean, err_msg=str(form))


@pytest.mark.parametrize("reader", READERS)
def test_each_form_reads_as_the_clean_table(tmp_path, reader):
    forms = [{name: choice} for name, choices in CHOICES.items() for choice in choices[1:]]
    check_reads_as_clean(tmp_path, reader, forms)


@pytest.mark.parametrize("reader", READERS)
def test_forms_drawn_together_read_as_the_clean_table(tmp_path, reader):
    draw = random.Random(reader).choice
    check_reads_as_clean(tmp_path, reader, [{name: draw(one) for name, one in CHOICES.items()} for _ in range(10)])


@pytest.mark.parametrize("reader", READERS)
@given(
    row=st.integers(0, 30),
    column=st.integers(0, 10),
    text=st.sampled_from(["", "NA", "-1", "0", "1e300", "inf", '"', "1,2", "\n", "year", "9999"]) | st.text(max_size=4),
)
def test_a_spoilt_cell_is_read_or_refused_by_the_name_of_its_file(tmp_path_factory, reader, row, column, text):
    lines, read = READERS[reader]
    rows = [line.split(",") for line in lines]
    rows[row % len(rows)][column % len(rows[0])] = text
    path = tmp_path_factory.getbasetemp() / "spoilt.csv"
    write(path, *map(",".join, rows))
    try:
        read(path)
    except InputError as error:
        assert "spoilt.csv" in str(error)


@pytest.mark.parametrize("reader", READERS)
def test_an_oversized_table_is_refused_unread(tmp_path, reader):
    with (tmp_path / "table").open("wb") as file:
        file.truncate(50 * MAX_TABLE_BYTES)
    with pytest.raises(InputError, match="the limit for a table is 200 MB"):
        READERS[reader][1](tmp_path / "table")


def test_m3s_tables_in_forms_drawn_together(tmp_path):
    files, draw = m3_files(small_bluefin.data()), random.Random(3).choice

    def read(choices):
        for name, text in files.items():
            saved(tmp_path / name, text.splitlines(), **{key: draw(one) for key, one in choices.items()})
        return m3_files(m3.read_data([tmp_path]))

    clean = read({})
    for _ in range(12):
        assert read(CHOICES) == clean
