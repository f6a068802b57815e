"""Work through the stations of a run, so that one that is slow or fails holds up no other."""

import queue
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from contextvars import copy_context
from pathlib import Path

from swellbook.core.addresses import Blocks, no_blocks
from swellbook.core.errors import ConfigError, as_told
from swellbook.core.station import Station
from swellbook.ingest.outside import Outside
from swellbook.ingest.run import Run, Step, directly
from swellbook.ingest.tally import Tally
from swellbook.ingest.turns import Turns, is_crowd
from swellbook.ingest.workers import Workers

Work = Callable[[Station, Run], None]
_Job = tuple[Station, Run]
_Ended = tuple[Station, Run, BaseException | None]

# Stations under way beside those that the workers have: they are fetching, or waiting for their turn.
_SPARE_THREADS = 32


def work_through(
    stations: Iterable[Station],
    store: Path,
    work: Work,
    workers: Workers,
    step: Step = directly,
    *,
    then: Work | None = None,
    blocks: Blocks = no_blocks,
    side_by_side: bool = False,
) -> list[Tally]:
    """`then` follows each station's work in the calling thread, also if that has failed.

    Work that goes `side_by_side` must take its turn, as `ingest` does.
    """
    stations = list(stations)
    outside, turns = Outside(blocks), Turns(len(stations))
    jobs = [(station, Run(store, workers, Tally(station.name), step, outside, turns)) for station in stations]
    wrong_calls = []
    with closing((_in_threads if side_by_side and len(jobs) > 1 else _one_by_one)(work, jobs)) as endings:
        for station, run, fault in endings:
            if isinstance(fault, Exception):
                run.tally.error = str(as_told(fault))
            elif fault:
                raise fault
            if then:
                then(station, run)
            if isinstance(fault, ConfigError):
                wrong_calls.append(fault)
    if wrong_calls:
        raise wrong_calls[0]
    return [run.tally for _, run in jobs]


def start_if_crowded(workers: Workers, stations: int) -> None:
    """A crowd is sure to need them all."""
    if is_crowd(stations):
        workers.start()


def _one_by_one(work: Work, jobs: Sequence[_Job]) -> Generator[_Ended, None, None]:
    return (_attempt(work, *job) for job in jobs)


def _in_threads(work: Work, jobs: Sequence[_Job]) -> Generator[_Ended, None, None]:
    """In the order in which they end. The threads are daemons, so that one that hangs does not outlast Ctrl-C."""
    waiting, ended = deque(jobs), queue.SimpleQueue[_Ended]()
    workers, turns = jobs[0][1].workers, jobs[0][1].turns

    def take_jobs() -> None:
        with suppress(IndexError):
            while True:
                ended.put(_attempt(work, *waiting.popleft()))

    try:
        start_if_crowded(workers, len(jobs))
        for _ in range(min(len(jobs), workers.count + _SPARE_THREADS)):
            threading.Thread(target=copy_context().run, args=[take_jobs], daemon=True).start()
        for done in range(len(jobs)):
            workers.progress("Stations", done, len(jobs))
            yield ended.get()
    except BaseException:
        waiting.clear()
        workers.close()
        turns.end()
        raise


def _attempt(work: Work, station: Station, run: Run) -> _Ended:
    try:
        work(station, run)
    except BaseException as fault:
        return station, run, fault
    return station, run, None
