"""Finding the fit in a folder, and evaluating one that has no report."""

import bz2
import os
import shutil

import pytest

from schoolsim.errors import InputError
from schoolsim.programs.registry import fitted_assessment
from schoolsim.scenario.imitation import Imitation
from tests.programs.mfcl.made_up_run import write_run


def listing(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_names_match_in_any_case_and_packing(tmp_path):
    write_run(tmp_path)
    (tmp_path / "01.par").rename(tmp_path / "01.PAR")
    (tmp_path / "PLOT-01.PAR.REP.bz2").write_bytes(bz2.compress((tmp_path / "plot-01.par.rep").read_bytes()))
    (tmp_path / "plot-01.par.rep").unlink()
    assert fitted_assessment(tmp_path, Imitation()).last_year == 2011


def test_a_run_with_no_report_is_evaluated_in_a_copy(tmp_path):
    (run := tmp_path / "run").mkdir()
    write_run(run)
    (run / "plot-01.par.rep").rename(tmp_path / "report")
    (program := tmp_path / "mfcl").write_text(f'#!/bin/sh\ncp "$2" "$3"; cp {tmp_path}/report "plot-$3.rep"; exit 3\n')
    before = listing(run)
    with pytest.raises(
        InputError, match=r"not the plot report.* is not an executable file. Give the program with --exe"
    ):
        fitted_assessment(run, Imitation(), program)
    program.chmod(0o755)
    fit = fitted_assessment(run, Imitation(), program)
    assert "made one from its parameters" in fit.notes[0]
    assert all(path.parent == run for path in fit.files)
    assert listing(run) == before
    program.write_text("#!/bin/sh\necho Error reading PAR file\n")
    with pytest.raises(InputError, match="It said: Error reading PAR file"):
        fitted_assessment(run, Imitation(), program)


@pytest.mark.skipif(not os.environ.get("MFCL_EXE"), reason="needs MFCL_EXE")
def test_the_real_mfcl_gives_spcs_bigeye(shared):
    fit = fitted_assessment(shared / "data" / "today" / "bet2026" / "mfcl", Imitation())
    assert fit.spawners[-4:].sum() / fit.unfished_spawners[-4:].sum() == pytest.approx(0.1616, rel=0.02)


@pytest.mark.skipif(not os.environ.get("SS3_EXE"), reason="needs SS3_EXE")
def test_the_real_ss3_gives_the_indian_ocean_skipjack(shared, tmp_path):
    source = shared / "data" / "today" / "ss3_io_skipjack"
    fit = fitted_assessment(
        shutil.copytree(source, tmp_path / "run", ignore=shutil.ignore_patterns("Report*")), Imitation()
    )
    assert fit.spawners[-1, 0] == pytest.approx(1_069_390, rel=0.03)
