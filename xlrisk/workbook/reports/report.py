"""What a report holds, and its two forms: a workbook of values, and JSON."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from xlrisk.cells.results.output import RefusalText
from xlrisk.cells.tables.table import Entry, account_lines
from xlrisk.cells.values.serials import iso_date
from xlrisk.core.errors import NoAnswer
from xlrisk.version import VERSION
from xlrisk.workbook import styles
from xlrisk.workbook.book import Book
from xlrisk.workbook.charts import Chart
from xlrisk.workbook.expressions import Expression, verbatim
from xlrisk.workbook.page import Page
from xlrisk.workbook.template import Template

Rows = list[list[Any]]
_ONE_PAGE_ROWS = 60
_ACCOUNT_ON_ONE_PAGE = 30
_GAPS_SHOWN = 10


@dataclass(frozen=True)
class Section:
    """A table under its header row, or the reason why there is none."""

    page: str
    key: str
    heading: str
    rows: Rows | str
    formats: Sequence[str] = (styles.GENERAL,)
    note: str = ""

    def records(self) -> list[dict[str, Any]] | dict[str, str]:
        if isinstance(self.rows, str):
            return {"refused": self.rows}
        header, *body = self.rows
        dated = [place < len(self.formats) and self.formats[place] == styles.DATE for place in range(len(header))]
        return [{str(label): _in_json(*one) for label, *one in zip(header, row, dated, strict=True)} for row in body]


@dataclass
class Report:
    title: str
    settings: dict[str, Any]
    inputs: Mapping[str, tuple[Rows, Sequence[str]]]  # each as it was read, with its number formats
    sources: Sequence[str]
    accounts: Mapping[str, Sequence[Entry]] = field(default_factory=dict)  # how each source was read
    sentences: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    charts: list[tuple[str, Callable[[Template], Sequence[Chart]]]] = field(default_factory=list)

    def add(
        self, page: str, key: str, heading: str, table: Expression | Rows, formats: Sequence[str], note: str = ""
    ) -> None:
        rows = table if isinstance(table, list) else table.cause or table.rows
        self.sections.append(Section(page, key, heading, rows, formats, note))

    @property
    def digest(self) -> str:
        """Of the values that were read, so it does not depend on how a file was saved."""
        data = {name: [[_canonical(cell) for cell in row] for row in rows] for name, (rows, _) in self.inputs.items()}
        return hashlib.sha256(json.dumps(data).encode()).hexdigest()

    def as_json(self) -> str:
        run = {"version": VERSION, "sources": list(self.sources), "settings": self.settings, "sha256": self.digest}
        tables = {section.key: section.records() for section in self.sections}
        return json.dumps({"summary": self.sentences, **self.figures, "tables": tables, "run": run}, indent=2)

    def as_book(self) -> Book:
        template = Template(self.title, is_live=False)
        for name in dict.fromkeys(["Summary", *(section.page for section in self.sections)]):
            own = [section for section in self.sections if section.page == name]
            width = max([8, *(len(one.rows[0]) for one in own if isinstance(one.rows, list))])
            page = template.page(name, self.title if name == "Summary" else name, "", width)
            for sentence in self.sentences if name == "Summary" else ():
                page.say(sentence, styles.PARAGRAPH)
            for section in own:
                _lay_out(page, section)
            for draw in (draw for where, draw in self.charts if where == name):
                page.charts(*draw(template))
            if sum(len(one.rows) for one in own if isinstance(one.rows, list)) > _ONE_PAGE_ROWS:
                page.sheet.worksheet.fit_to_pages(1, 0)
        if self.problems:
            page = template.page("Problems", "Problems", "")
            page.sheet.worksheet.fit_to_pages(1, 0)
            for problem in self.problems:
                page.say(problem, styles.PARAGRAPH)
        self._record(template)
        return template.finish()

    def _record(self, template: Template) -> None:
        page = template.page("Record", "How to run this again", "The sheets after this one hold the data as read.")
        settings = [f"{name}: {value}" for name, value in self.settings.items()]
        run = [f"xlrisk {VERSION}", f"SHA-256 of the data: {self.digest}"]
        for heading, lines in (("Inputs", self.sources), ("Settings", settings), ("Version and digest", run)):
            page.heading(heading)
            for line in lines:
                page.say(line, styles.PARAGRAPH)
        for source, entries in self.accounts.items():
            _lay_out_account(page, source, entries)
        if sum(map(len, self.accounts.values())) > _ACCOUNT_ON_ONE_PAGE:
            page.sheet.worksheet.fit_to_pages(1, 0)
        for name, (rows, formats) in self.inputs.items():
            sheet = template.book.sheet(name, [_width_of(column) for column in zip(*rows, strict=True)])
            sheet.table("A1", rows, formats)
            sheet.worksheet.freeze_panes(1, 0)
            sheet.worksheet.print_area(0, 0, min(len(rows), 40), min(len(rows[0]), 8) - 1)


def given(rows: Rows) -> Expression:
    return verbatim("", rows)


def unavailable(cause: str) -> Expression:
    return replace(given([]), cause=cause)


def required(expression: Expression) -> Any:
    """The value of something that the report cannot do without."""
    if isinstance(expression.value, RefusalText):
        raise NoAnswer("report", expression.cause)
    return expression.value


def _lay_out(page: Page, section: Section) -> None:
    page.heading(section.heading)
    if isinstance(section.rows, str):
        page.say(f"Not available. {section.rows}")
        return
    header, *body = section.rows
    shown = [[cell.code if isinstance(cell, RefusalText) else cell for cell in row] for row in body]
    headings = [_readable(str(label)) for label in header]
    page.flag(page.grid(headings, shown, section.formats), **styles.ZONES)
    if section.note:
        page.say(section.note)


def _lay_out_account(page: Page, source: str, entries: Sequence[Entry]) -> None:
    """A history has a gap at every holiday, so only the first few are listed."""
    page.heading(f"How it was read: {source}")
    gaps = [entry for entry in entries if entry.role in ("gap", "repeat")]
    unlisted = set(gaps[_GAPS_SHOWN:])
    for line in account_lines(source, [entry for entry in entries if entry not in unlisted])[1:]:
        page.say(line.strip(), styles.PARAGRAPH)
    if unlisted:
        page.say(
            f"{len(unlisted):,} more gaps or repeats are not listed. RANGE_ROLES and xlrisk prices --roles give all."
        )


def _width_of(column: Sequence[Any]) -> int:
    return min(max([16, *(len(cell) + 3 for cell in column if isinstance(cell, str))]), 60)


def _readable(label: str) -> str:
    """Only xlrisk's own labels are in lower case throughout."""
    words = [{"var": "VaR", "es": "ES", "pnl": "P&L", "pd": "PD"}.get(word, word) for word in label.split("_")]
    text = " ".join(words)
    return text[:1].upper() + text[1:] if label.islower() else label


def _in_json(cell: Any, is_date: bool) -> Any:
    if cell == "" or isinstance(cell, RefusalText):
        return None
    return iso_date(cell) if is_date and isinstance(cell, float) else cell


def _canonical(cell: Any) -> Any:
    return float(cell) if isinstance(cell, int) else cell
