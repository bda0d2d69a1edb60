"""How the kernels are compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and products fused, so that loops use vector instructions. NaN and infinity still work.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    "nogil": True,
}


class _SaysWhenCompiling(event.Listener):
    said = False

    def on_start(self, compiling: event.Event) -> None:
        if not self.said and compiling.data["dispatcher"].py_func.__module__.startswith("schoolsim"):
            self.said = True
            logging.getLogger("schoolsim").warning("Compiling the kernels. This takes some seconds, and happens once.")

    def on_end(self, compiling: event.Event) -> None:
        pass


event.register("numba:compile", _SaysWhenCompiling())


def kernel(function: Function) -> Function:
    """Compiles a function on first use. The machine code is kept beside the source, or else in the user's cache."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither can be written to
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """For a small function that kernels call in their inner loops."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
