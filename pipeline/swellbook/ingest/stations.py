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
    """`then` follows each station's work, however that ended."""
    tallies, outside = [], Outside(blocks)
    for station in stations:
        tallies.append(tally := Tally(station.name))
        run = Run(store, workers, tally, step, outside)
        try:
            work(station, run)
        except ConfigError as fault:
            tally.error = str(fault)
            raise
        except (SwellbookError, OSError) as fault:
            tally.error = str(fault)
        except Exception as fault:
            tally.error = f"a fault in swellbook itself ({type(fault).__name__}: {fault}); the store is unharmed"
        finally:
            if then:
                then(station, run)
    return tallies
