"""Fisheries data whose truth is known, for testing stock assessments.

The names in ``__all__`` are the public API, and keep working in later releases. Submodules are internal.
"""

from typing import TYPE_CHECKING, Any

from schoolsim.errors import InputError
from schoolsim.version import __version__

if TYPE_CHECKING:
    from schoolsim.api import (
        Advice,
        Closure,
        Fit,
        Scenario,
        assess,
        condition,
        crosstest,
        explain,
        export,
        figures,
        fit,
        load_scenario,
        mse,
        observe,
        observe_run,
        open_run,
        run,
        simulate,
        study,
        tune,
        watch,
        write_report,
    )

__all__ = [
    "Advice",
    "Closure",
    "Fit",
    "InputError",
    "Scenario",
    "__version__",
    "assess",
    "condition",
    "crosstest",
    "explain",
    "export",
    "figures",
    "fit",
    "load_scenario",
    "mse",
    "observe",
    "observe_run",
    "open_run",
    "run",
    "simulate",
    "study",
    "tune",
    "watch",
    "write_report",
]


def __getattr__(name: str) -> Any:
    """Imports the science on first use, so that ``schoolsim --help`` is quick."""
    if name not in __all__:
        raise AttributeError(f"module 'schoolsim' has no attribute '{name}'")
    from schoolsim import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
