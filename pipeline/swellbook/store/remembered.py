"""Remember what was read from the last few small files, by their bytes.

A yearly file takes some 15 ms to read however little it holds, and `reprocess`, `verify` and a repair
each read the same years several times.
"""

import copy
import threading
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TypeVar

import xxhash

T = TypeVar("T")

_MOST_FILES = 32
_MOST_BYTES = 1_000_000


def remembered(read: Callable[[Path], T]) -> Callable[[Path], T]:
    """Decorate a function whose result depends only on the bytes of a file. Each caller gets a copy of its own."""
    results: dict[bytes, T] = {}
    lock = threading.Lock()

    @wraps(read)
    def read_or_recall(path: Path) -> T:
        if (digest := _digest_if_small(path)) is None:
            return read(path)
        with lock:
            if digest in results:
                return copy.deepcopy(results[digest])
        result = read(path)
        # A writer may have put another file in its place meanwhile.
        if _digest_if_small(path) == digest:
            with lock:
                results[digest] = copy.deepcopy(result)
                if len(results) > _MOST_FILES:
                    del results[next(iter(results))]
        return result

    return read_or_recall


def is_small(path: Path) -> bool:
    return path.stat().st_size <= _MOST_BYTES


def _digest_if_small(path: Path) -> bytes | None:
    try:
        return xxhash.xxh3_128_digest(path.read_bytes()) if is_small(path) else None
    except OSError:
        return None
