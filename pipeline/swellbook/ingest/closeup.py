"""One sea state with the record that it was made from."""

import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.rows import source_names
from swellbook.core.samples import BAROMETER_REACH
from swellbook.core.settings import Settings
from swellbook.core.station import Station
from swellbook.ingest import spool
from swellbook.ingest.batch import Batch
from swellbook.ingest.discover import list_sources
from swellbook.ingest.process import cut_windows
from swellbook.ingest.spans import Kind
from swellbook.ingest.workers import Workers
from swellbook.seastate import Trace, measure, trace
from swellbook.store.ledger import open_ledger
from swellbook.store.recipe import Recipe


class Closeup(NamedTuple):
    """One sea state by variable name, with its record and the height of each wave where it came from samples."""

    state: dict[str, Any]
    trace: Trace | None
    heights: Floats


def closeup_in_batch(state: dict[str, Any], batch: Batch, settings: Settings) -> Closeup:
    """Cut the sea state's record again, from samples that are still spooled. It has none if they now give another."""
    start, end, names = state["time"] - BAROMETER_REACH, state["end"] + BAROMETER_REACH, source_names(state["source"])
    spooled = (each for scanned in batch.news if scanned.entry.name in names for each in scanned.spooled)
    near = sorted((p for p in spooled if p.span.start <= end and p.span.end >= start), key=lambda p: p.span.start)
    windows = [
        window for window in batch.windows if window.start <= state["time"] < window.stop and window.kind != Kind.READY
    ]
    blocks = list(spool.load(near))
    for records in (records for window in windows for records, _ in cut_windows([window], blocks, settings)):
        measured = measure(records, settings, batch.grid)
        if all(np.allclose(measured.rows[name], state[name], 1e-4, equal_nan=True) for name in ("hm0", "coverage")):
            return Closeup(state, trace(records, settings), measured.waves["wave_height"])
    return Closeup(state, None, np.empty(0))


def closeup_from_files(state: dict[str, Any], station: Station) -> Closeup:
    """Read those of its files again that are still there."""
    sources = list_sources(station)
    own = [sources[name] for name in source_names(state["source"]) if name in sources]
    with tempfile.TemporaryDirectory(prefix="swellbook-") as work, open_ledger(None) as ledger, Workers(1) as workers:
        batch = Batch(station, sources, ledger, workers, Path(work))
        batch.read(own)
        return closeup_in_batch(state, batch, Recipe.of(station).at(state["time"]))
