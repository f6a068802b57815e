"""Small JSON files that belong to no version, such as a station's alerts. Losing one costs only repeated work."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from swellbook.store.files import FORMAT_VERSION, check_format_version, make_folder, replacing
from swellbook.store.layout import Busy

# Seconds to wait for another run that has the same file.
_PATIENCE = 10


@contextmanager
def locked_state(path: Path) -> Iterator[None]:
    make_folder(path.parent)
    try:
        held = FileLock(path.with_name(f".{path.stem.lstrip('.')}.lock"), fallback_to_soft=False).acquire(_PATIENCE)
    except Timeout:
        raise Busy(f"another run is at work in {path.parent}") from None
    with held:
        yield


def load_state(path: Path) -> dict[str, Any]:
    """The file's keys, or none if it is missing or damaged."""
    try:
        state = dict(json.loads(path.read_bytes()))
        found = int(state.pop("format_version"))
    except (FileNotFoundError, ValueError, TypeError, KeyError):
        return {}
    check_format_version(found, path)
    return state


def save_state(path: Path, state: Mapping[str, Any]) -> None:
    with replacing(path) as staged:
        staged.write_text(json.dumps({"format_version": FORMAT_VERSION, **state}), encoding="ascii")
