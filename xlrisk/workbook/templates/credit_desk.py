"""A credit risk desk's sheet: from loans and rating histories to capital."""

from typing import Any

import numpy as np

from xlrisk.cells.credit.loans import LOAN_HEADER, loans_in
from xlrisk.cells.files.reading import read_file
from xlrisk.core.errors import BadInput
from xlrisk.workbook import samples, styles
from xlrisk.workbook.book import Book
from xlrisk.workbook.expressions import Expression, Reference, call
from xlrisk.workbook.native import IF, MAX, SUM, SUMPRODUCT, VLOOKUP, entry, or_blank
from xlrisk.workbook.page import Page
from xlrisk.workbook.template import Template
from xlrisk.workbook.templates.credit_charts import lorenz_chart, loss_chart
from xlrisk.workbook.templates.market_data import HOW_TO_USE, UserData

_LOANS, _ACTIONS, _GRADES, _MOST_LOANS = 1000, 10_000, 23, 20_000


def build(data: UserData | None = None) -> Book:
    template = Template("Credit desk")
    page = template.page(
        "Summary",
        "Credit risk of the loan book",
        "What the book should lose in a year, what it could lose, and which names drive that. Fill the Loans and "
        "Histories sheets: a loan without a PD of its own takes its rating's, as estimated from the histories. "
        f"Those that come with this workbook are simulated. {HOW_TO_USE}",
    )
    page.heading("Inputs")
    confidence = page.setting("Confidence", 0.999, "0.00%")
    method = page.setting("Matrix method", "duration", choices=("duration", "cohort", "aalen-johansen"))
    floor = page.setting("Least PD", 0.0005, styles.PERCENT, "A grade with no defaults in the histories is not safe")
    correlation = page.setting("Asset correlation", None, "0%", "Leave empty for Basel's corporate formula")
    maturity = page.setting("Maturity in years", 2.5, hint="For Basel's corporate risk weights")
    loans = _loans(template, data)
    terms = _migration(template, method)
    cells = [loans.column(place, skip_header=True).cells() for place in (1, 2, 4)]
    chances = template.column(
        "PD used",
        [
            IF(amount.equals(""), "", MAX(floor, IF(own.equals(""), VLOOKUP(rating, terms, 2), own)))
            for rating, amount, own in zip(*cells, strict=True)
        ],
    )
    _losses(page, loans, chances, or_blank(correlation), confidence, maturity)
    return template.finish()


def _loans(template: Template, data: UserData | None) -> Reference:
    note = "Paste a row for each obligor at A5, in these columns. Give a rating that the matrix has, or a PD."
    if data is None:
        random, grades = np.random.default_rng(0), ("AA", "A", "BBB", "BBB", "BB", "BB", "B")
        rows: list[list[Any]] = [
            [f"Simulated {number:03}", str(random.choice(grades)), round(random.lognormal(13, 0.9), -3), 0.45, None]
            for number in range(1, 301)
        ]
        note = f"These loans are simulated. {note}"
    else:
        rows = loans_in(read_file(data.path, data.source.file))
        data.tell(f"Read {len(rows):,} loans. Ratings take their PDs from simulated histories until you paste yours.")
        if len(rows) > _MOST_LOANS:
            raise BadInput(data.path.name, f"this workbook takes up to {_MOST_LOANS:,} loans. Use CREDIT_VAR directly.")
    formats = [styles.GENERAL, styles.GENERAL, styles.WHOLE, "0%", styles.PERCENT]
    return template.pasted("Loans", note, [LOAN_HEADER, *rows], formats, (_LOANS + 1, 5))


def _migration(template: Template, method: Expression) -> Reference:
    note = "These histories are simulated. Replace them with obligors, dates and ratings, under a header, at A4."
    formats = [styles.GENERAL, styles.DATE, styles.GENERAL]
    history = template.pasted("Histories", note, samples.simulated_ratings(), formats, (_ACTIONS + 1, 3))
    note = 'Write "letter" to fold notches, or list the grades to use, best first and default last.'
    grades = template.pasted("Grades", note, [["grades"], ["letter"]], [styles.GENERAL], (_GRADES + 1, 1))
    estimated = call.TRANSITION_MATRIX(history, 1, method, grades)
    page = template.page(
        "Matrix", "One-year transition matrix", "From the row's grade to the column's.", _GRADES + 1, width=8
    )
    page.heading("Estimated from the histories")
    page.show(call.PAD_TABLE(estimated, _GRADES + 1, _GRADES + 1), None, [styles.PERCENT])
    one_year = template.searchable(call.PAD_TABLE(call.PD_TERM_STRUCTURE(estimated, 1), _GRADES))
    page = template.page(
        "PD term structure", "Probability of default, year by year", "From powers of the one-year matrix.", 11, width=10
    )
    page.heading("By grade")
    kind = page.setting("Kind", "cumulative", choices=("cumulative", "marginal", "conditional"))
    terms = call.PAD_TABLE(call.PD_TERM_STRUCTURE(estimated, 10, kind), _GRADES)
    page.show(terms, ["Grade", *(f"Year {year}" for year in range(1, 11))], [styles.PERCENT])
    return one_year


def _losses(
    page: Page, loans: Reference, chances: Reference, correlation: Expression, level: Expression, maturity: Expression
) -> None:
    template, book = page.template, loans.part(slice(1, None))
    exposures, lgds = book.column(2), book.column(3)
    model = (exposures, chances, lgds, correlation, level)
    simulated = template.work(call.CREDIT_VAR(*model))
    page.heading("Losses over one year")
    page.header("", "Amount", "Of exposure", "Std. error")
    total = page.line(["Exposure", SUM(exposures)], styles.WHOLE)[1]
    size = len(book.rows)
    weights = template.work(call.PAD_TABLE(call.IRB_RISK_WEIGHT(chances, lgds, maturity), size))
    limit = template.work(call.PAD_TABLE(call.TAKE_ROWS(call.ASRF_VAR(*model), None, "capital"), size + 1))
    for label, amount, *error in (
        ("Expected loss", entry("expected_loss", simulated)),
        ("Value at risk", entry("var", simulated), entry("var_std_error", simulated)),
        ("Expected shortfall", entry("es", simulated), entry("es_std_error", simulated)),
        ("Capital: VaR less expected loss", entry("capital", simulated)),
        ("The same, ignoring large names", SUM(limit)),
        ("Basel capital, at 8%", SUMPRODUCT(exposures, weights) * 0.08),
    ):
        share = page.ahead(1, amount.value) / total
        page.line([label, amount, share, *error], [styles.WHOLE, styles.WHOLE, styles.PERCENT, styles.WHOLE])
    page.charts(loss_chart(template, call.CREDIT_LOSS_POINTS(*model)), lorenz_chart(template, exposures))
    page.heading("Concentration")
    record = template.work(call.CONCENTRATION(exposures))
    page.figure("Effective number of names", entry("effective_names", record), "#,##0.0", "1 / HHI")
    page.figure("Share of the ten largest", entry("concentration_ratio", record), "0.0%")
    page.figure("Gini coefficient", entry("gini", record), "0.000")
    page.heading("The ten largest shares of expected shortfall")
    shares = call.CREDIT_CONTRIB(loans, *model[1:])
    largest = call.PAD_TABLE(call.TAKE_ROWS(shares, 10, "obligor,expected_loss,var,es", "es"), 11)
    page.show(largest, ["Obligor", "Expected loss", "Share of VaR", "Share of ES"], [styles.WHOLE])
