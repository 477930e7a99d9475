"""What users can rely on. `python -m tools.surface` records additions, and refuses to record a break."""

import json
import sys
from pathlib import Path
from typing import Any

import typer.main

import xlrisk
from xlrisk.cells.results import Record, Table
from xlrisk.cli import app
from xlrisk.functions import CATALOGUE
from xlrisk.functions.declaration import Function
from xlrisk.functions.evaluation import evaluate
from xlrisk.workbook.book import Book
from xlrisk.workbook.examples import Examples
from xlrisk.workbook.expressions import as_expression
from xlrisk.workbook.templates import TEMPLATES

RECORD = Path(__file__).resolve().parent.parent / "tests" / "surface.json"
Surface = dict[str, list[str]]
_UNORDERED = ("flags ", "words ", "names ")


def surface() -> Surface:
    examples = Examples(Book("Examples"))
    python_names = ["RiskError", "__version__", *map(str.lower, CATALOGUE)]
    found: Surface = {
        "names in Python": [name for name in python_names if hasattr(xlrisk, name)],
        "names of templates": list(TEMPLATES),
    }
    for name, function in CATALOGUE.items():
        found[f"arguments of {name}"] = [str(argument) for argument in function.arguments]
        if labels := _labels(function, examples):
            found[f"labels of {name}"] = labels
        for argument in function.arguments:
            if words := getattr(argument.reader, "words", None):
                found[f"words for {name} {argument.name}"] = list(words)
    commands: Any = typer.main.get_command(app)
    for name, command in commands.commands.items():
        found[f"flags of xlrisk {name}"] = [flag for parameter in command.params for flag in parameter.opts]
    return found


def breaks(recorded: Surface, now: Surface) -> list[str]:
    """Ordered lists may grow only at their end, and arguments only by optional ones."""

    def holds(key: str, before: list[str]) -> bool:
        if key.startswith(_UNORDERED):
            return set(before) <= set(now[key])
        are_optional = all(added.startswith("[") for added in now[key][len(before) :])
        return now[key][: len(before)] == before and (are_optional or not key.startswith("arguments"))

    return [key for key, before in recorded.items() if key not in now or not holds(key, before)]


def _labels(function: Function, examples: Examples) -> list[str]:
    given = examples.arguments(function)
    result = evaluate(function, [as_expression(given.get(argument.name)).value for argument in function.arguments])
    if isinstance(result, Record):
        return list(result.entries)
    return [label for label, _ in result.columns if label] if isinstance(result, Table) else []


if __name__ == "__main__":
    current = surface()
    if broken := breaks(json.loads(RECORD.read_text(encoding="utf-8")), current):
        sys.exit(f"These have changed in a way that would break users' work: {', '.join(broken)}")
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in current.items())
    RECORD.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
