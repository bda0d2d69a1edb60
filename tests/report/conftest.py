import os
import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import run_batch
from schoolsim.models.registry import load_scenario
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.prepared import prepare
from schoolsim.report.page import write_report
from tests.report.folders import AWKWARD_NAMES


@pytest.fixture(scope="session")
def full_run(tmp_path_factory):
    """Two realisations with tags, samples, missing reports and awkward names."""
    gears = ["longline", "purse_seine", "purse_seine"]
    fisheries = {
        name: {"gear": gear, "zone": zone, "catchability": 0.02, "selectivity": "longline"}
        for name, gear, zone in zip(AWKWARD_NAMES, gears, [1, 1, 2], strict=True)
    }
    settings = {
        "name": "<b>bold</b>",
        "description": '<img src="missing.png"> & more',
        "grid.zones": "wcpo-2",
        "time": {"first_year": 1989, "last_year": 1992, "run_in_years": 8},
        "errors.missing_catch": 0.3,
        "fisheries": dict.fromkeys(load_scenario("wcpo-1").fisheries, False) | fisheries,
    }
    scenario = load_scenario("wcpo-1", settings)
    folder = RunFolder(tmp_path_factory.mktemp("report") / "run")
    inputs = replace(load_inputs(scenario), notes=("Dropped 3 rows of <i>effort.csv</i>.",))
    run_batch(scenario, folder, 2, prepared=prepare(scenario, inputs))
    return folder


@pytest.fixture(scope="session")
def full_report(full_run):
    return write_report(full_run)


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("chromium is not on PATH")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        options = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=path, args=options, chromium_sandbox=not is_root)
