"""Where each station's store is brought up to date: in this process, or whole on a worker."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# Seconds that a worker process needs to start, in which this one gets through about so many stations.
_START_SECONDS, _CROWD = 2.0, 16
_LOOK_SECONDS = 0.1


def is_crowd(stations: int) -> bool:
    return stations >= _CROWD


class Turns:
    """This process takes one station at a time, which bounds its memory. The others wait, unless workers are faster."""

    def __init__(self, stations: int = 1) -> None:
        self._is_crowded = is_crowd(stations)
        self._lock, self._since, self._is_over = threading.Lock(), time.monotonic(), False

    @contextmanager
    def here(self, *, patient: bool) -> Iterator[bool]:
        """Gives False if the station had better go to a worker: there are many, or the one that is here is slow."""
        if not self._take(patient):
            yield False
            return
        try:
            yield True
        finally:
            self._since = time.monotonic()
            self._lock.release()

    def _take(self, patient: bool) -> bool:
        while patient or not self._is_crowded:
            if self._is_over:
                raise InterruptedError("the run has ended")
            if self._lock.acquire(timeout=_LOOK_SECONDS):
                self._since = time.monotonic()
                return True
            if not patient and time.monotonic() - self._since > _START_SECONDS:
                break
        return False

    def end(self) -> None:
        """Wait for the station that is here, since Python must not exit while a thread is in HDF5."""
        self._is_over = True
        self._lock.acquire()
