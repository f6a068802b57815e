"""Work through the stations of a run, so that one that fails stops no other."""

from collections.abc import Callable, Iterable
from pathlib import Path

from swellbook.core.addresses import Blocks, no_blocks
from swellbook.core.errors import ConfigError, SwellbookError
from swellbook.core.station import Station
from swellbook.ingest.outside import Outside
from swellbook.ingest.run import Run, Step, directly
from swellbook.ingest.tally import Tally
from swellbook.ingest.workers import Workers

Work = Callable[[Station, Run], None]


def work_through(
    stations: Iterable[Station],
    store: Path,
    work: Work,
    workers: Workers,
    step: Step = directly,
    *,
    then: Work | None = None,
    blocks: Blocks = no_blocks,
) -> list[Tally]:
    """`then` follows each station's work, also if that has failed."""
    tallies, outside = [], Outside(blocks)
    for station in stations:
        tallies.append(tally := Tally(station.name))
        run = Run(store, workers, tally, step, outside)
        fault = _attempt(work, station, run)
        if then:
            then(station, run)
        if isinstance(fault, ConfigError):
            raise fault
    return tallies


def _attempt(work: Work, station: Station, run: Run) -> Exception | None:
    try:
        work(station, run)
    except (SwellbookError, OSError) as fault:
        run.tally.error = str(fault)
        return fault
    except Exception as fault:
        run.tally.error = f"a fault in swellbook itself ({type(fault).__name__}: {fault}); the store is unharmed"
        return fault
    return None
