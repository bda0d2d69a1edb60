"""The HTML templates beside this file."""

from typing import Any

import jinja2

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("schoolsim.report", "."),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


def rendered(name: str, /, **values: Any) -> str:
    return _TEMPLATES.get_template(name).render(values)
