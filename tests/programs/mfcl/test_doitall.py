import os
import subprocess

import pytest

from schoolsim.programs.mfcl.program import MFCL
from schoolsim.scenario.assessment import Assessment
from tests.programs.mfcl.made_up import awkward, exported, observed_of, parse_phases

FREES = {"mortality": (2, 33), "growth": (1, 14), "steepness": (2, 162)}


def run_with_stand_in(folder, script, body):
    (folder / "doitall").write_text(script)
    program = folder / "my mfcl"
    program.write_text(f'#!/bin/sh\necho "$3" >> calls\n{body}\n')
    program.chmod(0o755)
    environment = os.environ | {"MFCL": str(program)}
    done = subprocess.run(["sh", "doitall"], cwd=folder, env=environment, capture_output=True, text=True)
    return done, (folder / "calls").read_text().split()


@pytest.mark.parametrize("estimated", ["", *FREES])
def test_only_what_is_to_be_estimated_is_freed(estimated):
    flags = exported(observed_of(estimated=estimated)).flags
    assert [name for name, flag in FREES.items() if flags.get(flag)] == estimated.split()


def test_growth_is_freed_late_and_its_spread_later():
    phases = exported(observed_of(estimated="growth")).phases
    mean, spread = (next(n for n, phase in enumerate(phases) if flag in phase) for flag in [(1, 14), (1, 15)])
    assert 2 <= mean < spread


def test_weights_of_the_data_and_flags_that_crash():
    out = exported(awkward(), sizes="both", mixing_quarters=2)
    assert out.flags[2, 144] == round(100 / (2 * 0.05**2))
    assert out.flags[-999, 49] == out.flags[-999, 50] == out.flags[-999, 66] == 1
    assert out.flags[1, 111] == 4 and (2, 57) not in out.flags
    assert [phase.get((1, 190), 0) for phase in out.phases] == [0, 0, 0, 1]


@pytest.mark.parametrize("layout", ["basic", "regional"])
def test_yields_are_of_mean_recruitment(layout):
    assert exported(observed_of(), layout=layout).flags[2, 161] == 1


def stand_in_for(version):
    """It keeps the flags that it is given. MFCL's .par files have named its version since 2.2.7.2."""
    stamp = f"# MULTIFAN-CL compilation version number\\n{version}\\n" if version >= 2272 else ""
    return f'printf "# First year in model\\n1990\\n{stamp}# More\\n0\\n" > "$3"; [ $4 = -makepar ] || cat >> flags'


@pytest.mark.parametrize(
    ("version", "layout", "one"),
    [(2250, "basic", 10), (2272, "regional", 10), (2275, "regional", 100), (2279, "basic", 100)],
)
def test_with_an_old_ini_file_the_flags_are_those_of_the_release_that_runs(tmp_path, version, layout, one):
    files = MFCL.input_files(observed_of(), Assessment(layout=layout, mfcl_ini_version=1003))
    done, _ = run_with_stand_in(tmp_path, files["doitall"], stand_in_for(version))
    assert (done.returncode, done.stderr) == (0, "")
    (given,) = parse_phases(f"<<'FLAGS'\n{(tmp_path / 'flags').read_text()}")
    assert given[2, 128] == one
    assert {flag: value for flag, value in given.items() if flag[1] == 92} == {
        flag: value for flag, value in exported(observed_of(), layout=layout).flags.items() if flag[1] == 92
    }


def test_a_release_that_takes_the_sd_of_an_index_for_its_weight_is_refused(tmp_path):
    files = MFCL.input_files(observed_of(), Assessment(layout="regional", mfcl_ini_version=1003))
    done, calls = run_with_stand_in(tmp_path, files["doitall"], stand_in_for(2250))
    assert (done.returncode, calls) == (1, ["00.par"])
    fit = MFCL.read(tmp_path, observed_of())
    assert fit.status == "failed" and "older than 2.2.7.2" in fit.reason and fit.reason in done.stderr


def test_a_spline_has_fewer_nodes_than_there_are_ages_to_select():
    assert [exported(observed_of(ages=ages)).flags[-2, 61] for ages in (6, 7, 20)] == [4, 5, 5]


def test_names_stay_text(tmp_path):
    names = ["a\ntouch broken", "$(touch broken) `touch broken`", "it's \"\\", "\nFLAGS\n\r\x00" + "long " * 90]
    files = exported(observed_of([(name, 1, "other") for name in names])).files
    done, calls = run_with_stand_in(tmp_path, files["doitall"], 'echo 1 > "$3"')
    assert (done.returncode, done.stderr, calls) == (0, "", [f"0{n}.par" for n in range(5)])
    assert not (tmp_path / "broken").exists()
    assert all(text.isascii() and "\r" not in text for text in files.values())


@pytest.mark.parametrize("failure", ["exit 0", 'echo 1 > "$3"; exit 3'])
def test_a_failed_phase_stops_the_fit_whatever_its_exit_code(tmp_path, failure):
    (tmp_path / "02.par").write_text("left from an earlier run")
    body = f'if [ "$3" = 02.par ]; then {failure}; fi; echo 1 > "$3"'
    done, calls = run_with_stand_in(tmp_path, exported(observed_of()).files["doitall"], body)
    assert done.returncode and calls[-1] == "02.par"
