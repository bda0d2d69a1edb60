import os
import pty
import resource
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest

import schoolsim
from schoolsim.batch import workers
from schoolsim.batch.folder import RunFolder
from schoolsim.scenario.write import scenario_toml
from tests.oceans import scenario_of

N = 16
SCENARIO = scenario_of("wcpo-5", time__first_year=1990, time__last_year=1991, time__run_in_years=1)


def files_of(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name != ".lock"
    }


def run(folder, n=N, **options):
    return files_of(schoolsim.run(SCENARIO, folder, n=n, report=False, **options))


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return run(tmp_path_factory.mktemp("unbroken"))


def command(tmp_path):
    (tmp_path / "scenario.toml").write_text(scenario_toml(SCENARIO))
    words = ["run", tmp_path / "scenario.toml", "-o", tmp_path / "out", "-n", N, "--workers", 2, "--no-report"]
    return [sys.executable, "-m", "schoolsim", *map(str, words)]


def wait_until(condition):
    for _ in range(24_000):
        if condition():
            return
        time.sleep(0.005)
    pytest.fail("it never happened")


def test_a_realisation_depends_neither_on_the_workers_nor_on_n(tmp_path, unbroken):
    forty = run(tmp_path / "forty", n=40, workers=2)
    assert run(tmp_path / "seven", n=7).items() < unbroken.items() < forty.items()


def test_a_larger_n_extends_a_batch_and_keeps_what_is_there(tmp_path, unbroken):
    assert run(tmp_path, n=7).items() < unbroken.items()
    written = (tmp_path / "r0007/truth.nc").stat().st_mtime_ns
    assert run(tmp_path, workers=None) == unbroken
    assert (tmp_path / "r0007/truth.nc").stat().st_mtime_ns == written


def test_workers_that_start_afresh_give_the_same_files(tmp_path, unbroken, monkeypatch):
    monkeypatch.setattr(workers, "_fork_is_safe", False)
    monkeypatch.setattr(workers, "_SECONDS_TO_SPAWN", 0)
    assert run(tmp_path, n=4, workers=None).items() < unbroken.items()


@pytest.mark.parametrize("how", ["SIGKILL", "Ctrl-C", "one worker killed"])
def test_a_broken_batch_is_finished_by_the_same_command(tmp_path, unbroken, how):
    process = psutil.Popen(
        command(tmp_path), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    folder = RunFolder(tmp_path / "out")
    wait_until(lambda: len(folder.finished()) >= 2)
    children = process.children()
    if how == "Ctrl-C":
        os.killpg(process.pid, signal.SIGINT)
    else:
        (process if how == "SIGKILL" else children[0]).kill()
    errors = process.communicate(timeout=60)[1]  # it ends only when the workers have gone too
    assert process.returncode != 0
    assert "Traceback" not in errors
    assert len(folder.finished()) < N
    assert {
        name: data for name, data in files_of(folder.path).items() if name.parts[0][0] != "."
    }.items() < unbroken.items()
    assert run(folder.path, workers=2) == unbroken


def test_a_full_disk_leaves_no_half_written_realisation(tmp_path, unbroken):
    def allow_only_small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    result = subprocess.run(command(tmp_path), capture_output=True, text=True, preexec_fn=allow_only_small_files)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "repeat the command" in result.stderr
    assert sorted(map(str, files_of(tmp_path / "out"))) == ["run.json", "scenario.toml"]
    assert run(tmp_path / "out", workers=2) == unbroken


def test_two_commands_into_one_folder_do_it_no_harm(tmp_path, unbroken):
    words = command(tmp_path)
    both = [subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) for _ in range(2)]
    assert sorted(process.wait() for process in both) in ([0, 0], [0, 2])
    assert files_of(tmp_path / "out") == unbroken


def test_progress_shows_only_on_a_terminal(capsys):
    assert dict(workers.Workers(2).map(abs, [-1, -2, -3], "Counting")) == {-1: 1, -2: 2, -3: 3}
    assert capsys.readouterr().err == ""
    screen, terminal = pty.openpty()
    script = "from schoolsim.batch.workers import Workers; list(Workers(2).map(abs, [1, 2, 3], 'Counting'))"
    subprocess.run([sys.executable, "-c", script], stderr=terminal, env=os.environ | {"TERM": "xterm"}, check=True)
    shown = os.read(screen, 10_000).decode()
    assert all(text in shown for text in ("Counting", "/3", "left"))


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as local:
        yield local


def test_a_dask_cluster_gives_the_same_files_though_it_loses_a_worker(tmp_path, unbroken, cluster):
    def kill_a_worker():
        wait_until(lambda: len(RunFolder(tmp_path).finished()) >= 2)
        os.kill(next(iter(cluster.workers.values())).pid, signal.SIGKILL)

    killer = threading.Thread(target=kill_a_worker)
    killer.start()
    assert run(tmp_path, scheduler=cluster.scheduler_address) == unbroken
    killer.join()


def test_files_travel_to_a_cluster(tmp_path, cluster):
    run(tmp_path / "first", n=2)
    here, there = (
        files_of(
            schoolsim.observe_run(tmp_path / "first", tmp_path / name, {"sampling.size": 50}, report=False, **where)
        )
        for name, where in (("here", {}), ("there", {"scheduler": cluster.scheduler_address}))
    )
    assert here == there
