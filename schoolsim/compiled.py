"""How the kernels are compiled."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and products fused, so that loops use vector instructions. NaN and infinity still work.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    "nogil": True,
}
_LEAN: dict[str, Any] = {**_OPTIONS, "_nrt": False}


class _SaysWhenCompiling(event.Listener):
    said = False

    def on_start(self, compiling: event.Event) -> None:
        if not self.said and compiling.data["dispatcher"].py_func.__module__.startswith("schoolsim"):
            self.said = True
            kept = isinstance(compiling.data["dispatcher"]._cache, _Cache)
            when = "once" if kept else "at every start, as no cache can be written. Set NUMBA_CACHE_DIR to a folder"
            logging.getLogger("schoolsim").warning(
                f"Compiling the kernels. This takes some seconds, and happens {when}."
            )

    def on_end(self, compiling: event.Event) -> None:
        pass


event.register("numba:compile", _SaysWhenCompiling())


class _Cache(FunctionCache):
    """Numba's own cache watches only the kernel's file. This one also watches all that is compiled into the kernel."""

    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        parts = _compiled_in(self._py_func.__code__, self._py_func.__globals__, set())
        return (*super()._index_key(sig, codegen), hashlib.sha256(repr(list(parts)).encode()).hexdigest())


def _compiled_in(code: CodeType, names: dict[str, Any], seen: set[Any]) -> Iterator[Any]:
    """A function's instructions and constants, with those of each compiled function that it calls."""
    yield code.co_code, code.co_names
    values = [*code.co_consts, *(names[name] for name in code.co_names if name in names)]
    modules = [vars(value) for value in values if isinstance(value, ModuleType)]
    for value in values + [module[name] for module in modules for name in code.co_names if name in module]:
        if isinstance(value, CodeType):
            yield from _compiled_in(value, names, seen)
        elif isinstance(value, Dispatcher) and value not in seen:
            seen.add(value)
            yield value.py_func.__defaults__
            yield from _compiled_in(value.py_func.__code__, value.py_func.__globals__, seen)
        elif isinstance(value, int | float | str | tuple | np.ndarray | np.generic):
            yield value.tolist() if isinstance(value, np.ndarray) else value


def kernel(function: Function, *, makes_arrays: bool = True) -> Function:
    """Compiles a function on first use. The machine code is kept beside the source, or else in the user's cache."""
    compiled = numba.njit(**(_OPTIONS if makes_arrays else _LEAN))(function)
    with suppress(RuntimeError):  # neither can be written to
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


def lean_kernel(function: Function) -> Function:
    """For one that makes no array. It counts no references to arrays, which can be most of a loop's time."""
    return kernel(function, makes_arrays=False)


def inline(function: Function) -> Function:
    """For a small function that kernels call in their inner loops."""
    return cast(Function, numba.njit(forceinline=True, **_LEAN)(function))
