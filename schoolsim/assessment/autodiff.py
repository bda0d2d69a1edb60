"""JAX, as the models that need its gradients use it."""

import ctypes
import os
import platform
import warnings
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from schoolsim.errors import InputError

_FOR_SMALL_ARRAYS = (
    "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=100000000",
    "--xla_cpu_experimental_ynn_fusion_type=",
    "--xla_cpu_use_fusion_emitters=false",
)
_MALLOC_OPTIONS = {-1: 2**30, -4: 0, -8: 1}  # M_TRIM_THRESHOLD, M_MMAP_MAX, M_ARENA_MAX


def require_jax(model: str, extra: str) -> None:
    """It is not loaded yet, so that a process can still fork."""
    if find_spec("jax") is None:
        raise InputError(
            f'{model} needs JAX, which is not installed. In the schoolsim checkout, run: pip install ".[{extra}]"'
        )
    os.environ.setdefault("PJRT_NPROC", "1")  # cores are spent across fits, whose arrays are too small to share out
    ours = [flag for flag in _FOR_SMALL_ARRAYS if flag.partition("=")[0] not in os.environ.get("XLA_FLAGS", "")]
    os.environ["XLA_FLAGS"] = " ".join([os.environ.get("XLA_FLAGS", ""), *ours]).strip()
    warnings.filterwarnings("ignore", r"os\.fork\(\) was called", RuntimeWarning)  # only the report forks, without JAX


def start_jax() -> None:
    """In double precision. What it compiles is kept in the user's cache, unless they have chosen another folder."""
    _keep_freed_memory()
    import jax

    jax.config.update("jax_enable_x64", True)
    if jax.config.values["jax_compilation_cache_dir"] is None:
        with suppress(OSError, RuntimeError):  # there is no home, or it cannot be written to
            folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "schoolsim" / "jax"
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                jax.config.update("jax_compilation_cache_dir", str(folder))
                jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.2)


def _keep_freed_memory() -> None:
    """A large model's scratch arrays otherwise go back to the system after each gradient, and are paged in again."""
    if platform.libc_ver()[0] == "glibc":
        for option, value in _MALLOC_OPTIONS.items():
            ctypes.CDLL(None).mallopt(option, value)
