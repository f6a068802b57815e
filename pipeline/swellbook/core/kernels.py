"""Loops that run as plain Python while the work is small, and compiled by numba once it is not.

Both ways must give the same bits, or a result would depend on its batch. So a kernel takes float64, uses `square`
for `**` and `math` for exp, log and angles, and asks for no `fastmath`.
"""

import logging
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from swellbook.core.kernel_cache import ensure_kernel_cache

P = ParamSpec("P")
T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

log = logging.getLogger(__name__)

# Seconds of plain Python that repay importing numba to load what it has compiled before, and compiling the rest.
_WORTH_LOADING, _WORTH_COMPILING = 0.5, 3.0


class _Effort:
    """Of this process."""

    spent = 0.0
    more_is_coming = False
    has_told = False


class _NotWorthCompiling(Exception):
    pass


_parts: list[tuple[Callable[..., Any], dict[str, str]]] = []
_lock = threading.Lock()
_calling = threading.local()


class Kernel(Generic[P, T]):
    def __init__(self, function: Callable[P, T], microseconds: float) -> None:
        self.plain, self._seconds_a_value = function, microseconds / 1e6
        self._dispatcher: Any = None

    def __call__(self, *arguments: P.args, **named: P.kwargs) -> T:
        values = max((each.size for each in arguments if isinstance(each, np.ndarray)), default=1)
        effort = _Effort.spent + values * self._seconds_a_value
        if effort > _WORTH_LOADING or _Effort.more_is_coming:
            _calling.effort = effort
            try:
                return self._compiled()(*arguments, **named)
            except _NotWorthCompiling:
                pass
            finally:
                _calling.effort = None
        started = time.thread_time()
        with np.errstate(all="ignore"):
            result = self.plain(*arguments, **named)
        _Effort.spent += time.thread_time() - started
        return result

    def _compiled(self) -> Callable[P, T]:
        with _lock:
            numba = _numba()
            while _parts:
                function, options = _parts.pop()
                numba.extending.register_jitable(**options)(function)
            self._dispatcher = self._dispatcher or numba.njit(cache=True, nogil=True)(self.plain)
        return self._dispatcher


def kernel(microseconds: float = 1) -> Callable[[Callable[P, T]], Kernel[P, T]]:
    """For a loop that Python calls. Give its rough cost as plain Python, for each value of its largest array."""
    return lambda function: Kernel(function, microseconds)


def kernel_part(function: F) -> F:
    """For a function that kernels call. numba notices a change to it only if it is in their file."""
    _parts.append((function, {"inline": "never"}))
    return function


def inlined_kernel_part(function: F) -> F:
    _parts.append((function, {"inline": "always"}))
    return function


@kernel_part
def square(value: float) -> float:
    return value * value


def expect_many_records() -> None:
    """Spares the plain Python that would show compiled kernels to be worth loading."""
    _Effort.more_is_coming = True


@cache
def _numba() -> Any:
    ensure_kernel_cache()
    import numba
    import numba.extending
    from numba.core import event

    class Gate(event.Listener):
        def on_start(self, _: Any) -> None:
            _before_compiling()

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Gate())
    return numba


def _before_compiling() -> None:
    """numba has found nothing in its cache."""
    if (effort := getattr(_calling, "effort", None)) is None:
        return
    if effort < _WORTH_COMPILING:
        raise _NotWorthCompiling
    if not _Effort.has_told:
        _Effort.has_told = True
        log.warning("swellbook: compiling its calculations for this much data, which takes up to 20 s and is done once")
