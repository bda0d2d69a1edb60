"""What a new user gives to the command line: published files, odd paths and names, and extreme settings."""

import csv
import json
import os
from pathlib import Path

import numpy as np
import pytest

import schoolsim
from schoolsim.batch import folder
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.files import read_cells
from schoolsim.scenario.write import scenario_toml
from tests.builders import write

ONE_YEAR = {"time.first_year": 1990, "time.last_year": 1990}
PUBLISHED = {  # the flag that a file is for, a year, and words of the answer
    "WCPFC_L_PUBLIC_BY_FLAG_YR.CSV": ("effort", 1990, "is annual"),
    "WCPFC_L_PUBLIC_BY_YY_MM.csv": ("effort", 1990, "no longline row for 1990-02 to 1990-12"),
    "WCPFC_L_PUBLIC_BY_YY_QTR_FLAG.csv": ("effort", 1990, "is quarterly"),
    "WCPFC_P_PUBLIC_BY_YY_MM.csv": ("effort", 1990, "is valid"),
    "WCPFC_P_PUBLIC_BY_YY_MM.zip": ("effort", 1990, "is valid"),
    "WCPFC_S_PUBLIC_BY_FLAG_YEAR.CSV": ("effort", 1990, "is annual"),
    "WCPFC_S_PUBLIC_BY_YY_MM.csv": ("effort", 1990, "no purse_seine row for 1990-07 to 1990-12"),
    "WCPFC_S_PUBLIC_BY_YY_QTR_FLAG.csv": ("effort", 1990, "is quarterly"),
    "catch.csv": ("effort", 1990, "lacks month, lat, lon, effort"),
    "length_comps.csv": ("effort", 1990, "lacks month, lat, lon, effort"),
    "soi.txt": ("soi", 1990, "is valid"),
    "sst.mnmean.nc": ("sst", 2010, "is valid"),
    "tag_recaptures.csv": ("tags", 1990, "needs the columns year, month, lat, lon, length_cm"),
    "tag_releases.csv": ("tags", 1990, "no positions or months"),
    "yft_2024_1region_head.frq": ("effort", 1990, "needs the columns year, month, lat, lon, fishery, effort"),
    "yft_head.tag": ("tags", 1990, "cut short"),
    "era5_sst_5deg_30S-30N_1940-2023.nc": ("sst", 2020, "is valid"),
    "ersst_v5_2deg_pacific_2010-2020.nc": ("sst", 2015, "is valid"),
    "reynolds_sst_5deg_pacific_1950-2001.nc": ("sst", 1990, "is valid"),
    "reynolds_sst_native_1950-2001.nc": ("sst", 1990, "is valid"),
}


def sets(settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


@pytest.fixture
def small(tmp_path):
    """One cell for one year."""
    cells = write(tmp_path / "cells.csv", "lat_south,lon_west,size_degrees", "0,160,5")
    return ONE_YEAR | {"grid.cells": cells, "time.run_in_years": 8}


def test_each_published_file_is_read_or_refused_with_the_reason(shell, pacific, small):
    paths = [*pacific.glob("samples/*"), *pacific.glob("sst/*")]
    assert {path.name for path in paths} == set(PUBLISHED)
    for path in paths:
        flag, year, words = PUBLISHED[path.name]
        settings = (small if flag == "sst" else {}) | dict.fromkeys(ONE_YEAR, year)
        right = shell("check", "wcpo-2", *sets(settings), f"--{flag}", path)
        assert words in right.out + right.err and path.name in right.out + right.err
        assert right.code == (0 if words == "is valid" else 2)
        wrong = shell("check", "wcpo-2", *sets(small), "--sst" if flag == "soi" else "--soi", path)
        assert wrong.code == 2 and path.name in wrong.err


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("wcpo-2", {"fishing.effort_multiplier": 1e30}),
        ("wcpo-2", {"sampling.fraction": 0.0, "bins.weight_width_kg": 1e-9}),
        ("wcpo-2", dict.fromkeys(ONE_YEAR, 9000)),
        ("atlantic-bigeye", {"fishing.effort_multiplier": 1e6, "bins.length_width_cm": 1e-6, "sampling.fraction": 0.0}),
    ],
)
def test_extreme_settings_give_numbers(small, name, settings):
    truth = schoolsim.simulate(schoolsim.load_scenario(name, (small if name == "wcpo-2" else ONE_YEAR) | settings))
    assert 0 < truth["catch"].sum() < np.inf
    np.testing.assert_allclose(schoolsim.observe(truth)["catch"].sum(), truth["catch"].sum(), rtol=1e-6)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "words", "message"),
    [
        ("wcpo-2", sets({"fishing.effort_multiplier": 1e308, "fisheries.LL.catchability": 1e308}), "too large"),
        ("atlantic-bigeye", sets({"stocks.bigeye.recruitment.alpha": 1e-300}), "too large"),
        ("wcpo-2", sets({"bins.length_width_cm": 0.5}), "cannot sort fish that grow to 147 cm"),
        ("wcpo-2", sets({"bins.length_width_cm": 1e6}), "cannot sort fish"),
        ("wcpo-2", ["-n", 10**12], "1,000,000,000 GB; the limit is 100,000"),
    ],
)
def test_settings_that_cannot_give_numbers_are_refused(shell, tmp_path, small, name, words, message):
    base = sets(small if name == "wcpo-2" else ONE_YEAR)
    result = shell("run", name, "-o", tmp_path / "out", "--no-report", "--workers", 1, *base, *words)
    assert result.code == 2 and message in result.err
    assert not list(tmp_path.glob("out/r0*"))


