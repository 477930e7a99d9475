"""Native charts, titled and with labelled axes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlrisk.workbook import styles
from xlrisk.workbook.book import Sheet
from xlrisk.workbook.expressions import Reference

_FONT = {"size": 9, "color": styles.MUTED, "bold": False}


@dataclass(frozen=True)
class Axis:
    title: str
    number_format: str = styles.GENERAL

    def options(self) -> dict[str, Any]:
        return {
            "name": self.title,
            "name_font": _FONT,
            "num_font": _FONT,
            "num_format": self.number_format,
            "line": {"color": styles.RULE},
            "label_position": "low",
        }


def line_chart(
    sheet: Sheet, at: str, title: str, x: Reference, lines: Mapping[str, Reference], axes: tuple[Axis, Axis],
    size: tuple[int, int],
) -> None:  # fmt: skip
    """An x axis whose format shows years is a date axis. `size` is in pixels."""
    chart = sheet.book.workbook.add_chart({"type": "line"})
    width = 0.75 if len(x.rows) > 500 else 2
    for (name, values), colour in zip(lines.items(), styles.SERIES_COLOURS, strict=False):
        line = {"color": colour, "width": width}
        chart.add_series({"name": name, "categories": _area(x), "values": _area(values), "line": line})
    across, up = axes
    chart.set_title({"name": title, "name_font": {"size": 11, "color": styles.INK}})
    by_date = {"date_axis": True, "major_unit": 2, "major_unit_type": "years"} if "yy" in across.number_format else {}
    chart.set_x_axis(across.options() | by_date)
    chart.set_y_axis(up.options() | {"major_gridlines": {"visible": True, "line": {"color": styles.RULE}}})
    chart.set_legend({"position": "bottom", "font": _FONT} if len(lines) > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": styles.RULE}})
    chart.set_size({"width": size[0], "height": size[1]})
    sheet.worksheet.insert_chart(at, chart, {"description": title})


def _area(cells: Reference) -> list[Any]:
    return [cells.sheet, cells.top, cells.left, cells.top + len(cells.rows) - 1, cells.left + len(cells.rows[0]) - 1]
