"""The shapes that a function's answer takes, each as spreadsheet rows and as a Python object."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from xlrisk.cells.serials import moments_of, workbook_offset
from xlrisk.core.arrays import Floats
from xlrisk.core.errors import RiskError

if TYPE_CHECKING:
    import pandas as pd

# None is a cell left blank on purpose. A RiskError spoils only its own cell.
Entry = float | int | str | RiskError | None
Rows = list[list[Entry]]


@dataclass(frozen=True)
class Gapped:
    """A column of a table in which NaN stands for a blank. Anywhere else NaN is a fault, and is refused."""

    values: Floats


@dataclass(frozen=True)
class Dates:
    """A column of serial numbers; NaN is a blank."""

    serials: Floats


TableColumn = Floats | NDArray[np.int64] | Gapped | Dates | Sequence[Entry]


@dataclass(frozen=True)
class Table:
    """A header row, then rows. In Python a DataFrame, indexed by its first column if that holds dates."""

    columns: Sequence[tuple[str, TableColumn]]
    show_header: bool = True

    def rows(self) -> Rows:
        body = [list(row) for row in zip(*(_entries(column) for _, column in self.columns), strict=True)]
        return [[label for label, _ in self.columns], *body] if self.show_header else body

    def to_python(self) -> Any:
        import pandas as pd

        frame = pd.DataFrame({position: _array(column) for position, (_, column) in enumerate(self.columns)})
        frame.columns = pd.Index([label for label, _ in self.columns])
        if isinstance(self.columns[0][1], Dates):
            frame = frame.iloc[:, 1:].set_index(pd.Index(frame.iloc[:, 0]))
        return frame


@dataclass(frozen=True)
class SeriesTable(Table):
    """Series in the form they were given in. In Python, one series is a Series."""

    def to_python(self) -> Any:
        frame = super().to_python()
        if frame.shape[1] == 1:
            return frame.iloc[:, 0].rename(frame.columns[0] or None)
        return frame if self.show_header else frame.set_axis(range(frame.shape[1]), axis=1)


@dataclass(frozen=True)
class Column:
    """Numbers down a column, with no header. In Python a Series, numbered from 1."""

    values: Floats
    counting: str

    def rows(self) -> Rows:
        return [[value] for value in self.values.tolist()]

    def to_python(self) -> "pd.Series[float]":
        import pandas as pd

        return pd.Series(self.values, index=pd.RangeIndex(1, len(self.values) + 1, name=self.counting))


@dataclass(frozen=True)
class Matrix:
    """A square matrix with its labels in the first row and column. In Python a refused row is NaN."""

    values: Floats
    labels: Sequence[str]
    corner: str
    refused_rows: dict[int, RiskError] = field(default_factory=dict)

    def rows(self) -> Rows:
        body: Rows = [[label, *row] for label, row in zip(self.labels, self.values.tolist(), strict=True)]
        for row, refusal in self.refused_rows.items():
            body[row][1:] = [refusal] * len(self.labels)
        return [[self.corner, *self.labels], *body]

    def to_python(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.values, index=pd.Index(self.labels, name=self.corner), columns=list(self.labels))


@dataclass(frozen=True)
class PerSeries:
    """One number or one column for each of several series, side by side. In Python any refusal is raised."""

    names: Sequence[str]
    answers: Sequence[float | Column | RiskError]

    def rows(self) -> Rows:
        height = max((len(answer.values) for answer in self.answers if isinstance(answer, Column)), default=1)
        columns = [a.values.tolist() if isinstance(a, Column) else [a] * height for a in self.answers]
        return [list(row) for row in zip(*columns, strict=True)]

    def to_python(self) -> Any:
        import pandas as pd

        raise_first_refusal(self.answers)
        names = pd.Index([name or position for position, name in enumerate(self.names)])
        columns = [answer.to_python() for answer in self.answers if isinstance(answer, Column)]
        return pd.concat(columns, axis=1).set_axis(names, axis=1) if columns else pd.Series(self.answers, index=names)


@dataclass(frozen=True)
class CellByCell:
    """The answers of a function that works cell by cell. In Python any refusal is raised, and a blank is NaN."""

    entries: NDArray[Any]
    is_single: bool
    index: Any = None

    def rows(self) -> Rows:
        return list(self.entries.tolist())

    def to_python(self) -> Any:
        raise_first_refusal(self.entries.ravel().tolist())
        values = self.entries.astype(float)
        if self.is_single:
            return float(values[0, 0])
        import pandas as pd

        index = self.index if self.index is not None and len(self.index) == len(values) else None
        if values.shape[1] == 1:
            return pd.Series(values[:, 0], index=index)
        return pd.Series(values[0]) if len(values) == 1 and index is None else pd.DataFrame(values, index=index)


Result = float | str | Table | Column | Matrix | PerSeries | CellByCell


def raise_first_refusal(entries: Sequence[object]) -> None:
    for entry in entries:
        if isinstance(entry, RiskError):
            raise entry


def _entries(column: TableColumn) -> Sequence[Entry]:
    if isinstance(column, Dates):
        column = Gapped(column.serials - workbook_offset.get())
    if isinstance(column, Gapped):
        return [None if value != value else value for value in column.values.tolist()]
    return column.tolist() if isinstance(column, np.ndarray) else column


def _array(column: TableColumn) -> Any:
    if isinstance(column, Dates):
        with np.errstate(invalid="ignore"):
            return moments_of(column.serials)
    if isinstance(column, (Gapped, np.ndarray)):
        return column.values if isinstance(column, Gapped) else column
    return [None if isinstance(entry, RiskError) else entry for entry in column]
