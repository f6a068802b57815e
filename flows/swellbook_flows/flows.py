"""The Prefect flows. They only name and watch the library's steps, which `--direct` calls without them."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.states import State

from swellbook.config import load_config
from swellbook.errors import SwellbookError
from swellbook.station import Station
from swellbook.steps.ingest import Tally, ingest
from swellbook.steps.workers import Progress, Workers
from swellbook_flows.stations import for_each

T = TypeVar("T")


class StationsFailed(SwellbookError):
    """Ends a flow run as failed, once every station has had its turn."""


@dataclass
class Watcher:
    """Lets the command line follow a flow run, which takes and stores only plain parameters."""

    progress: Progress | None = None
    tallies: list[Tally] = field(default_factory=list)


watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def _as_task(name: str, work: Callable[[], T], **options: Any) -> T:
    # The step is closed over and its result kept aside, so Prefect never walks, hashes or stores arrays.
    results: list[T] = []

    @task(name=name, cache_policy=NO_CACHE, persist_result=False, **options)
    def step() -> None:
        results.append(work())

    step()
    return results[-1]


def _is_io_error(_task: Any, _run: Any, state: State[Any]) -> bool:
    return isinstance(state.result(raise_on_failure=False), OSError)


@flow(name="swellbook-ingest", persist_result=False)
def ingest_flow(
    config: str,
    stations: list[str] | None = None,
    store: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Process whatever is new or changed at the stations of a configuration file."""
    loaded, watching = load_config(config, store), watcher.get() or Watcher()
    with Workers(workers, scheduler, watching.progress) as pool:

        def work(station: Station, tally: Tally) -> None:
            _as_task(
                "station",
                lambda: ingest(station, loaded.store, pool, tally, _as_task),
                # Prefect formats this name, so braces in the user's must be doubled.
                task_run_name=station.name.replace("{", "{{").replace("}", "}}"),
                retries=2,
                retry_delay_seconds=[1, 5],
                retry_condition_fn=_is_io_error,
            )

        watching.tallies = for_each(loaded.select(stations), work)
    if errors := [f"{tally.station}: {tally.error}" for tally in watching.tallies if tally.error]:
        raise StationsFailed("\n".join(errors))
