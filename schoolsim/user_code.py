"""A user's own function, given as itself or as ``module:function``."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module, util
from pathlib import Path
from typing import Any

from schoolsim.errors import InputError, suggest


class UserFunction:
    """One that is given by name is found again in each worker. The module may be a .py file, or lie in this folder."""

    def __init__(self, given: str | Callable[..., Any]) -> None:
        self._given, self._folder = given, Path.cwd()
        if not callable(self._function):
            raise InputError(f"{given} is not a function. Give one, or its name as module:function.")
        self.name: str = (
            given.rpartition(":")[2] if isinstance(given, str) else getattr(given, "__name__", "own").strip("<>")
        )

    @property
    def _function(self) -> Any:
        return _find(self._given, self._folder) if isinstance(self._given, str) else self._given

    @property
    def needs_two_arguments(self) -> bool:
        parameters = inspect.signature(self._function).parameters.values()
        return sum(one.default is one.empty and one.kind <= one.POSITIONAL_OR_KEYWORD for one in parameters) > 1

    @property
    def optional_arguments(self) -> list[str]:
        parameters = inspect.signature(self._function).parameters
        return [name for name, one in parameters.items() if one.default is not one.empty]

    @property
    def checksum(self) -> str:
        """Of the function's own text, if that can be had."""
        try:
            return f"sha256:{hashlib.sha256(inspect.getsource(self._function).encode()).hexdigest()[:16]}"
        except (OSError, TypeError):
            return ""

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._function(*arguments, **named)


@cache
def _find(text: str, folder: Path) -> Any:
    where, _, name = text.rpartition(":")
    sys.path.insert(0, str(folder))
    try:
        if (
            where.endswith(".py")
            and (spec := util.spec_from_file_location(Path(where).stem, folder / where))
            and spec.loader
        ):
            module = util.module_from_spec(spec)
            sys.modules.setdefault(spec.name, module)
            spec.loader.exec_module(module)
        else:
            module = import_module(where)
    except (Exception, SystemExit) as error:
        raise InputError(f"{text}: '{where}' cannot be imported ({error!r}). Check its name and contents.") from None
    finally:
        sys.path.remove(str(folder))
    if not hasattr(module, name):
        functions = [key for key, value in vars(module).items() if callable(value)]
        raise InputError(f"{text}: '{where}' has no '{name}'. {suggest(name, functions)}")
    return getattr(module, name)
