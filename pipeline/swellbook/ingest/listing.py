"""Find the files that a path, a folder or a glob stands for."""

import glob
import os
from collections.abc import Iterable, Iterator

# What copying tools and editors call a file that is not finished.
UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".tmp", "~")


def matching_names(pattern: str, base: str) -> Iterable[str]:
    """The names, relative to `base`, that a normalised pattern matches. Some of them may be folders.

    A name that exists is never taken for a glob. A folder stands for everything in it and below it.
    """
    path = os.path.join(base, pattern)
    if os.path.isfile(path):
        return [pattern]
    if os.path.isdir(path):
        pattern = os.path.join(glob.escape(pattern), "**")
    return (name for name in _glob(pattern, base) if not name.endswith(UNFINISHED))


def _glob(pattern: str, base: str) -> Iterator[str]:
    """Python's own `**` never ends in a folder that links to its parent, so we go through those folders ourselves."""
    parts = pattern.split(os.sep)
    if "**" not in parts:
        yield from glob.iglob(pattern, root_dir=base)
        return
    stars = parts.index("**")
    above, below = "".join(part + os.sep for part in parts[:stars]), os.sep.join(parts[stars + 1 :])
    for top in [""] if above in ("", os.curdir + os.sep) else glob.glob(above, root_dir=base):
        for folder, files in _walk(top, base, above=(), followed=set()):
            yield from files if below in ("", "*") else _glob(glob.escape(folder) + below, base)


def _walk(folder: str, base: str, above: tuple[str, ...], followed: set[str]) -> Iterator[tuple[str, list[str]]]:
    """Each folder from this one down, with the names of its files. Hidden names are passed over, as in a glob.

    A link is not followed if it leads back to a folder `above` it, or to one that another link has `followed`.
    """
    path = os.path.join(base, folder)
    above = (*above, os.path.join(os.path.realpath(path), ""))
    files: list[str] = []
    subfolders: list[os.DirEntry[str]] = []
    try:
        with os.scandir(path) as entries:
            for entry in entries:
                if entry.name.startswith("."):
                    continue
                if _is_folder(entry):
                    subfolders.append(entry)
                else:
                    files.append(folder + entry.name)
    except OSError:
        return
    yield folder, files
    for entry in sorted(subfolders, key=lambda entry: entry.name):
        if entry.is_symlink():
            target = os.path.join(os.path.realpath(entry.path), "")
            if target in followed or any(each.startswith(target) for each in above):
                continue
            followed.add(target)
        yield from _walk(folder + entry.name + os.sep, base, above, followed)


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False
