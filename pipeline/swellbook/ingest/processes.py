"""Worker processes that share nothing. In the standard library's pool, one that dies fails every task."""

import importlib
import logging
import multiprocessing
import os
import queue
import signal
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from swellbook.core import kernels
from swellbook.core.kernel_cache import ensure_kernel_cache
from swellbook.core.memory import collect_seldom

T = TypeVar("T")


class Processes:
    """Any thread may `run` a task, and waits for a process that is free. Each starts when it is first needed."""

    def __init__(self, count: int) -> None:
        self._all = [_Process(speaks=place == count - 1) for place in range(count)]
        self._free: queue.LifoQueue[_Process] = queue.LifoQueue()
        for process in self._all:
            self._free.put(process)

    def start(self) -> None:
        for process in self._all:
            process.start()

    def run(self, task: Callable[[], T]) -> T:
        process = self._free.get()
        try:
            return process.run(task)
        finally:
            self._free.put(process)

    def close(self) -> None:
        """At once, which the store bears as it does any sudden end."""
        for process in self._all:
            process.close()


class _Process:
    def __init__(self, *, speaks: bool) -> None:
        self._speaks, self._is_closed, self._changing = speaks, False, threading.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None

    def start(self) -> Connection:
        with self._changing:
            if self._is_closed:
                raise InterruptedError("the run has ended")
            if not (self._running and self._running[0].is_alive()):
                ensure_kernel_cache()
                # A forked child would inherit the station's lock, and Prefect's threads in mid-step.
                context = multiprocessing.get_context("spawn")
                ours, theirs = context.Pipe()
                with theirs:
                    process = context.Process(target=_serve, args=(theirs, self._speaks))
                    process.start()
                self._running = process, ours
            return self._running[1]

    def run(self, task: Callable[[], T]) -> T:
        pipe = self.start()
        try:
            pipe.send(task)
            result, fault = pipe.recv()
        except (EOFError, OSError):
            self._end()
            raise OSError("a worker process died; if memory ran out, use fewer `--workers`") from None
        if fault:
            raise fault
        return result

    def close(self) -> None:
        self._is_closed = True
        self._end()

    def _end(self) -> None:
        with self._changing:
            if self._running:
                self._running[0].kill()
                self._running[0].join()
            self._running = None


def _serve(pipe: Connection, speaks: bool) -> None:
    # Ctrl-C is for the parent.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with_parent()
    collect_seldom()
    kernels.expect_many_records()
    # One is enough to say that they are compiling.
    logging.getLogger(kernels.__name__).disabled = not speaks
    # Most tasks need these, and the first may be a while in coming.
    for module in ("swellbook.ingest.run", "numba"):
        importlib.import_module(module)
    try:
        while True:
            pipe.send(_outcome(pipe.recv()))
    except (EOFError, OSError):
        os._exit(1)


def _outcome(task: Callable[[], Any]) -> tuple[Any, Exception | None]:
    try:
        return task(), None
    except Exception as fault:
        return None, fault


def die_with_parent() -> None:
    """If multiprocessing started this process, end it when its parent ends, however that does."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
