"""Where work runs: this machine's cores, or a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import wait
from typing import Any

from xlrisk.core.errors import BadInput
from xlrisk.core.parallel import cores
from xlrisk.version import VERSION


@contextmanager
def executor_at(scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """The executor, and how many tasks it runs at once."""
    if scheduler is None:
        pool = ProcessPoolExecutor(min(cores(), 60), multiprocessing.get_context("spawn"), _end_with_parent)
        try:
            yield pool, cores()
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client
    except ImportError:
        raise BadInput("--scheduler", 'it needs Dask. Install xlrisk with its extra: "xlrisk[cluster]".') from None
    try:
        client: Any = Client(scheduler, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise BadInput("--scheduler", f"no Dask scheduler answers at {scheduler}. Check the address.") from None
    with client:
        if set(client.run(_installed_version).values()) != {VERSION}:
            raise BadInput("--scheduler", f"it needs workers, each with xlrisk {VERSION} installed.")
        yield client.get_executor(pure=False), sum(client.nthreads().values())


def _installed_version() -> str:
    return VERSION


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            wait([parent.sentinel])
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
