"""Run tasks through dask: in this process, in a pool of worker processes, or on a cluster."""

import threading
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self, TypeVar

import dask
import dask.local
import dask.threaded

from swellbook.core.memory import reuse_freed_memory
from swellbook.ingest.cluster import Cluster
from swellbook.ingest.processes import Processes

T = TypeVar("T")

# Called with what is being done, and how many of how many tasks have finished.
Progress = Callable[[str, int, int], None]


def _ignore_progress(label: str, done: int, total: int) -> None:
    pass


class Workers:
    """Processes, since HDF5 is not thread-safe. They start with the first work that repays their start-up.

    Several threads may use them at once.
    """

    def __init__(
        self,
        count: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        warn: Callable[[str], None] = warnings.warn,
    ) -> None:
        self.count = count or _usable_cores()
        self.progress = progress or _ignore_progress
        self._cluster = Cluster(scheduler, warn) if scheduler else None
        self._processes = Processes(self.count)
        self._have_started = self._is_closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            self._processes.close()
            if self._cluster:
                self._cluster.close()

    @property
    def are_elsewhere(self) -> bool:
        """Whether there are any beside this process."""
        return self.count > 1 or self._cluster is not None

    def start(self) -> None:
        """Ahead of work that is sure to need them."""
        if self.count > 1 and not self._cluster:
            self._have_started = True
            self._processes.start()

    def run(self, tasks: Sequence[Callable[[], T]], label: str, *, large: bool) -> list[T]:
        results: list[T] = []
        self.feed(tasks, results.append, label, large=large)
        return results

    def feed(self, tasks: Sequence[Callable[[], T]], take: Callable[[T], None], label: str, *, large: bool) -> None:
        """Hand the results to `take` in their order, in the calling thread, while later tasks are still at work."""

        def tell(done: int) -> None:
            if self._is_closed:
                raise InterruptedError("the run has ended")
            self.progress(label, done, len(tasks))

        if not tasks:
            return
        tell(0)
        name, opaque = label.split()[0].lower(), list(map(_Opaque, tasks))
        if self._cluster:
            for result in self._cluster.compute(_delayed(opaque, name), tell):
                take(result)
        elif self.count > 1 and len(tasks) > 1 and (large or self._have_started):
            self._have_started = True
            self._on_processes(_delayed([_Sent(self._processes, task) for task in opaque], name), take, tell)
        else:
            # Given by name, a scheduler makes dask import all of distributed.
            _compute(_delayed(opaque, name), take, tell, scheduler=dask.local.get_sync)

    def _on_processes(self, delayed: list[Any], take: Callable[[Any], None], tell: Callable[[int], None]) -> None:
        # One task more than there are processes, so that none of them waits for this one.
        threads = ThreadPoolExecutor(self.count + 1)
        try:
            _compute(delayed, take, tell, scheduler=dask.threaded.get, pool=threads)
        except Exception:
            # The caller is about to clear the folder that the other tasks write to.
            threads.shutdown()
            raise
        finally:
            threads.shutdown(wait=False)

    def run_elsewhere(self, task: Callable[[], T]) -> T:
        if self._cluster:
            return self._cluster.compute(_delayed([_Opaque(task)], "station"), lambda _: None)[0]
        return self._processes.run(_Opaque(task))


def _delayed(tasks: Sequence[Callable[[], Any]], name: str) -> list[Any]:
    """Numbered downwards, since dask starts with the key that sorts last."""
    token, count = uuid.uuid4().hex, len(tasks)
    return [
        dask.delayed(task, name=name)(dask_key_name=f"{name}-{token}-{count - place:07d}")
        for place, task in enumerate(tasks)
    ]


def _compute(delayed: list[Any], take: Callable[[Any], None], tell: Callable[[int], None], **options: Any) -> None:
    waiting, finished = deque(each.key for each in delayed), {}

    def after_task(key: str, result: Any, *_: object) -> None:
        finished[key] = result
        while waiting and waiting[0] in finished:
            take(finished.pop(waiting.popleft()))
        tell(len(delayed) - len(waiting))

    # Given here, since the callbacks that dask keeps for itself are shared between threads.
    dask.compute(*delayed, callbacks=[(None, None, None, after_task, None)], **options)


class _Sent:
    """A task for one of dask's threads, which waits while a process does it."""

    def __init__(self, processes: Processes, task: Callable[[], Any]) -> None:
        self._processes, self._task = processes, task

    def __call__(self) -> Any:
        return self._processes.run(self._task)


class _Opaque:
    """Keeps dask from searching a task's arguments, and two threads of a cluster's worker out of HDF5."""

    _one_at_a_time = threading.RLock()

    def __init__(self, task: Callable[[], Any]) -> None:
        self._task = task

    def __call__(self) -> Any:
        reuse_freed_memory()
        with self._one_at_a_time:
            return self._task()


def _usable_cores() -> int:
    from dask.system import CPU_COUNT

    return CPU_COUNT
