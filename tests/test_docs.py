"""The manual's commands work as they are written, and its reference is current. MkDocs checks its links."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from schoolsim import load_scenario

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
NEEDS = re.compile(r"# Needs (MFCL|SS3|MFCL and SS3|real data|about an hour)\.\n")
RUNNERS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"], "r": ["Rscript", "-e"]}
WITH_TESTS_OF_THEIR_OWN = ["index.md", "guides/assessment.md", "guides/sampling.md", "guides/management.md"]
SHORT = "--set mse.years=3 --set mse.operating_model=warming"
PAGES = sorted(page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md"))


def blocks(page):
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"))


def run_blocks(page, folder, change=str):
    """Runs each block in order, unless it needs what is not there, and returns all that they printed."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    environment |= {"MFCL_EXE": "", "SS3_EXE": ""}
    if any(language == "r" for language, _ in blocks(page)) and not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Rscript is not on PATH")
    printed = ""
    for language, code in blocks(page):
        if not NEEDS.match(code := change(code)):
            command = [*RUNNERS[language], code]
            result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
            assert result.returncode == 0, f"{code}\n{result.stderr}"
            printed += result.stdout
    return printed


def test_the_readme(tmp_path):
    """Its install and test commands are the ones by which .ci/run has come here, so they are not run again."""
    ours = ["python3 -m venv .venv", ". .venv/bin/activate", "pip install -e .", 'pip install -e ".[dev]"']
    ours = re.compile("|".join(map(re.escape, [*ours, "python -m pytest"])))
    script = (ROOT / ".ci/run").read_text().replace(".venv-ci", ".venv").replace("--quiet ", "")
    assert set(ours.findall((ROOT / "README.md").read_text(encoding="utf-8"))) <= set(ours.findall(script))
    assert "Wrote 1 realisation" in run_blocks("../README.md", tmp_path, lambda code: ours.sub("true", code))
    assert (tmp_path / "out/report.html").exists()
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", (ROOT / "README.md").read_text(encoding="utf-8")):
        assert (ROOT / target).exists()


def test_the_tutorial(tmp_path):
    printed = run_blocks("index.md", tmp_path)
    first, stable = map(float, re.findall(r"estimated at (\S+) of the truth", printed))
    assert stable > first
    assert float(re.search(r"(?m)^msy +(\S+)", printed)[1]) == pytest.approx(1, abs=0.12)
    last = printed.partition("integrated: 4 converged")[2]
    assert 0.6 < float(re.search(r"(?m)^spawning_biomass +(\S+)", last)[1]) < 0.95


def test_the_guide_to_assessments(tmp_path):
    assert "mean_catch: 2 converged" in run_blocks("guides/assessment.md", tmp_path)


def test_the_guides_cross_test_writes_its_files_where_ss3_is_absent(tmp_path, shared):
    shutil.copytree(shared / "data/today/ss3_io_skipjack", tmp_path / "my-run")
    run_blocks("guides/assessment.md", tmp_path, lambda code: NEEDS.sub("", code) * ("my-run" in code))
    assert (tmp_path / "test/r0005/ss3/control.ss").exists() and (tmp_path / "test/imitation/stock.html").exists()


def test_more_otoliths_or_tags_buy_less_noise_but_no_less_bias(tmp_path):
    printed = run_blocks("guides/sampling.md", tmp_path)
    bias, noise = zip(*(map(float, one) for one in re.findall(r"bias (\S+)%, noise (\S+)%", printed)), strict=True)
    assert 2 < noise[0] / noise[1] < 5 and 2 < noise[1] / noise[2] < 5
    assert bias[2] == pytest.approx(bias[1], abs=noise[1]) and bias[2] > noise[2]
    found = dict(re.findall(r"(\w+, \d+) tags a year: spawners / truth (\S+),", printed))
    assert float(found["fished, 3000"]) < float(found["fished, 30"]) < 1 < float(found["anywhere, 3000"])


def test_a_closure_whose_fleet_switches_changes_little(tmp_path):
    run_blocks("guides/management.md", tmp_path)
    means = pd.read_csv(tmp_path / "loop/summary.csv").pivot(index="case", columns="quantity", values="mean")
    change = means.loc["fad-closure"] / means.loc["status-quo"]
    assert 1 < change.mean_depletion < 1.02 and change.mean_catch == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page) and page not in WITH_TESTS_OF_THEIR_OWN])
def test_the_other_pages_commands_run_with_two_realisations(tmp_path, page):
    def smaller(code):
        code = re.sub(r"\b(docs/examples|scripts)/", rf'"{ROOT}"/\1/', code)
        return re.sub(r"-n \d\d+", "-n 2", code.replace("yellowfin_measures.toml", "yellowfin_measures.toml " + SHORT))

    run_blocks(page, tmp_path, smaller)


def test_the_reference_is_current():
    script = runpy.run_path(str(ROOT / "scripts/make_reference.py"))
    written = {page.name: page.read_text(encoding="utf-8") for page in script["FOLDER"].iterdir()}
    assert not dict(written.items() ^ script["pages"]().items()).keys(), "run scripts/make_reference.py"


def test_the_manual_stays_short():
    manual = [page for page in PAGES if not page.startswith("reference/")]
    assert sum(len((DOCS / page).read_text(encoding="utf-8").split()) for page in manual) <= 20_000


@pytest.mark.parametrize("path", sorted((DOCS / "examples").glob("*.toml")), ids=lambda path: path.stem)
def test_each_example_compares_several_cases(path):
    scenario = load_scenario(path)
    assert scenario.sweep or scenario.mse.operating_models
