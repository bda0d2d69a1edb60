"""The help text of each setting: the docstring under it. Pydantic's own reading of these would slow every start."""

import ast
import inspect
import sys
from contextlib import suppress
from functools import cache
from itertools import pairwise

from schoolsim.scenario.section import Section


@cache
def help_of(section: type[Section]) -> dict[str, str]:
    """By setting, each on one line. A setting that a subclass declares again has only the subclass's text."""
    texts: dict[str, str] = {}
    for kind in reversed(section.__mro__):
        if issubclass(kind, Section):
            texts |= _in_module(kind.__module__).get(kind.__name__, {})
    return texts


@cache
def _in_module(name: str) -> dict[str, dict[str, str]]:
    with suppress(OSError, TypeError):  # a class that was typed in has no source
        classes = [one for one in ast.parse(inspect.getsource(sys.modules[name])).body if isinstance(one, ast.ClassDef)]
        return {
            one.name: {
                ast.unparse(line.target): _text(below)
                for line, below in pairwise([*one.body, ast.Pass()])
                if isinstance(line, ast.AnnAssign)
            }
            for one in classes
        }
    return {}


def _text(line: ast.stmt) -> str:
    is_text = isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
    return " ".join(str(ast.literal_eval(line.value)).split()) if isinstance(line, ast.Expr) and is_text else ""
