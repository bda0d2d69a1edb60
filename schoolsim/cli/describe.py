"""What ``check`` prints."""

from rich.console import Console
from rich.table import Table

from schoolsim.models.engine import TextTable
from schoolsim.models.registry import engine_of
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.sweep import case_settings


def describe(scenario: Scenario) -> None:
    lines, tables = engine_of(scenario).describe(scenario)
    print(f"{scenario.name} is valid. {scenario.description}".rstrip(), *lines, sep="\n")
    for note in engine_of(scenario).idle_notes(scenario):
        print(note)
    if scenario.sweep:
        print(f"Sweep: {len(case_settings(scenario.sweep))} cases over {', '.join(scenario.sweep)}. This is the first.")
    for table in tables:
        print_table(table)


def print_table(text: TextTable) -> None:
    table = Table(title=text.title, title_justify="left", box=None, pad_edge=False)
    for number, column in enumerate(text.columns):
        table.add_column(column, justify="right" if number else "left", overflow="fold")
    for row in text.rows:
        table.add_row(*row)
    console = Console(markup=False, highlight=False, emoji=False)
    console.print()
    console.print(table)
