"""Spend less time on managing memory."""

import ctypes
import gc
import platform
from functools import cache

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


@cache
def reuse_freed_memory() -> None:
    """glibc hands each array of a few megabytes back to the system, and faulting it in again costs a sixth of a run."""
    if platform.system() == "Linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        mallopt(_M_TRIM_THRESHOLD, 256 << 20)


def collect_seldom() -> None:
    """For a process of our own. Imports and lists of files make many objects and no garbage, all searched in vain."""
    gc.set_threshold(100_000)
