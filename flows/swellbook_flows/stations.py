"""Work through the stations of a run with the workers that the flags ask for."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from swellbook.core.station import Station
from swellbook.ingest.run import Step, directly
from swellbook.ingest.stations import Work, work_through
from swellbook.ingest.tally import Tally
from swellbook.ingest.workers import Progress, Workers


@dataclass(frozen=True)
class Engine:
    """The flags that say how to run, which never change a result."""

    direct: bool = False
    workers: int | None = None
    scheduler: str | None = None


def for_each(
    stations: Iterable[Station],
    store: Path,
    work: Work,
    engine: Engine,
    progress: Progress | None,
    step: Step = directly,
) -> list[Tally]:
    with Workers(engine.workers, engine.scheduler, progress) as workers:
        return work_through(stations, store, work, workers, step)
