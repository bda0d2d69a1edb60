import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """The longest file goes first. Those that use JAX go last: once it has started, a process must not fork."""
    items.sort(
        key=lambda item: (
            any(name in item.nodeid.partition("::")[0] for name in ("m3", "integrated")),
            item.path.name != "test_docs.py",
        )
    )


@pytest.fixture(scope="session")
def shared():
    """The folder of real inputs beside the checkout."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("the real inputs are not in ../shared")
    return folder


@pytest.fixture(scope="session")
def pacific(shared):
    return shared / "data" / "pacific"


@pytest.fixture(scope="session")
def real_inputs(pacific):
    """Overrides that put the real files in place of the stand-in."""
    return {
        "inputs.sst": pacific / "sst/reynolds_sst_5deg_pacific_1950-2001.nc",
        "inputs.soi": pacific / "soi/soi.txt",
        "inputs.effort": [pacific / f"wcpfc/WCPFC_{gear}_PUBLIC_BY_YY_MM.csv.gz" for gear in "LS"],
    }


@pytest.fixture
def shell(monkeypatch, capsys):
    """Runs a command line in this process, and gives its exit code, output and errors."""
    from schoolsim.cli.main import main

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["schoolsim", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err)

    return run
