"""Sea states straight from files, by the steps of a run but with no store."""

import math
import tempfile
from collections.abc import Sequence
from pathlib import Path

from swellbook.arrays import Rows
from swellbook.config import Period, Station
from swellbook.errors import ConfigError, NeedsSetting, NoWaves, UnreadableFile
from swellbook.rows import join
from swellbook.settings import Barometer, Settings
from swellbook.steps.batch import Batch
from swellbook.steps.discover import expand, list_sources
from swellbook.steps.review import reviewed
from swellbook.steps.scan import Scanned
from swellbook.steps.workers import Workers
from swellbook.store.ledger import Outcome, open_ledger


def analyze_files(patterns: Sequence[str], settings: Settings, workers: Workers) -> tuple[Rows, list[UnreadableFile]]:
    """The sea states, and a fault for each rejected file. With no sea state at all, the faults are raised."""
    barometers = settings.atmosphere.files if isinstance(settings.atmosphere, Barometer) else ()
    for pattern in (*patterns, *barometers):
        if not any(expand(pattern, ".")):
            raise ConfigError(f"{pattern}: no such file")
    station = Station("files", Path.cwd(), settings, (Period(-math.inf, math.inf, settings, tuple(patterns)),))
    sources = list_sources(station)
    with tempfile.TemporaryDirectory(prefix="swellbook-") as work, open_ledger(None) as ledger:
        batch = Batch(station, sources, ledger, workers, Path(work))
        batch.read(sorted(sources.values()))
        years = [batch.process(year).rows for year in batch.years()]
    faults = [_fault(scanned) for scanned in batch.news if scanned.entry.outcome != Outcome.READ]
    rejections = [fault for fault in faults if not isinstance(fault, NoWaves)]
    if any(rows["time"].size for rows in years):
        return reviewed(join(years), station.periods), rejections
    if shown := rejections or faults:
        raise type(shown[0])("\n".join(map(str, shown[:10])))
    raise NoWaves(f"{', '.join(patterns) or 'no files'}: too few samples for a record")


def _fault(scanned: Scanned) -> UnreadableFile:
    entry = scanned.entry
    kind = NeedsSetting if scanned.needs_setting else NoWaves if entry.outcome == Outcome.NO_WAVES else UnreadableFile
    return kind(f"{entry.file}: {entry.reason}")
