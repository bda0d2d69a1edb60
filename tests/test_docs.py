"""The manual's commands work as they are written, and its links and generated page are current."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from schoolsim import load_scenario

ROOT = Path(__file__).parents[1]


def run_blocks(page, folder, leave_out=()):
    """Runs each sh and python block in order, and returns all that they printed."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed = ""
    for language, code in re.findall(r"(?ms)^```(sh|python)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8")):
        for part in leave_out:
            code = code.replace(part, "true")
        command = ["sh", "-ec", code] if language == "sh" else [sys.executable, "-c", code]
        result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, f"{code}\n{result.stderr}"
        printed += result.stdout
    return printed


def test_the_readme(tmp_path):
    """Its install and test commands are the ones by which .ci/run has come here, so they are not run again."""
    ours = ["python3 -m venv .venv", ". .venv/bin/activate", 'pip install -e ".[dev]"', "python -m pytest"]
    script = (ROOT / ".ci/run").read_text()
    assert all(command in script.replace(".venv-ci", ".venv").replace("--quiet ", "") for command in ours)
    assert "Wrote 1 realisation" in run_blocks("README.md", tmp_path, ours)
    assert (tmp_path / "out/report.html").exists()


def test_the_tutorial(tmp_path):
    printed = run_blocks("docs/tutorial.md", tmp_path)
    first, stable = map(float, re.findall(r"estimated at (\S+) of the truth", printed))
    assert stable > first
    assert float(re.search(r"(?m)^msy +(\S+)", printed)[1]) == pytest.approx(1, abs=0.12)
    assert (tmp_path / "first/r0004/ss3/data.ss").exists()


def test_the_settings_page_is_current():
    script = runpy.run_path(str(ROOT / "scripts/make_settings_page.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run scripts/make_settings_page.py"


def test_every_link_leads_somewhere_and_every_page_is_in_the_readme():
    pages = sorted((ROOT / "docs").glob("*.md"))
    for page in [ROOT / "README.md", *pages]:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in pages if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("path", sorted((ROOT / "docs/examples").glob("*.toml")), ids=lambda path: path.stem)
def test_each_example_is_a_sweep(path):
    assert load_scenario(path).sweep