def test_odd_names_stay_text_and_inside_an_odd_folder(shell, tmp_path):
    text = scenario_toml(schoolsim.load_scenario("atlantic-tropical", {"time.first_year": 1990}))
    for old, new in {"bigeye": '../../<b>$(x)#"é', "skipjack": "aux", "fad_surface": "=1+1", "north": "a;@b"}.items():
        for form in ('"{}"', ".{}]", ".{}."):
            text = text.replace(form.format(old), form.replace('"', "").format(json.dumps(new)))
    out, source = tmp_path / "my rün #1 [a]" / "まぐろ", write(tmp_path / "odd.toml", text)
    assert shell("run", source, "-o", out, "--no-report", "--workers", 1).code == 0
    for to in ("csv", "mfcl", "ss3"):
        assert shell("export", out, "--to", to, "--workers", 1).code == 0
        stocks = [path.name for path in (out / "r0001" / to).iterdir()]
        assert len(stocks) == 3 and "aux" not in stocks
    assert {path.name for path in out.iterdir() if path.is_dir()} == {"r0001"}
    tables = [path.read_text(encoding="utf-8").splitlines() for path in out.rglob("fisheries.csv")]
    cells = {cell for lines in tables for mark in ",;" for row in csv.reader(lines, delimiter=mark) for cell in row}
    assert "'=1+1" in cells and not any(cell.startswith(("=", "@")) for cell in cells)


def test_an_output_that_cannot_be_made_is_refused(shell, tmp_path, small):
    file = Path(small["grid.cells"])
    for out, message in ((file / "out", "cannot be made"), (tmp_path / ("x" * 300), "cannot be made")):
        result = shell("run", "wcpo-2", *sets(small), "-o", out)
        assert result.code == 2 and message in result.err
    result = shell("condition", "atlantic-bigeye", "--catch", file, "-o", file / "new.toml")
    assert result.code == 2 and "cannot be made" in result.err
    with pytest.raises(InputError, match="not a name in UTF-8"):
        schoolsim.run(schoolsim.load_scenario("wcpo-2", small), tmp_path / "caf\udce9")


def test_denied_permission_is_bad_input(tmp_path, monkeypatch):
    """The denial is made up, as no file's mode stops root."""

    def denied(*_, **__):
        raise PermissionError(13, os.strerror(13))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "is_file", denied)
        for read in (read_cells, schoolsim.load_scenario):
            with pytest.raises(InputError, match=r"shut\.txt: .*denied"):
                read(tmp_path / "shut.txt")
    monkeypatch.setattr(folder, "FileLock", denied)
    with pytest.raises(InputError, match="cannot be written to"), folder.RunFolder(tmp_path).locked():
        pass
