"""How hot loops are compiled. Importing this imports numba, so only `*_kernel` modules do."""

import functools
import inspect
import re
import sys
import zlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}


def kernel(function: Function) -> Function:
    """Compile on first call, run without the GIL, and keep the machine code on disk."""
    # numba notices edits to a kernel's own file only, though it bakes in the kernels and constants that it
    # imports. It names the cached file after __qualname__, so a checksum there keeps stale code from running.
    function.__qualname__ += f"_{_checksum_of_imports(function.__module__):08x}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder is writable, so each process compiles for itself
        return cast(Function, numba.njit(**_OPTIONS)(function))


@functools.cache
def _checksum_of_imports(module: str) -> int:
    checksum = 0
    for imported in re.findall(r"^from (xlrisk[\w.]+) import", inspect.getsource(sys.modules[module]), re.MULTILINE):
        source = f"{_checksum_of_imports(imported)}{inspect.getsource(sys.modules[imported])}"
        checksum = zlib.crc32(source.encode(), checksum)
    return checksum
