"""Running the jobs that a folder does not hold yet, and summarising them all."""

import json
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from xlrisk.batch.job import FIGURES, BatchSettings, Job
from xlrisk.cells.files.price_files import PriceSource, read_price_file
from xlrisk.core.errors import RiskError
from xlrisk.workbook import styles
from xlrisk.workbook.files import writing
from xlrisk.workbook.reports.report import Report

Outcome = dict[str, Any]


def run_batch(
    files: Sequence[Path],
    source: PriceSource,
    settings: BatchSettings,
    folder: Path,
    workers: tuple[Executor, int],
    advance: Callable[[float], object] = lambda _: None,
) -> list[Outcome]:
    """An outcome for each series, in order. `advance` gets each one's share of its file as it is finished."""
    (executor, width), results = workers, folder / "results"
    results.mkdir(parents=True, exist_ok=True)
    outcomes: list[Outcome] = []
    running: dict[Future[tuple[Outcome, str]], tuple[Outcome, float]] = {}

    def collect(down_to: int) -> None:
        while len(running) > down_to:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                outcome, share = running.pop(future)
                outcome |= _store(results / outcome["key"], *future.result())
                advance(share)

    for outcome, job, share in _jobs(files, source, settings):
        outcomes.append(outcome)
        stored = _stored(results / outcome["key"]) if job else {}
        if job and stored is None:
            running[executor.submit(job.run)] = outcome, share
            collect(2 * width)  # so memory does not grow with the number of series
        else:
            outcome |= {**(stored or {}), "reused": bool(job)}
            advance(share)
    collect(0)
    return outcomes


def summary_of(outcomes: Sequence[Outcome], files: Sequence[Path], settings: BatchSettings) -> Report:
    tested = [one for one in outcomes if "zone" in one]
    zones = ", ".join(f"{sum(one['zone'] == zone for one in tested):,} {zone}" for zone in styles.ZONES)
    keys = [["file", "series", "key"], *([one["file"], one["series"], one.get("key", "")] for one in outcomes)]
    sources = [f"{len(files):,} files. The Keys sheet gives each series' key, which names its forecasts in results."]
    report = Report("Rolling backtests", asdict(settings), {"Keys": (keys, [styles.GENERAL])}, sources)
    report.sentences.append(f"{len(tested):,} of {len(outcomes):,} series were backtested: {zones}.")
    if tested:
        rows = [["series", *FIGURES], *([one.get(label, "") for label in ("series", *FIGURES)] for one in tested)]
        report.add("Summary", "series", "Each series", rows, [styles.WHOLE] * 3 + ["0.0", "0.000"])
    for one in outcomes:
        if "note" in one:
            report.problems.append(f"{one['series']} ({one['file']}): {one['note']}")
    return report


def _jobs(
    files: Sequence[Path], source: PriceSource, settings: BatchSettings
) -> Iterator[tuple[Outcome, Job | None, float]]:
    for path in files:
        try:
            members = read_price_file(path, source).members
        except RiskError as refusal:
            members = [(path.stem, refusal)]
        for name, series in members:
            outcome, share = {"file": path.name, "series": name}, 1 / len(members)
            if isinstance(series, RiskError):
                yield outcome | {"note": series.problem}, None, share
            else:
                job = Job(np.asarray(series.dates), series.values, settings)
                yield outcome | {"key": job.key}, job, share


def _store(stem: Path, figures: Outcome, forecasts: str) -> Outcome:
    """The figures go last, so that they mark the job as finished."""
    for suffix, text in ((".csv", forecasts), (".json", json.dumps(figures))):
        if text:
            with writing(stem.with_suffix(suffix), force=True) as draft:
                draft.write_text(text, encoding="utf-8")
    return figures


def _stored(stem: Path) -> Outcome | None:
    try:
        figures = dict(json.loads(stem.with_suffix(".json").read_text(encoding="utf-8")))
    except (OSError, ValueError):
        return None
    return figures if "zone" not in figures or stem.with_suffix(".csv").exists() else None
