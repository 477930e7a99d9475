"""The `xlrisk` command."""

import io
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from xlrisk.core.errors import RiskError
from xlrisk.hosts.calc import install as calc
from xlrisk.hosts.calc.office import Office
from xlrisk.hosts.calc.recalc import DEFAULT_TIMEOUT, recalculate
from xlrisk.hosts.errors import HostError
from xlrisk.hosts.warm import warm_compiled_code
from xlrisk.version import VERSION
from xlrisk.workbook.demo import build_demo
from xlrisk.workbook.files import check_can_write, unused_name

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
# File names and users' text must not be read as markup.
console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)

Force = Annotated[bool, typer.Option("--force", help="Replace the output file if it exists.")]
_REFUSALS_SHOWN = 10


class Host(StrEnum):
    CALC = "calc"


def _show_version(wanted: bool) -> None:
    if wanted:
        console.print(VERSION)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Market and credit risk functions for spreadsheets."""


@app.command()
def demo(
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Default: a new xlrisk-demo.xlsx.")] = None,
    force: Force = False,
) -> None:
    """Print the five headline functions' results, and write a workbook that uses them."""
    usual = Path("xlrisk-demo.xlsx")
    output = output or (usual if force else unused_name(usual))
    check_can_write(output, force, suffixes=(".xlsx",))
    with console.status("Calculating. The first run compiles the fits, which takes a moment."):
        built = build_demo()
    figures = Table("Function", "Of", "Result", box=box.SIMPLE_HEAD)
    for function, meaning, value in built.figures:
        figures.add_row(function, meaning, f"{value:.6f}")
    matrix = Table(*map(str, built.matrix[0]), box=box.SIMPLE_HEAD)
    for grade, *probabilities in built.matrix[1:]:
        matrix.add_row(str(grade), *(f"{probability:.4f}" for probability in probabilities))
    console.print(figures, "  TRANSITION_MATRIX: one year, from simulated rating histories", matrix)
    built.book.save(output, force)
    console.print(f"Wrote {output}")


@app.command()
def install(host: Host) -> None:
    """Install the add-in, pointing it at this Python."""
    office = Office()
    with console.status("Compiling the fits and installing."):
        warm_compiled_code()
        calc.install(office)
    console.print("Installed in LibreOffice Calc. Restart it, and try =RISK_FUNCTIONS() as an array formula.")


@app.command()
def uninstall(host: Host) -> None:
    """Remove the add-in."""
    console.print(
        "Removed from LibreOffice Calc." if calc.uninstall(Office()) else "Not installed in LibreOffice Calc."
    )


@app.command()
def recalc(
    workbook: Annotated[Path, typer.Argument(help="An .xlsx, .xlsm, .xls or .ods file. It is not changed.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The .xlsx or .ods file to write.")],
    force: Force = False,
    timeout: Annotated[float, typer.Option(min=1, max=86_400, help="Seconds to allow.")] = DEFAULT_TIMEOUT,
) -> None:
    """Recalculate a workbook in LibreOffice, without a window, macros or outside links."""
    outcome = recalculate(workbook, output, force, timeout)
    console.print(f"Wrote {output}")
    if outcome.error_ranges:
        console.print(f"Cells with errors: {';'.join(outcome.error_ranges)[:1000]}")
        for refusal in outcome.refusals[:_REFUSALS_SHOWN]:
            console.print(f"  {refusal}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe cannot encode every name
    try:
        app()
    except (RiskError, HostError, OSError) as failure:
        sys.exit(f"xlrisk: {failure}")
