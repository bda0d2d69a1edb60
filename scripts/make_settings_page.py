"""Writes docs/settings.md from the definitions of the settings."""

from collections.abc import Iterator
from pathlib import Path

from schoolsim.models.registry import MODELS, find_engine
from schoolsim.scenario.help import help_of
from schoolsim.scenario.section import Section, is_named, sections_in
from schoolsim.scenario.write import toml_value

PAGE = Path(__file__).parents[1] / "docs/settings.md"
HEAD = """\
# Settings

Made from the definitions by `scripts/make_settings_page.py`. [Scenarios](scenarios.md) tells how to write a file. The
defaults are those of a file that extends nothing; `schoolsim scenarios NAME` prints the values of a built-in. The
settings of assessments, conditioning and studies are on their own pages.
"""
SHARED = ("assessment", "mse")


def tables(section: type[Section], path: str, seen: dict[type, str], only: list[str] | None = None) -> Iterator[str]:
    """A section's own table, then those of the sections inside it. One that has come before is only pointed to."""
    kind = section.model_fields.get("kind")
    title = f"`{path}`" + (f", kind `{kind.default}`" if kind else "")
    if section in seen:
        yield f"\n### {title}\n\nAs {seen[section]}."
        return
    if path:
        seen[section] = title
        yield f"\n### {title}\n\n{(section.__doc__ or '').splitlines()[0] if section.__doc__ else ''}".rstrip()
    fields = {name: field for name, field in section.model_fields.items() if only is None or name in only}
    rows = [
        f"| `{name}` | {'needed' if field.is_required() else f'`{toml_value(field.default)}`'} | "
        f"{help_of(section)[name].replace('|', '&#124;')} |"
        for name, field in fields.items()
        if not sections_in(field.annotation) and name not in ("kind", "sweep")
    ]
    if rows:
        yield "\n".join(["\n| Key | Default | Meaning |", "|---|---|---|", *rows])
    for name, field in fields.items():
        for inner in sections_in(field.annotation):
            yield from tables(inner, f"{path}.{name}{'.NAME' * is_named(field.annotation)}".lstrip("."), seen)


def page() -> str:
    seen: dict[type, str] = {}
    common = ["format_version", "name", "description", "seed", *SHARED]
    parts = [HEAD, "## All models", *tables(find_engine("schools").settings, "", seen, common)]
    for model in MODELS:
        kind = find_engine(model).settings
        own = [name for name in kind.model_fields if name not in (*common, "model")]
        parts += [f'\n## `model = "{model}"`', *tables(kind, "", {}, own)]
    return "\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
