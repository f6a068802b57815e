"""Publishing a file so that neither a reader nor a crash can meet half of it."""

import os
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from swellbook.core.errors import StoreError

FORMAT_VERSION = 2
NO_FILE = "-"


def check_format_version(found: int, path: Path) -> None:
    if found > FORMAT_VERSION:
        raise StoreError(
            f"{path} has format version {found}, newer than the {FORMAT_VERSION} that this program knows; "
            "upgrade swellbook"
        )


def stamp_of(path: Path | str) -> str:
    """Changes with the content. The change time catches a copy that keeps size and modification time."""
    try:
        status = os.stat(path)
    except OSError:
        return NO_FILE
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}" if stat.S_ISREG(status.st_mode) else NO_FILE


def sync(path: Path | str) -> None:
    """Flush a file, or a folder's list of names, to the disk."""
    if os.name == "nt" and os.path.isdir(path):
        return
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync(folder.parent)


def move_into_place(moves: Iterable[tuple[Path | str, Path | str]]) -> None:
    """Rename finished and synced files to their published names."""
    folders = set()
    for staged, target in moves:
        if (folder := os.path.dirname(target)) not in folders:
            make_folder(Path(folder))
            folders.add(folder)
        os.replace(staged, target)
    for folder in folders:
        sync(folder)


def set_aside(path: Path, folder: Path) -> Path:
    """A damaged file or folder may still be all that there is, so it is kept."""
    kept = folder / "damaged" / f"{path.name}.{time.time_ns()}"
    move_into_place([(path, kept)])
    return kept


@contextmanager
def replacing(target: Path, staging: Path | None = None) -> Iterator[Path]:
    """Give a path to write, in `staging` or beside the target, and publish it if the block ends well."""
    folder = staging or target.parent
    make_folder(folder)
    staged = folder / f".{target.name}.{os.getpid()}.part"
    try:
        yield staged
        sync(staged)
        move_into_place([(staged, target)])
    finally:
        staged.unlink(missing_ok=True)
