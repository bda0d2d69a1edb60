"""The HTML templates beside this file."""

import base64
import hashlib
from importlib.resources import files
from typing import Any

import jinja2

_SCRIPT = files("schoolsim.report").joinpath("player.js").read_text(encoding="utf-8")
_SCRIPT_HASH = "sha256-" + base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()
"""A page lets no other script run."""
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("schoolsim.report", "."),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


def rendered(name: str, /, **values: Any) -> str:
    return _TEMPLATES.get_template(name).render(values, script=_SCRIPT, script_hash=_SCRIPT_HASH)
