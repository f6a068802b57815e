"""A dask.distributed cluster, which may have no workers or go away."""

import logging
import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from swellbook.core.errors import ConfigError, SwellbookError

_CONNECT_SECONDS = 5
_LOOK_SECONDS = 1
_TELL_SECONDS = 5
_WAIT = "SWELLBOOK_WORKER_WAIT"


class ClusterFailed(SwellbookError):
    """Not an OSError, which a flow would try again."""


class Cluster:
    """Connects with the first work. Once it has failed, it keeps no other station waiting."""

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        self._address, self._warn = address, warn
        self._client: Any = None
        self._failure: SwellbookError | None = None
        self._connecting = threading.Lock()
        # Taken for good by the first station that waits.
        self._telling = threading.Lock()
        try:
            self._patience = float(os.environ.get(_WAIT) or 60)
        except ValueError:
            raise ConfigError(f"{_WAIT} must be a number of seconds") from None

    def close(self) -> None:
        if not self._client:
            return
        # A client that is still trying to reach a lost scheduler logs a traceback as it stops.
        logger = logging.getLogger("distributed.client")
        was_disabled, logger.disabled = logger.disabled, True
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)
        logger.disabled = was_disabled

    def compute(self, delayed: Sequence[Any], progress: Callable[[int], None]) -> list[Any]:
        from distributed import KilledWorker

        self._connect_once()
        try:
            futures = self._client.compute(delayed)
            self._await(futures, progress)
            return self._client.gather(futures)
        except KilledWorker:
            raise OSError("a task killed every worker that ran it; give the cluster's workers more memory") from None
        except ClusterFailed as fault:
            self._failure = fault
        except Exception as fault:
            if not isinstance(fault, CancelledError) and self._worker_count() is not None:
                raise
            self._failure = ClusterFailed(self._lost())
        raise self._failure

    def _connect_once(self) -> None:
        with self._connecting:
            if self._failure:
                raise self._failure
            try:
                self._client = self._client or _connect(self._address)
            except ConfigError as fault:
                self._failure = fault
                raise

    def _await(self, futures: Sequence[Any], progress: Callable[[int], None]) -> None:
        staffed = time.monotonic()
        while waiting := [future for future in futures if not future.done()]:
            progress(len(futures) - len(waiting))
            with suppress(TimeoutError):
                waiting[0].exception(timeout=_LOOK_SECONDS)
                continue
            if (count := self._worker_count()) is None:
                raise ClusterFailed(self._lost())
            if count:
                staffed = time.monotonic()
            idle, lack = time.monotonic() - staffed, f"the dask scheduler at {self._address} has no workers"
            if idle >= min(_TELL_SECONDS, self._patience) and self._telling.acquire(blocking=False):
                self._warn(f"{lack}; waiting up to {self._patience:g} s for one")
            if idle >= self._patience:
                raise ClusterFailed(f"{lack}; start some, set {_WAIT} to wait longer, or leave out `--scheduler`")
        progress(len(futures))

    def _worker_count(self) -> int | None:
        """None if the scheduler is gone, or has not answered for a minute."""
        if self._client.status != "running":
            return None
        try:
            return len(self._client.sync(self._client.scheduler.ncores, callback_timeout=60))
        except (OSError, AttributeError, CancelledError):
            return None

    def _lost(self) -> str:
        return f"the dask scheduler at {self._address} was lost; start it again, and the next run takes up the work"


def _connect(address: str) -> Any:
    from distributed import Client
    from distributed.comm import resolve_address

    try:
        # A client that is given a malformed address prints a traceback as it is collected.
        resolve_address(address)
        return Client(address, set_as_default=False, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise ConfigError(
            f"no dask scheduler answers at {address}; start it, or give `--scheduler` as tcp://HOST:PORT"
        ) from None
