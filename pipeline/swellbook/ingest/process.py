"""The task that a worker runs: load spans from the spool, cut records, analyse them and stage their summaries."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from swellbook.archive.neighbour_flags import expect_good
from swellbook.core.arrays import Rows
from swellbook.core.grid import Grid
from swellbook.core.rows import blank_rows, join
from swellbook.core.samples import SURFACE_CHANNELS, Block, Records
from swellbook.core.settings import Settings
from swellbook.ingest import spool
from swellbook.ingest.cut import Air, Record, cut
from swellbook.ingest.gather import ready_rows
from swellbook.ingest.plan import Window
from swellbook.ingest.spans import Kind
from swellbook.seastate import Measured, measure
from swellbook.store.ledger import Span
from swellbook.store.summary import stage_summaries

# Samples analysed together: enough to hide the cost of each call, few enough to stay in the processor's cache.
_BATCH_SAMPLES = 150_000


@dataclass(frozen=True)
class Task:
    """Neighbouring records under one set of settings, and the spans that feed them."""

    windows: Sequence[Window]
    spooled: Sequence[spool.SpooledSpan]
    settings: Settings
    grid: Grid
    # The place of each file in `prefer`.
    preferences: Mapping[str, int]
    # The times at which the rule must see what an edited file gives, even if another file gives the same.
    edited: Mapping[str, Sequence[float]]
    # Where to stage summaries, if they are wanted, and their global attributes.
    staging: Path | None
    attributes: Mapping[str, Any]


class Processed(NamedTuple):
    rows: Rows
    # For each row, its staged summary or None.
    summaries: list[str | None]


def process(task: Task) -> Processed:
    blocks = list(spool.load(task.spooled))
    batches = list(measure_windows(task.windows, blocks, task.settings, task.grid, task.preferences, task.edited))
    if not batches:
        return Processed(blank_rows(0, task.grid.freq.size), [])
    rows = join([measured.rows for measured in batches])
    expect_good(rows)
    if task.staging is None:
        return Processed(rows, [None] * rows["time"].size)
    waves = [
        {name: values[start:stop] for name, values in measured.waves.items()}
        for measured in batches
        for start, stop in itertools.pairwise(measured.wave_offsets)
    ]
    return Processed(rows, [*stage_summaries(rows, waves, task.staging, task.grid, task.attributes)])


def measure_windows(
    windows: Sequence[Window],
    blocks: Sequence[tuple[Span, Block]],
    settings: Settings,
    grid: Grid,
    preferences: Mapping[str, int] | None = None,
    edited: Mapping[str, Sequence[float]] | None = None,
) -> Iterator[Measured]:
    """Sea states with their `source`, in batches of like records and so not in the order of time."""
    if windows[0].kind == Kind.READY:
        for rows in ready_rows(windows, blocks, settings, grid, preferences or {}, edited or {}):
            yield Measured(rows, {}, np.zeros(rows["time"].size + 1, int))
        return
    for records, sources in cut_windows(windows, blocks, settings, preferences):
        measured = measure(records, settings, grid)
        measured.rows["source"] = np.array([";".join(sorted(set(names))) for names in sources], "S")
        measured.rows.update(_extents(records))
        yield measured


def _extents(records: Records) -> Rows:
    known = ~np.isnan(next(records.channels[name] for name in SURFACE_CHANNELS if name in records.channels))
    first, stop = known.argmax(axis=-1), known.shape[-1] - known[:, ::-1].argmax(axis=-1)
    return {"samples_start": (first / records.rate).astype("f4"), "samples_end": (stop / records.rate).astype("f4")}


def cut_windows(
    windows: Sequence[Window],
    blocks: Sequence[tuple[Span, Block]],
    settings: Settings,
    preferences: Mapping[str, int] | None = None,
) -> Iterator[tuple[Records, list[list[str]]]]:
    air = Air([(span.name, block) for span, block in blocks if span.kind == Kind.AIR])
    samples = [(span, block) for span, block in blocks if span.kind in (Kind.CLOCK, Kind.BURSTS)]
    starts, ends = np.array([(span.start, span.end) for span, _ in samples]).reshape(-1, 2).T
    alike = defaultdict(list)
    for window in windows:
        near = (samples[index] for index in np.flatnonzero((starts < window.stop) & (ends >= window.first)))
        named = [(span.name, block) for span, block in near]
        for record in cut(window, named, settings.record_length, preferences or {}):
            key = (record.rate, _size(record), frozenset(record.channels), record.instrument)
            alike[key].append(record)
            if len(alike[key]) * _size(record) >= _BATCH_SAMPLES:
                yield _stacked(alike.pop(key), air)
    for batch in alike.values():
        yield _stacked(batch, air)


def _size(record: Record) -> int:
    return next(iter(record.channels.values())).size


def _stacked(batch: Sequence[Record], air: Air) -> tuple[Records, list[list[str]]]:
    first = batch[0]
    half = _size(first) / first.rate / 2
    readings = [air.at(record.start + half) if "pressure" in first.channels else (np.nan, []) for record in batch]
    records = Records(
        start=np.array([record.start for record in batch]),
        rate=first.rate,
        channels={name: np.stack([record.channels[name] for record in batch]) for name in first.channels},
        instrument=first.instrument,
        air_pressure=np.array([pressure for pressure, _ in readings]),
    )
    return records, [record.sources + names for record, (_, names) in zip(batch, readings, strict=True)]
