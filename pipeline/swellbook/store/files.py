"""Publishing a file so that neither a reader nor a crash can meet half of it."""

import os
import shutil
import stat
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from swellbook.core.errors import StoreError

FORMAT_VERSION = 3
NO_FILE = "-"


def check_format_version(found: int, path: Path) -> None:
    if found > FORMAT_VERSION:
        raise StoreError(
            f"{path} has format version {found}, newer than the {FORMAT_VERSION} that this program knows; "
            "upgrade swellbook"
        )


def stamp_of(path: Path | str) -> str:
    """A text that changes whenever a file does. The change time catches a copy that keeps the other two."""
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


def link_or_copy(original: Path | str, new: Path | str) -> None:
    """Give a published file a second name. They can share their bytes, since neither is ever written to."""
    try:
        os.link(original, new)
    except OSError:
        shutil.copyfile(original, new)
        sync(new)


def damaged_folder(folder: Path) -> Path:
    return folder / "damaged"


def set_aside(path: Path, folder: Path, *, leave_in_place: bool = False) -> Path:
    """Keep a damaged file or folder under `folder`, since it may still be the only copy of something."""
    kept = damaged_folder(folder) / f"{path.name}.{time.time_ns()}"
    if leave_in_place:
        make_folder(kept.parent)
        link_or_copy(path, kept)
        sync(kept.parent)
    else:
        move_into_place([(path, kept)])
    return kept


def staged_name(staging: Path) -> str:
    """A new name in a scratch folder. It does not end in `.nc`, so that no glob takes the file for a result."""
    return os.path.join(staging, f"{uuid.uuid4().hex}.part")


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Give a path to write beside the target, and rename it over the target if the block ends well."""
    make_folder(target.parent)
    staged = target.parent / f".{target.name}.{os.getpid()}.part"
    try:
        yield staged
        sync(staged)
        move_into_place([(staged, target)])
    finally:
        staged.unlink(missing_ok=True)
