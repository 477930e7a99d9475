"""The `xlrisk` command."""

import io
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.table import Table

from xlrisk.cells.grid import quoted
from xlrisk.cells.intake import to_grid
from xlrisk.cells.price_files import prices_in
from xlrisk.commands import batch, reports
from xlrisk.commands.options import Columns, DateOption, Force, Output, console, read_dates_as, workbook_path
from xlrisk.core.errors import BadInput, RiskError
from xlrisk.hosts.calc import install as calc
from xlrisk.hosts.calc.office import Office, find_program_folder
from xlrisk.hosts.calc.recalc import DEFAULT_TIMEOUT, recalculate
from xlrisk.hosts.doctor import examine
from xlrisk.hosts.errors import HostError
from xlrisk.hosts.excel import install as excel
from xlrisk.hosts.warm import warm_compiled_code
from xlrisk.version import VERSION
from xlrisk.workbook.demo import build_demo
from xlrisk.workbook.reports.market import market_report
from xlrisk.workbook.samples import index_prices
from xlrisk.workbook.templates import TEMPLATES
from xlrisk.workbook.templates.market_data import UserData

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(reports.report)
app.command("credit-report")(reports.credit)
app.command()(batch.batch)
app.command()(reports.prices)

_REFUSALS_SHOWN = 10


class Host(StrEnum):
    EXCEL = "excel"
    CALC = "calc"


ChosenHost = Annotated[Host | None, typer.Argument(help="Default: whichever are found.")]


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
    """Print the five headline functions' results, and write a workbook that uses them and a market report."""
    output = workbook_path(output, "xlrisk-demo.xlsx", force)
    report = output.with_stem(f"{output.stem}-report")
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
    console.print(f"Wrote {output}\n")
    prices = prices_in(to_grid(index_prices("sp500"), "Yahoo Finance's closes, as the arch package ships them"))
    reports.deliver(lambda: market_report(prices, None), str(report), None, json=False, pdf=False, force=force)


@app.command()
def workbook(
    name: Annotated[str, typer.Argument(help=f"One of: {', '.join(TEMPLATES)}.")],
    data: Annotated[Path | None, typer.Option(help="Your prices, or loans for credit-desk: CSV or a workbook.")] = None,
    column: Columns = None,
    dates: DateOption = None,
    output: Output = None,
    force: Force = False,
) -> None:
    """Write a template workbook, on its sample data or on yours."""
    if name not in TEMPLATES:
        raise BadInput("NAME", f"there is no workbook {quoted(name)}. Choose from: {', '.join(TEMPLATES)}.")
    if column and data is None:
        raise BadInput("--column", "it picks from a file. Give one with --data.")
    output = workbook_path(output, f"{name}.xlsx", force)
    read_dates_as(dates)
    with console.status("Calculating."):
        book = TEMPLATES[name](UserData(data, column or (), console.print) if data else None)
    book.save(output, force)
    console.print(f"Wrote {output}")


@app.command()
def install(
    host: ChosenHost = None,
    to: Annotated[Path | None, typer.Option(help="Only build xlrisk.xlam, into this folder, on any system.")] = None,
    python: Annotated[str | None, typer.Option(help="The Python that Excel is to use, if not this one.")] = None,
    force: Force = False,
) -> None:
    """Install the add-ins, pointing them at this Python. Installing again is safe."""
    for_excel_alone = to is not None or python is not None
    if for_excel_alone and host is Host.CALC:
        raise HostError("--to and --python are for the Excel add-in.")
    hosts = [host] if host else [Host.EXCEL] if for_excel_alone else _hosts_found()
    if not hosts:
        raise HostError("Neither Excel for Windows nor LibreOffice was found. Name one: xlrisk install excel or calc.")
    folder = (to or excel.required_startup_folder()) if Host.EXCEL in hosts else None
    office = Office() if Host.CALC in hosts else None
    if to is None:
        with console.status("Compiling the fits, so that no cell has to wait for them."):
            warm_compiled_code()
    if folder:
        path = excel.install(folder, python, force)
        console.print(
            f"Built {path}" if to else f"Installed {path}. Restart Excel, and press Self-test on its xlrisk tab."
        )
    if office:
        calc.install(office)
        console.print("Installed in LibreOffice Calc. Restart it, and try =RISK_VERSION().")


@app.command()
def uninstall(host: ChosenHost = None) -> None:
    """Remove the add-ins."""
    if host is Host.EXCEL or (host is None and excel.startup_folder()):
        removed = excel.uninstall(excel.required_startup_folder())
        console.print(f"{'Removed from' if removed else 'Not installed in'} Excel.")
    if host is Host.CALC or (host is None and find_program_folder()):
        console.print(f"{'Removed from' if calc.uninstall(Office()) else 'Not installed in'} LibreOffice Calc.")
    elif host is None and not excel.startup_folder():
        console.print("Neither Excel nor LibreOffice was found, so there is nothing to remove.")


def _hosts_found() -> list[Host]:
    return [Host.EXCEL] * excel.has_excel() + [Host.CALC] * (find_program_folder() is not None)


@app.command()
def doctor(
    addin: Annotated[Path | None, typer.Option(help="Check this xlrisk.xlam, not the installed one.")] = None,
) -> None:
    """Check Python, the add-ins, xlwings' DLL and LibreOffice, and say what to do about any fault."""
    faults = 0
    for finding in examine(addin):
        console.print(f"{'FAULT' if finding.remedy else 'ok':6}{finding.subject}: {finding.found}")
        if finding.remedy:
            console.print(f"{'':6}{finding.remedy}")
            faults += 1
    raise typer.Exit(1 if faults else 0)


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
