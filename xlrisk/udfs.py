"""Every worksheet function, for xlwings' Import Functions. Each takes and returns cell values."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from xlrisk.functions import CATALOGUE
from xlrisk.hosts.excel.udf import as_udf

globals().update({name: as_udf(function) for name, function in CATALOGUE.items()})
__all__ = list(CATALOGUE)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
