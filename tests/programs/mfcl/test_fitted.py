"""Real fits, read beside their publishers' own tables."""

import gzip
import shutil

import numpy as np
import pandas as pd
import pytest

from schoolsim.programs.mfcl.fitted import read_fitted
from schoolsim.programs.mfcl.run_files import read_samples
from schoolsim.scenario.imitation import Imitation


def test_yellowfin_from_its_report_and_parameters_alone(shared):
    folder = shared / "data" / "today" / "yft2026"
    fit, listed = read_fitted(folder / "mfcl", Imitation()), pd.read_csv(folder / "fisheries.csv")
    assert (fit.first_year, fit.last_year, fit.steepness, fit.msy) == (1952, 2024, 0.8, 4 * 170_200)
    assert [(one.zone, one.unit) for one in fit.fisheries[:31]] == list(
        zip(listed.area, listed.catch_unit.replace("t", "tonnes"), strict=False)
    )[:31]
    assert sum(one.catch[-4:].sum() for one in fit.fisheries if one.unit == "tonnes") == pytest.approx(
        603_312, rel=1e-4
    )
    assert [one.catch.any() for one in fit.fisheries[30:]] == [True] + [False] * 5
    assert fit.spawners[-4:].sum() / fit.unfished_spawners[-4:].sum() == pytest.approx(0.3455, abs=0.001)


def test_skipjack_with_its_data_files(shared):
    fit = read_fitted(shared / "data" / "today" / "skj2022" / "mfcl", Imitation())
    assert [one.name for one in fit.fisheries[:3]] == ["PL ALL 1", "PS ALL 1", "LL ALL 1"]
    assert [one.unit for one in fit.fisheries[:3]] == ["tonnes", "tonnes", "fish"]
    assert fit.spawners[-4:].sum() / 4 == pytest.approx(2_724_472.5, rel=1e-4)
    assert fit.spawners[0].sum() < 0.9 * fit.unfished_spawners[0].sum()
    assert fit.tags.file.name == "skj.tag.gz"


def test_units_are_inferred_from_f_where_the_report_does_not_show_them(shared, tmp_path):
    source = shared / "data" / "today" / "yft2026" / "mfcl"
    report = gzip.decompress((source / "plot-12.par.rep.gz").read_bytes())
    (tmp_path / "plot-12.par.rep").write_bytes(report.replace(b"population in same units", b"something else"))
    shutil.copyfile(source / "12.par.gz", tmp_path / "12.par.gz")
    fit = read_fitted(tmp_path, Imitation())
    assert [one.unit for one in fit.fisheries[:31]] == ["fish"] * 11 + ["tonnes"] * 20
    assert any("inferred" in note for note in fit.notes)


def test_the_frq_file_of_another_model_is_set_aside_and_said_to_be(shared, tmp_path):
    source = shared / "data" / "today" / "yft2026"
    for path in (*(source / "mfcl").iterdir(), source / "mfcl_single_area" / "yft.frq.gz"):
        shutil.copyfile(path, tmp_path / path.name)
    fit = read_fitted(tmp_path, Imitation())
    assert "yft.frq.gz is not used: its fisheries and regions are not the report's." in fit.notes
    assert not any(one.sample_size.any() for one in fit.fisheries)


@pytest.mark.parametrize(
    ("path", "records"), [("today/skj2022/mfcl/skj.frq.gz", 6951), ("today/bet2026/mfcl/bet.frq.gz", 7449)]
)
def test_every_record_of_a_real_frq_file_is_read(shared, path, records):
    samples = read_samples(shared / "data" / path)
    assert len(samples.year) == records
    assert 20 < np.nanmedian(samples.mean_length_cm) < 130
