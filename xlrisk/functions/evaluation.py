"""Calling a declared function: read its arguments, run it, and hand the answer to a cell or to Python."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrisk.cells.intake import to_grid
from xlrisk.cells.limits import check_result_shape
from xlrisk.cells.market.series import SeriesSet
from xlrisk.cells.ranges import blocks
from xlrisk.cells.results.output import Cells, not_finite, to_cells
from xlrisk.cells.results.shapes import CellByCell, Column, PerSeries, Record, Result, RowByRow, Table, refused_where
from xlrisk.cells.values.serials import workbook_offset
from xlrisk.core.context import setting
from xlrisk.core.errors import BadInput, NoAnswer, RiskError
from xlrisk.functions import refusal_log
from xlrisk.functions.declaration import Function
from xlrisk.functions.readers import Each, OneSeries, Parsed
from xlrisk.functions.waiting import cell_function, series_in_call


@dataclass(frozen=True)
class Caller:
    """What a host can tell about the calling cell."""

    cell: str = ""
    date_offset: int = 0  # days to add to its workbook's serial numbers


def call_from_cell(function: Function, values: Sequence[object], caller: Caller | None = None) -> Cells:
    """A number, text or rows. Nothing is raised: a refusal is text, and is kept for RISK_WHY."""
    caller = caller or Caller()
    with setting(workbook_offset, caller.date_offset), setting(cell_function, function.name):
        result: Result | RiskError
        try:
            result = evaluate(function, values)
        except RiskError as refusal:
            result = refusal
        except Exception as fault:  # a cell cannot show a traceback
            result = NoAnswer(function.name, f"xlrisk failed ({type(fault).__name__}: {fault}). Please report this.")
        return to_cells(
            result, _blamed(function), lambda refusal: refusal_log.note(function.name, caller.cell, refusal)
        )


def refuse_in_cell(name: str, refusal: RiskError, caller: Caller) -> Cells:
    """For a host that refuses a call before it reaches the function."""
    return to_cells(refusal, name, lambda _: refusal_log.note(name, caller.cell, refusal))


def call_from_python(function: Function, values: Sequence[object]) -> Any:
    result = evaluate(function, values)
    return result if isinstance(result, (float, int, str)) else result.to_python()


def evaluate(function: Function, values: Sequence[object]) -> Result:
    # Overflow is caught in the answer itself, since a cell shows no warning.
    with np.errstate(all="ignore"):
        read = _read_arguments(function, values)
        single = [argument.name for argument in function.arguments if isinstance(argument.reader, OneSeries)]
        if function.serves_several_series and len(read[single[0]].members) > 1:
            with setting(series_in_call, len(read[single[0]].members)):
                return _run_per_series(function, read, single[0])
        read |= {name: read[name].only() for name in single}
        return _run_cell_by_cell(function, read) if function.works_cell_by_cell else _run(function, read)


def _read_arguments(function: Function, values: Sequence[object]) -> dict[str, Any]:
    if len(values) > len(function.arguments):
        raise BadInput(function.name, f"there are too many arguments. It takes ({function.argument_list}).")
    given = dict(zip((argument.name for argument in function.arguments), values, strict=False))
    read: dict[str, Any] = {}
    for argument in sorted(function.arguments, key=lambda argument: argument.reader.is_range):
        value = given.get(argument.name)
        grid = None if value is None else to_grid(value, argument.name)
        if grid is not None and not grid.is_blank:
            read[argument.name] = argument.reader.read(grid, read)
        elif isinstance(argument.reader, Parsed) and argument.reader.may_be_blank:
            read[argument.name] = None
        elif argument.is_required:
            raise BadInput(argument.name, f"it is empty. {argument.help}")
        else:
            read[argument.name] = argument.default
    return read


def _run(function: Function, read: dict[str, Any]) -> Any:
    result = function.body(**read)
    if isinstance(result, Table):
        check_result_shape(_blamed(function), result.height, len(result.columns))
    is_number = isinstance(result, (float, int))
    if (is_number and not math.isfinite(result)) or (
        isinstance(result, Column) and not np.isfinite(result.values).all()
    ):
        raise not_finite(_blamed(function))
    return float(result) + 0.0 if is_number else result


def _run_per_series(function: Function, read: dict[str, Any], argument: str) -> PerSeries:
    several: SeriesSet = read[argument]
    answers: list[float | Column | Record | RiskError] = []
    for position, member in enumerate(several.members):
        try:
            answer = member if isinstance(member, RiskError) else _run(function, read | {argument: member})
        except RiskError as refusal:
            answer = refusal.bare()
        if isinstance(answer, Column):
            check_result_shape(argument, len(answer.values), len(several.members))
        answers.append(several.naming(position, answer) if isinstance(answer, RiskError) else answer)
    return PerSeries(several.names, answers)


def _run_cell_by_cell(function: Function, read: dict[str, Any]) -> CellByCell | Table:
    """An optional argument without a default reaches the function as NaN where it was left out."""
    arguments = [argument for argument in function.arguments if isinstance(argument.reader, Each)]
    given = [read[argument.name] for argument in arguments]
    lined = blocks.line_up(
        [
            block if isinstance(block, blocks.Block) else blocks.single(argument.name, np.nan)
            for argument, block in zip(arguments, given, strict=True)
        ]
    )
    if function.result_type is Table and min(lined[0].values.shape) > 1:
        raise BadInput(_blamed(function), "this function gives a row for each case. Give all its ranges as columns.")
    entries, blank = blocks.first_refusals(lined, [argument.is_required for argument in arguments])
    valid = ~entries.astype(bool) & ~blank
    for argument, block in zip(arguments, lined, strict=True):
        values = block.values[valid]
        default = None if argument.is_required else argument.default
        if isinstance(argument.reader, Each) and argument.reader.words:
            default = argument.reader.words.get(default or "")
        read[argument.name] = values if default is None else np.where(np.isnan(values), default, values)
    answers = function.body(**read)
    bodies = [block.body for block in lined if block.body is not None]
    index = next((body.index for body in bodies if body.index is not None), None)

    def spread(values: NDArray[Any]) -> NDArray[Any]:
        cells = entries.copy()
        is_plain = values.dtype != object
        cells[valid] = (
            refused_where(~np.isfinite(values), not_finite(_blamed(function)), values) if is_plain else values
        )
        return cells

    if not isinstance(answers, Table):
        return CellByCell(spread(answers), is_single=not bodies, index=index)
    check_result_shape(_blamed(function), entries.size + 1, len(answers.columns))
    return RowByRow([(label, spread(np.asarray(column)).ravel()) for label, column in answers.columns], index=index)


def _blamed(function: Function) -> str:
    return function.arguments[0].name if function.arguments else function.name
