"""Compute dask graphs: in the calling process if the work is small, on local processes if not, or on a cluster."""

import threading
import uuid
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import ExitStack, closing
from functools import partial
from typing import Any, Self, TypeVar

import dask
import dask.local
from dask.delayed import Delayed
from dask.system import CPU_COUNT
from dask.task_spec import Task

from swellbook.ingest.cluster import Cluster
from swellbook.ingest.executor import LocalExecutor, pack, unpack

T = TypeVar("T")

# Called with what is being done, and how many of how many chunks are finished.
Progress = Callable[[str, int, int], None]

# Local processes take about this many seconds to start. They are started for a graph that has waited so long.
_START_SECONDS = 2.0


def task(name: str, function: Callable[..., Any], *inputs: Any) -> Delayed:
    """A dask task under a name that the dashboard shows. Bind constants with `partial`, or dask would search them."""
    return dask.delayed(function, name=name)(*inputs, dask_key_name=f"{name}-{uuid.uuid4().hex}")


class Workers:
    """Where the graphs of a run are computed. Several threads may use it at once."""

    def __init__(
        self,
        count: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        warn: Callable[[str], None] = warnings.warn,
    ) -> None:
        self.count = count or CPU_COUNT
        self.progress: Progress = progress or (lambda label, done, total: None)
        self._open = ExitStack()
        self._cluster = self._open.enter_context(closing(Cluster(scheduler, warn))) if scheduler else None
        self._executor: LocalExecutor | None = None
        self._is_closed = False
        self._computing_here, self._changing = threading.Lock(), threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._changing:
            self._is_closed = True
            self._open.close()

    @property
    def are_parallel(self) -> bool:
        return self.count > 1 or self._cluster is not None

    def start(self) -> None:
        """Start the local processes, ahead of work that is sure to repay them. All later graphs then run on them."""
        if self.count > 1 and not self._cluster:
            self._executor_after(None)

    def _executor_after(self, broken: LocalExecutor | None) -> LocalExecutor:
        with self._changing:
            if self._is_closed:
                raise InterruptedError("the run has ended")
            if self._executor is None or self._executor is broken:
                self._executor = self._open.enter_context(LocalExecutor(self.count))
            return self._executor

    def call(self, name: str, work: Callable[[], T]) -> T:
        """Compute a graph of one task."""
        return self.compute([task(name, work)])[0]

    def compute(
        self, chunks: Sequence[Delayed], label: str = "", then: Callable[[Any], Any] = lambda result: result
    ) -> list[Any]:
        """The result of each chunk's graph, passed through `then` in order while later chunks are still at work."""
        results: list[Any] = []

        def tell(done: int) -> None:
            if self._is_closed:
                raise InterruptedError("the run has ended")
            if len(chunks) > 1:
                self.progress(label, done, len(chunks))

        def take(result: Any) -> None:
            results.append(then(result))
            tell(len(results))

        tell(0)
        if self._cluster and chunks:
            return list(map(then, self._cluster.compute(chunks, tell)))
        if not self._executor and self._computing_here.acquire(timeout=_START_SECONDS if self.count > 1 else -1):
            try:
                for chunk in chunks:
                    # `compute` would first hash and optimise the graph, which takes longer than a small task.
                    take(dask.local.get_sync(dict(chunk.dask), chunk.key))
            finally:
                self._computing_here.release()
            return results
        executor = self._executor_after(None)
        try:
            _compute_on(executor, chunks, take)
        except BrokenExecutor:
            self._executor_after(executor)
            self._compute_alone(chunks[len(results) :], take)
        return results

    def _compute_alone(self, chunks: Sequence[Delayed], take: Callable[[Any], None]) -> None:
        """A worker that dies breaks the whole pool, and every station's graph with it. Each then has another try in
        a pool of its own, so that only the station whose work kills workers is stopped."""
        try:
            with self._computing_here, LocalExecutor(1) as alone:
                _compute_on(alone, chunks, take)
        except BrokenExecutor:
            raise OSError("a worker process died twice on its work; if memory ran out, use fewer `--workers`") from None


def _compute_on(executor: LocalExecutor, chunks: Sequence[Delayed], take: Callable[[Any], None]) -> None:
    # dask's local scheduler brings every task's result back to this process. The tasks of a chunk are therefore fused
    # into one, so that its arrays stay in the worker. dask starts with the key that sorts last.
    keys = [(chunk.key.rpartition("-")[0], len(chunks) - place) for place, chunk in enumerate(chunks)]
    graph = {key: Task.fuse(*chunk.dask.values(), key=key) for key, chunk in zip(keys, chunks, strict=True)}
    waiting, finished, futures = keys[::-1], {}, list[Future[Any]]()

    def submit(*arguments: Any) -> Future[Any]:
        futures.append(executor.submit(*arguments))
        return futures[-1]

    def after_task(key: Any, result: Any, *_: object) -> None:
        finished[key] = result
        while waiting and waiting[-1] in finished:
            take(finished.pop(waiting.pop()))

    options = {"dumps": partial(pack, executor.folder), "loads": unpack, "chunksize": 1}
    try:
        # One task more than there are workers is handed out, so that none of them waits for this process.
        dask.local.get_async(
            submit, executor.count + 1, graph, keys, callbacks=[(None, None, None, after_task, None)], **options
        )
    except Exception:
        # The caller is about to clear the folder that the other tasks write to.
        wait(futures)
        raise
