"""Put back a station's `current` link where a copy has dropped it, or turned it into a file or a folder."""

import filecmp
import os
import re
from contextlib import suppress
from pathlib import Path

from swellbook.core.errors import StoreError
from swellbook.store.files import make_folder, set_aside
from swellbook.store.layout import StationStore, Version
from swellbook.store.lineage import load_lineage


def link_fault(home: StationStore) -> str | None:
    """What `current` is, if it is not a link to one of the station's own versions."""
    if home.link.resolve() in {home.version(number).path.resolve() for number in home.numbers()}:
        return None
    if home.link.is_symlink():
        return "leads to none of the station's versions"
    if home.link.exists():
        return f"is a {'folder' if home.link.is_dir() else 'file'}, and not a link"
    return "is missing" if home.numbers() else None


def mend_link(home: StationStore) -> list[str]:
    """Make `current` a link again, deleting nothing, and give notes for the user. The caller holds the lock."""
    if home.link.is_dir() and not home.link.is_symlink():
        version, spare = _settle_folder(home)
    else:
        version, spare = _named_by_link(home) or _last_promoted(home), None
    home.switch_to(version)
    notes = [f"`current` now leads to version {version.number}"]
    if spare:
        notes.append(f"{spare} is the older of two copies of it, and may be deleted")
    return notes


def _named_by_link(home: StationStore) -> Version | None:
    """Tools that cannot make a link often write its target into a file."""
    with suppress(OSError):
        target = os.fsencode(os.readlink(home.link)) if home.link.is_symlink() else home.link.read_bytes()[:4096]
        found = re.search(rb"versions[/\\](\d{4})", target.replace(b"\0", b""))
        if found and int(found[1]) in home.numbers():
            return home.version(int(found[1]))
    return None


def _last_promoted(home: StationStore) -> Version:
    def likelihood(version: Version) -> tuple[bool, bool, float]:
        found = load_lineage(version)
        has_been_current = bool(found.retired or found.replaced or not found.parent)
        # In format 1 a version stayed marked as retired after a rollback, and only its later use tells.
        return has_been_current and found.finished, not found.retired, _last_written(version)

    if not home.numbers():
        raise StoreError(f"{home.path} has no folder under versions/ for `current` to lead to; restore a backup")
    return max(map(home.version, home.numbers()), key=likelihood)


def _settle_folder(home: StationStore) -> tuple[Version, Path | None]:
    """The folder is a copy of a version, and runs may since have written to either. The newer becomes that version."""
    folder = Version(home.link, home.station)
    originals = [
        version for version in map(home.version, home.numbers()) if load_lineage(version) == load_lineage(folder)
    ]
    if not folder.ledger.exists() and home.numbers():
        return _last_promoted(home), set_aside(folder.path, home.path)
    version = originals[-1] if originals else home.version(max(home.numbers(), default=0) + 1)
    is_same = version.ledger.exists() and filecmp.cmp(folder.ledger, version.ledger, shallow=False)
    if is_same or _last_written(version) > _last_written(folder):
        return version, set_aside(folder.path, home.path)
    spare = set_aside(version.path, home.path) if version.path.exists() else None
    make_folder(version.path.parent)
    os.replace(folder.path, version.path)
    return version, spare


def _last_written(version: Version) -> float:
    return version.ledger.stat().st_mtime if version.ledger.exists() else 0
