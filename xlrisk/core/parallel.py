"""Running compiled kernels on every core. Chunks are fixed, so results do not depend on how many there are."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_chunks(count: int, size: int, work: Callable[[slice], object], most_threads: int = 64) -> None:
    """Call `work` on consecutive slices of range(count). It writes its own part of the result."""
    chunks = [slice(start, min(start + size, count)) for start in range(0, count, size)]
    with ThreadPoolExecutor(min(cores(), len(chunks), most_threads) or 1) as pool:
        # Each runs in a copy of this context, which holds numpy's settings on overflow.
        for running in [pool.submit(copy_context().run, work, chunk) for chunk in chunks]:
            running.result()
