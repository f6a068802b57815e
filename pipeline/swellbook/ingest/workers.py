"""Run tasks through dask: in this process, in a pool of worker processes, or on a cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Self, TypeVar

import dask
import dask.local
import dask.multiprocessing
from dask.callbacks import Callback

from swellbook.core.errors import ConfigError
from swellbook.ingest.allocator import reuse_freed_memory

T = TypeVar("T")
_CONNECT_SECONDS = 5

# Called with what is being done, and how many of how many tasks have finished.
Progress = Callable[[str, int, int], None]


def _ignore_progress(label: str, done: int, total: int) -> None:
    pass


class Workers:
    """Processes, since HDF5 is not thread-safe. They start with the first work that repays their start-up."""

    def __init__(
        self, count: int | None = None, scheduler: str | None = None, progress: Progress | None = None
    ) -> None:
        self._count = count or _usable_cores()
        self._scheduler = scheduler
        self._progress = progress or _ignore_progress
        self._pool: ProcessPoolExecutor | None = None
        self._client: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        if self._client:
            self._client.close()

    def run(self, tasks: Sequence[Callable[[], T]], label: str, *, large: bool) -> list[T]:
        if not tasks:
            return []
        self._progress(label, 0, len(tasks))
        delayed = [dask.delayed(_Opaque(task), name=label.split()[0].lower(), pure=False)() for task in tasks]
        if self._scheduler:
            return self._on_cluster(self._scheduler, delayed, label)
        # Given by name, a scheduler makes dask import all of distributed.
        options: dict[str, Any] = {"scheduler": dask.local.get_sync}
        if self._count > 1 and len(tasks) > 1 and (large or self._pool):
            options = {"scheduler": dask.multiprocessing.get, "pool": self._started_pool(), "chunksize": 1}
        done = iter(range(1, len(tasks) + 1))
        try:
            with Callback(posttask=lambda *_: self._progress(label, next(done, len(tasks)), len(tasks))):
                return list(dask.compute(*delayed, **options))
        except BrokenProcessPool:
            self._pool = None
            raise OSError("a worker process died; if memory ran out, use fewer `--workers`") from None

    def _started_pool(self) -> ProcessPoolExecutor:
        if self._pool is None:
            # A forked child would inherit the station's lock, and Prefect's threads in mid-step.
            self._pool = ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _follow_parent)
        return self._pool

    def _on_cluster(self, address: str, delayed: Sequence[Any], label: str) -> list[Any]:
        self._client = self._client or _connect(address)
        from distributed import KilledWorker, as_completed

        futures = self._client.compute(delayed)
        results = {}
        try:
            for future in as_completed(futures, loop=self._client.loop):
                results[future.key] = future.result()
                self._progress(label, len(results), len(futures))
        except KilledWorker:
            raise OSError("a task killed every worker that ran it; give the cluster's workers more memory") from None
        return [results[future.key] for future in futures]


class _Opaque:
    """Keeps dask from searching a task's arguments, and two threads of a cluster's worker out of HDF5."""

    _one_at_a_time = threading.Lock()

    def __init__(self, task: Callable[[], Any]) -> None:
        self._task = task

    def __call__(self) -> Any:
        reuse_freed_memory()
        with self._one_at_a_time:
            return self._task()


def _connect(address: str) -> Any:
    from distributed import Client
    from distributed.comm import resolve_address

    try:
        # A client that is given a malformed address prints a traceback as it is collected.
        resolve_address(address)
        return Client(address, set_as_default=False, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError, TypeError, RuntimeError):
        # Not an OSError, which a flow would try again, and for each station.
        raise ConfigError(
            f"no dask scheduler answers at {address}; start it, or give `--scheduler` as tcp://HOST:PORT"
        ) from None


def _usable_cores() -> int:
    from dask.system import CPU_COUNT

    return CPU_COUNT


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with_parent()


def die_with_parent() -> None:
    """If multiprocessing started this process, end it when its parent ends, however that does."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
