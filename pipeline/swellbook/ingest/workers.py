"""Run tasks through dask: in this process, in a pool of worker processes, or on a cluster."""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Self, TypeVar

import dask
import dask.local
import dask.multiprocessing
from dask.callbacks import Callback

from swellbook.ingest.allocator import reuse_freed_memory
from swellbook.ingest.cluster import Cluster

T = TypeVar("T")

# Called with what is being done, and how many of how many tasks have finished.
Progress = Callable[[str, int, int], None]


def _ignore_progress(label: str, done: int, total: int) -> None:
    pass


class Workers:
    """Processes, since HDF5 is not thread-safe. They start with the first work that repays their start-up."""

    def __init__(
        self,
        count: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        warn: Callable[[str], None] = warnings.warn,
    ) -> None:
        self._count = count or _usable_cores()
        self._cluster = Cluster(scheduler, warn) if scheduler else None
        self._progress = progress or _ignore_progress
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        if self._cluster:
            self._cluster.close()

    def run(self, tasks: Sequence[Callable[[], T]], label: str, *, large: bool) -> list[T]:
        if not tasks:
            return []
        self._progress(label, 0, len(tasks))
        delayed = [dask.delayed(_Opaque(task), name=label.split()[0].lower(), pure=False)() for task in tasks]
        if self._cluster:
            return self._cluster.compute(delayed, lambda done: self._progress(label, done, len(tasks)))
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


class _Opaque:
    """Keeps dask from searching a task's arguments, and two threads of a cluster's worker out of HDF5."""

    _one_at_a_time = threading.Lock()

    def __init__(self, task: Callable[[], Any]) -> None:
        self._task = task

    def __call__(self) -> Any:
        reuse_freed_memory()
        with self._one_at_a_time:
            return self._task()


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
