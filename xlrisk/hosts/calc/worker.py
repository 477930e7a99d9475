"""The process that calculates for Calc: a JSON line in, a JSON line out, over its standard pipes."""

import json
import os
import queue
import sys
import threading
from typing import Any

from xlrisk.cells.output import Cell, RefusalText
from xlrisk.core.errors import BadInput
from xlrisk.functions import CATALOGUE, refusal_log
from xlrisk.functions.evaluation import Caller, call_from_cell


def answer(request: dict[str, Any]) -> list[list[Any]]:
    """Always rows. A refusal is {"error": its code}, which no cell's own value can be taken for."""
    name = request["function"]
    if "refusal" in request or name not in CATALOGUE:
        argument, problem = request.get(
            "refusal", (name, "this xlrisk does not have it. Run xlrisk install calc again.")
        )
        refusal_log.note(name, "", BadInput(argument, problem))
        return [[{"error": BadInput.code}]]
    values = [_decoded(argument) for argument in request["arguments"]]
    cells = call_from_cell(CATALOGUE[name], values, Caller(date_offset=request["date_offset"]))
    return [[_encoded(cell) for cell in row] for row in (cells if isinstance(cells, list) else [[cells]])]


def _decoded(argument: Any) -> Any:
    if not isinstance(argument, dict):
        return argument
    return argument["rows"] + [[None] * len(argument["rows"][0])] * argument["blank_rows"]


def _encoded(cell: Cell) -> Any:
    return {"error": cell.code} if isinstance(cell, RefusalText) else cell


def serve() -> None:
    # Replies get a private copy of the pipe, so that a library which prints cannot corrupt one.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin.buffer:
            requests.put(line)
        os._exit(0)  # the pipe closes however Calc ends: stop now, even in the middle of a fit

    threading.Thread(target=listen, daemon=True).start()
    while True:
        replies.write(json.dumps(answer(json.loads(requests.get()))).encode() + b"\n")
        replies.flush()


if __name__ == "__main__":
    serve()
