"""The credit risk report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlrisk.cells.credit.history import read_history
from xlrisk.cells.credit.loans import LOAN_HEADER, loans_in
from xlrisk.cells.credit.rating_scales import DEFAULTS, letter_of, rating_key
from xlrisk.cells.grid import Grid, quoted
from xlrisk.cells.intake import to_grid
from xlrisk.cells.values.bounds import CONFIDENCE, FRACTION
from xlrisk.cells.values.scalars import read_number
from xlrisk.cells.values.serials import UNIX_EPOCH
from xlrisk.core.errors import BadInput
from xlrisk.workbook import styles
from xlrisk.workbook.expressions import Expression, call
from xlrisk.workbook.reports.report import Report, Rows, given, required
from xlrisk.workbook.templates.credit_charts import lorenz_chart, loss_chart

_NAMES_SHOWN = 25


@dataclass(frozen=True)
class CreditSettings:
    confidence: float = 0.999
    method: str = "duration"
    grades: Sequence[str] = ("letter",)
    pd_floor: float = 0.0005
    scenarios: int = 100_000


def credit_report(loans: Grid, history: Grid | None, settings: CreditSettings) -> Report:
    confidence = read_number(to_grid(settings.confidence, "confidence"), CONFIDENCE)
    rows = loans_in(loans)
    formats = [styles.GENERAL, styles.GENERAL, styles.WHOLE, "0%", styles.PERCENT]
    inputs: dict[str, tuple[Rows, Sequence[str]]] = {"Loans": ([LOAN_HEADER, *rows], formats)}
    sources, matrix = [f"Loans: {loans.argument}"], None
    if history is not None:
        inputs["Histories"] = _actions(history), [styles.GENERAL, styles.DATE, styles.GENERAL]
        sources.append(f"Rating histories: {history.argument}")
        grades = given([[grade] for grade in settings.grades])
        matrix = call.TRANSITION_MATRIX(given(inputs["Histories"][0]), 1, settings.method, grades)
    chosen = vars(settings) | {"confidence": confidence, "grades": ",".join(settings.grades)}
    report = Report(
        "Credit risk of the loan book", chosen | {"correlation": "Basel corporate", "seed": 0}, inputs, sources
    )
    chances = _default_probs(rows, matrix, settings)
    table = given([LOAN_HEADER, *([*row[:4], chance] for row, chance in zip(rows, chances, strict=True))])
    _losses(report, table, confidence, settings.scenarios)
    if any(row[4] is None for row in rows):
        report.sentences.append(f"Loans without a PD take their rating's, and at least {100 * settings.pd_floor:g}%.")
    if matrix is not None:
        report.add("Ratings", "matrix", "One-year transition matrix", matrix, [styles.PERCENT])
        terms = call.PD_TERM_STRUCTURE(matrix)
        report.add("Ratings", "pd_term_structure", "Cumulative probability of default", terms, [styles.PERCENT])
    return report


def _actions(history: Grid) -> Rows:
    found = read_history(history)
    columns = zip(found.obligor.tolist(), found.day.tolist(), found.rating.tolist(), strict=True)
    rows = ([found.names[obligor], float(day + UNIX_EPOCH), found.labels[rating]] for obligor, day, rating in columns)
    return [["obligor", "date", "rating"], *rows]


def _default_probs(loans: Rows, matrix: Expression | None, settings: CreditSettings) -> list[float]:
    floor = read_number(to_grid(settings.pd_floor, "pd_floor"), FRACTION)
    by_grade: dict[str, Any] = dict.fromkeys(DEFAULTS, 1.0)
    by_grade |= {rating_key(row[0]): row[-1] for row in required(matrix)[1:]} if matrix else {}
    chances = []
    for name, rating, _, _, own in loans:
        if own is None:
            own = by_grade.get(rating_key(letter_of(rating) if list(settings.grades) == ["letter"] else rating))
            if type(own) is not float:
                lacking = "the histories give no PD for it" if matrix else "no rating histories were given"
                raise BadInput("loans", f"{quoted(name)} is rated {quoted(rating)}, but {lacking}. Give it a PD.")
            own = max(own, floor)
        chances.append(own)
    return chances


def _losses(report: Report, loans: Expression, confidence: float, scenarios: int) -> None:
    model = (loans, loans, loans, None, confidence, scenarios)
    found, spread = dict(required(call.CREDIT_VAR(*model))), dict(required(call.CONCENTRATION(loans)))
    exposures = np.array([row[2] for row in loans.rows[1:]])
    total, fine = float(exposures.sum()), np.array(required(call.ASRF_VAR(*model[:5]))[1:])
    report.figures |= {"exposure": total, **found, "asrf_capital": float(fine[:, 3].sum()), **spread}
    report.sentences += [
        f"The book lends {total:,.0f} to {len(exposures):,} obligors, and is expected to lose "
        f"{found['expected_loss']:,.0f} in a year, or {found['expected_loss'] / total:.2%}.",
        f"At {100 * confidence:g}% its VaR is {found['var']:,.0f} and its ES {found['es']:,.0f}. That calls for "
        f"capital of {found['capital']:,.0f}, or {found['capital'] / total:.2%} of the exposure.",
        f"The ten largest names hold {spread['concentration_ratio']:.0%} of it, and it is as concentrated as "
        f"{spread['effective_names']:,.0f} equal loans. With no large names its capital would be "
        f"{fine[:, 3].sum():,.0f}.",
    ]
    measures = [("Expected loss", "expected_loss"), ("VaR", "var"), ("ES", "es"), ("Capital", "capital")]
    rows: Rows = [[label, found[key], found[key] / total, found.get(f"{key}_std_error", "")] for label, key in measures]
    formats = [styles.WHOLE, styles.WHOLE, styles.PERCENT, styles.WHOLE]
    report.add("Summary", "capital", "In figures", [["measure", "amount", "of_exposure", "std_error"], *rows], formats)
    shares = call.CREDIT_CONTRIB(*model)
    amounts, ratings = np.column_stack([exposures, [row[1:] for row in required(shares)[1:]]]), _ratings(loans)
    rows = [[rating, *amounts[ratings == rating].sum(axis=0).tolist()] for rating in set(ratings.tolist())]
    rows.sort(key=lambda row: (row[2] / (row[1] or 1), row[0]))
    header = ["rating", "exposure", "expected_loss", "var", "es", "capital"]
    report.add("Contributions", "by_rating", "By rating, safest first", [header, *rows], [styles.WHOLE])
    largest, note = call.TAKE_ROWS(shares, _NAMES_SHOWN, None, "es"), "One name's share is noisier than the totals."
    report.add("Contributions", "contributions", "The largest shares of ES", largest, [styles.WHOLE], note)
    indices = [["HHI", "gini", "ten_largest", "effective_names"], list(spread.values())]
    report.add("Concentration", "concentration", "Of the exposures", indices, ["0.0000", "0.000", "0.0%", "#,##0.0"])
    points = given(required(call.CREDIT_LOSS_POINTS(*model)))
    if len(points.rows) > 3:
        report.charts.append(("Summary", lambda template: [loss_chart(template, points)]))
    report.charts.append(("Concentration", lambda template: [lorenz_chart(template, loans)]))


def _ratings(loans: Expression) -> np.ndarray:
    return np.array([row[1] or "not rated" for row in loans.rows[1:]])
