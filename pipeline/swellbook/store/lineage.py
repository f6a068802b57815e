"""How a station's versions came about, and which of them waits to be promoted."""

import math
import os
import shutil
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass

import tomli_w

from swellbook.core.errors import Damaged
from swellbook.store.files import FORMAT_VERSION, check_format_version, make_folder, sync
from swellbook.store.layout import REPAIR, StationStore, Version
from swellbook.store.writer import open_for_writing


@dataclass(frozen=True)
class Lineage:
    """How a version came about. The first version has no such file until it is replaced, and has these defaults."""

    # The version that was current when this one was begun, and the one that `rollback` returns to. 0 is none.
    parent: int = 0
    replaced: int = 0
    finished: bool = True
    # Whether it has been current and then left.
    retired: bool = False
    # The period that was reprocessed, in seconds since 1970.
    start: float = -math.inf
    end: float = math.inf


def load_lineage(version: Version) -> Lineage:
    path = version.lineage
    if not path.exists():
        return Lineage()
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8"))
        check_format_version(table.pop("format_version"), path)
        return Lineage(**table)
    except (ValueError, KeyError, TypeError) as fault:
        raise Damaged(f"{path} is damaged ({fault}); {REPAIR}") from None


def save_lineage(version: Version, lineage: Lineage) -> None:
    with open_for_writing(version) as transaction:
        transaction.write_text(version.lineage, tomli_w.dumps({"format_version": FORMAT_VERSION, **asdict(lineage)}))


def candidate(home: StationStore) -> Version | None:
    """The newest version, if it is being built or has yet to be promoted."""
    current, newest = home.current(), home.version(max(home.numbers(), default=0))
    waiting = current and newest.number > current.number and not load_lineage(newest).retired
    return newest if waiting else None


def never_promoted(home: StationStore) -> list[Version]:
    """The versions that were begun but have never been current, the newest first."""
    others = home.other_versions(home.require_current())
    return [version for version in others if not load_lineage(version).retired]


def state(home: StationStore, version: Version) -> str:
    current, lineage = home.current(), load_lineage(version)
    if current and version.number == current.number:
        return "current"
    if not lineage.finished:
        return "unfinished"
    return "ready to promote" if version == candidate(home) else "old"


@contextmanager
def beginning(home: StationStore) -> Iterator[Version]:
    """Give a hidden folder to prepare, and make it the next version if the block ends well."""
    draft = Version(home.path / "versions" / ".draft", home.station)
    shutil.rmtree(draft.path, ignore_errors=True)
    make_folder(draft.path)
    yield draft
    os.replace(draft.path, home.version(max(home.numbers()) + 1).path)
    sync(draft.path.parent)


def delete(version: Version) -> None:
    """The folder is renamed first, so that half a version is never taken for a whole one."""
    doomed = version.path.with_name(".deleted")
    shutil.rmtree(doomed, ignore_errors=True)
    os.replace(version.path, doomed)
    shutil.rmtree(doomed)
