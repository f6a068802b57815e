"""Start a run, through Prefect or without it."""

from contextlib import suppress
from dataclasses import dataclass

from swellbook.config import Config
from swellbook.steps.ingest import Tally, ingest
from swellbook.steps.workers import Progress, Workers
from swellbook_flows.prefect_server import connected
from swellbook_flows.stations import for_each


@dataclass(frozen=True)
class Engine:
    """The flags that say how to run, which never change a result."""

    direct: bool = False
    workers: int | None = None
    scheduler: str | None = None


def run(config: Config, names: list[str] | None, engine: Engine, progress: Progress) -> list[Tally]:
    stations = config.select(names)
    if engine.direct:
        with Workers(engine.workers, engine.scheduler, progress) as workers:
            return for_each(stations, lambda station, tally: ingest(station, config.store, workers, tally))
    progress("Starting Prefect", 0, 1)
    with connected(temporary=True):
        from swellbook_flows import flows

        progress("Starting Prefect", 1, 1)
        flows.watcher.set(watching := flows.Watcher(progress))
        with suppress(flows.StationsFailed):
            flows.ingest_flow(str(config.path.absolute()), names, str(config.store), engine.workers, engine.scheduler)
    return watching.tallies
