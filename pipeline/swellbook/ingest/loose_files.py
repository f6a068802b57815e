"""Sea states straight from files, by the steps of a run but with no store."""

import math
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from swellbook.archive.review import reviewed
from swellbook.core.arrays import Floats, Rows
from swellbook.core.errors import ConfigError, NeedsSetting, NoWaves, UnreadableFile
from swellbook.core.rows import join
from swellbook.core.samples import BAROMETER_REACH
from swellbook.core.settings import Barometer, Settings
from swellbook.core.station import Period, Station
from swellbook.core.variables import Flag
from swellbook.ingest import spool
from swellbook.ingest.batch import Batch
from swellbook.ingest.discover import expand, list_sources
from swellbook.ingest.process import cut_windows
from swellbook.ingest.rhythm import are_bursts
from swellbook.ingest.scan import Scanned
from swellbook.ingest.spans import Kind
from swellbook.ingest.workers import Workers
from swellbook.seastate import Trace, measure, trace
from swellbook.store.ledger import Outcome, open_ledger


class Closeup(NamedTuple):
    """One sea state by variable name, with its record and the height of each wave where it came from samples."""

    state: dict[str, Any]
    trace: Trace | None
    heights: Floats


def analyze_files(
    patterns: Sequence[str], settings: Settings, workers: Workers, on_highest: Callable[[Closeup], None] | None = None
) -> tuple[Rows, list[UnreadableFile]]:
    """The sea states, and a fault for each rejected file. With no sea state at all, the faults are raised.

    `on_highest` is given the highest usable sea state or, if all failed, the one with most samples.
    """
    barometers = settings.atmosphere.files if isinstance(settings.atmosphere, Barometer) else ()
    for pattern in (*patterns, *barometers):
        if not any(expand(pattern, ".")):
            raise ConfigError(f"{pattern}: no such file")
    station = Station("files", Path.cwd(), settings, (Period(-math.inf, math.inf, settings, tuple(patterns)),))
    sources = list_sources(station)
    with tempfile.TemporaryDirectory(prefix="swellbook-") as work, open_ledger(None) as ledger:
        batch = Batch(station, sources, ledger, workers, Path(work))
        batch.read(sorted(sources.values()))
        pieces = [piece for scanned in batch.news for piece in scanned.pieces]
        if are_bursts((piece.span for piece in pieces), (piece.instrument for piece in pieces), settings):
            return analyze_files(patterns, settings.model_copy(update={"records": "bursts"}), workers, on_highest)
        years = [batch.process(year).rows for year in batch.years()]
        faults = [_fault(scanned) for scanned in batch.news if scanned.entry.outcome != Outcome.READ]
        rejections = [fault for fault in faults if not isinstance(fault, NoWaves)]
        if any(rows["time"].size for rows in years):
            rows = reviewed(join(years), station.periods)
            if on_highest:
                on_highest(_closeup(_highest(rows), batch, settings))
            return rows, rejections
    if shown := rejections or faults:
        raise type(shown[0])("\n".join(map(str, shown[:10])))
    raise NoWaves(f"{', '.join(patterns) or 'no files'}: too few samples for a record")


def _highest(rows: Rows) -> dict[str, Any]:
    usable = (rows["qc"] != Flag.FAILED) & np.isfinite(rows["hm0"])
    rank = np.where(usable, rows["hm0"], -1) if usable.any() else np.nan_to_num(rows["coverage"])
    return {name: column[rank.argmax()] for name, column in rows.items()}


def _closeup(state: dict[str, Any], batch: Batch, settings: Settings) -> Closeup:
    """Cut the sea state's record again, from samples that are still spooled."""
    start, end = state["time"] - BAROMETER_REACH, state["end"] + BAROMETER_REACH
    pieces = (piece for scanned in batch.news for piece in scanned.pieces)
    near = sorted((p for p in pieces if p.span.start <= end and p.span.end >= start), key=lambda p: p.span.start)
    windows = [window for window in batch.windows if window.start == state["time"] and window.kind != Kind.READY]
    blocks = list(spool.load(near))
    cuts = [records for window in windows for records, _ in cut_windows([window], blocks, settings)]
    if not cuts:
        return Closeup(state, None, np.empty(0))
    # Of a burst and a clock record with one start, the fuller one made the sea state.
    records, measured = max(
        ((records, measure(records, settings, batch.grid)) for records in cuts),
        key=lambda pair: pair[1].rows["coverage"][0],
    )
    return Closeup(state, trace(records, settings), measured.waves["wave_height"])


def _fault(scanned: Scanned) -> UnreadableFile:
    entry = scanned.entry
    kind = NeedsSetting if scanned.needs_setting else NoWaves if entry.outcome == Outcome.NO_WAVES else UnreadableFile
    return kind(f"{entry.file}: {entry.reason}")
