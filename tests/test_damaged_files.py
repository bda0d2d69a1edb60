"""The parsers of other programs' files, given copies that are cut short or damaged."""

import gzip
import shutil
import warnings

import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from schoolsim.assessment.ages.files import read_files
from schoolsim.assessment.ages.settings import CatchAtAge
from schoolsim.errors import InputError
from schoolsim.programs.mfcl import fitted as mfcl
from schoolsim.programs.mfcl.frq_file import read_frq
from schoolsim.programs.mfcl.program import MFCL
from schoolsim.programs.ss3 import fitted as ss3
from schoolsim.programs.ss3.program import SS3
from schoolsim.scenario.imitation import Imitation
from tests.assessment.ages.made_up import simulate, write_lowestoft, write_vpa2box
from tests.programs.mfcl.made_up import exported, observed_of
from tests.programs.mfcl.test_fit import par

WORDS = ["", "0", "-1", "nan", "inf", "1e300", "99999999999", "2.5", "x", "\n", "#", "\0", "1 1"]
DAMAGE = st.tuples(st.sampled_from(["cut", "drop", "repeat", *WORDS]), st.integers(0, 10**6), st.integers(0, 20))


def damaged(text, damage):
    """Half of the faults fall in the first lines, where a file says how large it is."""
    kind, place, column = damage
    if kind == "cut":
        return text[: place * 7919 % len(text)]
    lines = text.split("\n")
    row = place // 2 % (min(40, len(lines)) if place % 2 else len(lines))
    words = lines[row].split() or [""]
    words[column % len(words)] = kind
    lines[row : row + 1] = {"drop": [], "repeat": [lines[row]] * 2}.get(kind, [" ".join(words)])
    return "\n".join(lines)


@pytest.fixture(autouse=True)
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield


@pytest.mark.parametrize("name", ["index.dat", "cn.dat", "sw.dat", "nm.dat", "tun.dat", "made_up.d01"])
@settings(max_examples=50)
@given(damage=DAMAGE)
def test_lowestoft_and_vpa2box(tmp_path_factory, name, damage):
    folder = tmp_path_factory.mktemp("ages")
    paths = [write_vpa2box(folder, simulate())] if name.endswith("d01") else write_lowestoft(folder, simulate())
    (folder / name).write_text(damaged((folder / name).read_text(), damage))
    try:
        read_files(paths, CatchAtAge(mortality_per_year=0.2))
    except InputError as error:
        assert folder.name in str(error)


@settings(max_examples=50)
@given(damage=DAMAGE)
def test_a_frq_file(tmp_path_factory, damage):
    path = tmp_path_factory.mktemp("frq") / "sim.frq"
    text = exported(observed_of()).files["sim.frq"]
    path.write_text(damaged("\n".join(line for line in text.split("\n") if not line.startswith("#")), damage))
    try:
        assert len(read_frq(path).year)
    except InputError as error:
        assert f"{path}, line" in str(error)


@pytest.fixture(scope="module")
def mfcl_fit(shared):
    observed = observed_of(years=15, ages=20)
    report = (shared / "formats/mfcl-example/two-region-tags/plot-04.par.rep").read_text()
    return observed, {"plot-04.par.rep": report, "04.par": par(), "doitall": exported(observed).files["doitall"]}


@pytest.mark.parametrize("name", ["plot-04.par.rep", "04.par"])
@given(damage=DAMAGE)
def test_a_fit_of_mfcl(tmp_path_factory, mfcl_fit, name, damage):
    (observed, files), folder = mfcl_fit, tmp_path_factory.mktemp("mfcl")
    for own, text in (files | {name: damaged(files[name], damage)}).items():
        (folder / own).write_text(text)
    fit = MFCL.read(folder, observed)
    assert fit.converged or fit.reason


@pytest.mark.parametrize("name", ["plot-12.par.rep", "12.par"])
@settings(max_examples=15)
@given(damage=DAMAGE)
def test_a_real_run_of_mfcl(tmp_path_factory, shared, name, damage):
    folder = shutil.copytree(shared / "data/today/yft2026/mfcl", tmp_path_factory.mktemp("mfcl") / "run")
    (folder / name).write_text(damaged(gzip.decompress((folder / f"{name}.gz").read_bytes()).decode(), damage))
    try:
        mfcl.read_fitted(folder, Imitation())
    except InputError as error:
        assert str(folder) in str(error)


@given(damage=DAMAGE)
def test_a_report_of_ss3(tmp_path_factory, shared, damage):
    text = gzip.decompress((shared / "formats/ss3-example/two-area/Report.sso.gz").read_bytes()).decode()
    folder = tmp_path_factory.mktemp("ss3")
    (folder / "Report.sso").write_text(damaged(text, damage))
    fit = SS3.read(
        folder, xr.Dataset(coords={"time": pd.date_range("1980", periods=60, freq="QS"), "age": range(1, 30)})
    )
    assert fit.converged or fit.reason
    try:
        ss3.read_fitted(folder, Imitation(first_year=1980, months_per_year=3))
    except InputError as error:
        assert str(folder) in str(error)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("reader", "name"), [(mfcl, "plot-09.par.rep"), (ss3, "Report.sso")])
def test_an_oversized_report_is_refused(tmp_path, monkeypatch, reader, name, packed):
    monkeypatch.setattr("schoolsim.programs.report_file.MAX_REPORT_BYTES", 2_000_000)
    content = b"0" * 2_000_001
    (tmp_path / (name + ".gz" * packed)).write_bytes(gzip.compress(content) if packed else content)
    with pytest.raises(InputError, match="over the limit of 2 MB"):
        reader.read_fitted(tmp_path, Imitation())
