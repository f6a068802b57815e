"""Where a station's files are: its versions, the link to the current one, and their locks."""

import errno
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from pathlib import Path

from filelock import FileLock, Timeout

from swellbook.core.clock import to_datetime
from swellbook.core.errors import StoreError
from swellbook.store.files import make_folder, sync

# Seconds that upkeep waits for a scheduled run to finish.
PATIENCE = 3600
REPAIR = "use `swellbook verify --repair`"


class Busy(StoreError):
    """Another process is writing."""


class Part(StrEnum):
    """The two sets of yearly files in a version, by the names of their folders."""

    ARCHIVE = "archive"
    HISTORY = "history"


def safe_name(station: str) -> str:
    """The name with whatever a file system would act on percent-encoded."""
    return re.sub(r'[\x00-\x1f/\\:*?"<>|%]|^\.|[. ]$', lambda found: f"%{ord(found[0]):02X}", station)


@contextmanager
def _locked(path: Path, wait: float, busy: str) -> Iterator[None]:
    make_folder(path.parent)
    # Where the file system has no locks, filelock would use a marker file, which outlives a killed process.
    lock = FileLock(path, fallback_to_soft=False)
    try:
        lock.acquire(timeout=wait)
    except Timeout:
        raise Busy(busy) from None
    except OSError as fault:
        if fault.errno in (errno.ENOSYS, errno.ENOLCK):
            raise StoreError(f"{path.parent} has no file locks; mount it with them, or use another `--store`") from None
        raise
    try:
        yield
    finally:
        lock.release()


@dataclass(frozen=True)
class Version:
    """One complete processing of a station under one recipe."""

    path: Path
    station: str

    @property
    def number(self) -> int:
        # A copy that followed the link has a folder named `current`.
        return int(self.path.name) if self.path.name.isdecimal() else 0

    @property
    def ledger(self) -> Path:
        return self.path / "ledger.sqlite"

    @property
    def recipe(self) -> Path:
        return self.path / "recipe.toml"

    @property
    def lineage(self) -> Path:
        return self.path / "lineage.toml"

    @property
    def work(self) -> Path:
        """The writer's scratch folder. It is on the same file system, so that a rename out of it is atomic."""
        return self.path / ".work"

    @cached_property
    def _prefix(self) -> str:
        return safe_name(self.station)

    def name_of(self, path: Path | str) -> str:
        """The path of one of the version's files as the ledger has it, which holds wherever the store is copied."""
        return str(path)[len(str(self.path)) + 1 :].replace(os.sep, "/")

    def year_file(self, part: Part, year: int) -> Path:
        return self.path / part / f"{self._prefix}_{year:04d}.nc"

    def archive(self, year: int) -> Path:
        return self.year_file(Part.ARCHIVE, year)

    def history(self, year: int) -> Path:
        return self.year_file(Part.HISTORY, year)

    def years(self, part: Part = Part.ARCHIVE) -> list[int]:
        names = (path.name for path in self.path.glob(f"{part}/*_[0-9][0-9][0-9][0-9].nc"))
        return sorted(int(name[-7:-3]) for name in names if name[:-8] == self._prefix)

    def summary_folder(self, part: Part, year: int) -> Path:
        return self.path / ("seastates" if part == Part.ARCHIVE else "history") / f"{year:04d}"

    def summary_years(self, part: Part) -> list[int]:
        return sorted(int(path.name) for path in self.summary_folder(part, 0).parent.glob("[0-9][0-9][0-9][0-9]"))

    def summary(self, time: float) -> Path:
        return Path(self.summary_name(time))

    def summary_name(self, time: float) -> str:
        """The path as text, for the writer, which would spend more on making paths than on renaming files."""
        stamp = f"{to_datetime(time):%Y%m%dT%H%M%S}"
        return f"{self.path}/seastates/{stamp[:4]}/{stamp[4:6]}/{self._prefix}_{stamp}Z.nc"

    def history_summary(self, time: float, fingerprint: int) -> Path:
        stamp = f"{to_datetime(time):%Y%m%dT%H%M%S}"
        return self.path / "history" / stamp[:4] / f"{self._prefix}_{stamp}Z_{fingerprint % 2**64:016x}.nc"

    def clear_work(self) -> None:
        shutil.rmtree(self.work, ignore_errors=True)


@dataclass(frozen=True)
class StationStore:
    store: Path
    station: str

    @property
    def path(self) -> Path:
        return self.store / safe_name(self.station)

    @property
    def link(self) -> Path:
        return self.path / "current"

    def version(self, number: int) -> Version:
        return Version(self.path / "versions" / f"{number:04d}", self.station)

    def numbers(self) -> list[int]:
        return sorted(int(path.name) for path in self.path.glob("versions/[0-9][0-9][0-9][0-9]"))

    def other_versions(self, version: Version) -> list[Version]:
        """All the versions but this one, the newest first."""
        return [self.version(number) for number in reversed(self.numbers()) if number != version.number]

    def current(self) -> Version | None:
        if self.link.is_file():
            raise StoreError(f"{self.link} is a file, and not a link, as a copy may leave it; {REPAIR}")
        if not self.link.exists():
            return None
        return Version(self.path / os.readlink(self.link) if self._is_linked() else self.link, self.station)

    def _is_linked(self) -> bool:
        return self.link.resolve() != self.path.resolve() / "current"

    def require_current(self) -> Version:
        if version := self.current():
            return version
        if self.numbers():
            raise StoreError(f"{self.link} is missing; {REPAIR}")
        raise StoreError(f"{self.store} holds nothing for station `{self.station}`; use `swellbook run` first")

    def current_or_first(self) -> Version:
        """The version to write to, which is made if there is none. The caller holds the station's lock."""
        if version := self.current():
            return version
        if len(self.numbers()) > 1:
            raise StoreError(f"{self.link} is missing; {REPAIR}")
        version = self.version(max(self.numbers(), default=1))
        make_folder(version.path)
        self.switch_to(version)
        return version

    def switch_to(self, version: Version) -> None:
        if self.link.is_dir() and not self._is_linked():
            raise StoreError(f"{self.link} is a folder, as a copy may leave it; {REPAIR}")
        staged = self.path / ".current"
        staged.unlink(missing_ok=True)
        if sys.platform == "win32":
            import _winapi

            # Symbolic links need privileges there, and a junction cannot be renamed over another.
            _winapi.CreateJunction(str(version.path), str(staged))
            self.link.unlink(missing_ok=True)
        else:
            staged.symlink_to(version.path.relative_to(self.path), target_is_directory=True)
        os.replace(staged, self.link)
        sync(self.path)

    @contextmanager
    def writing(self, wait: float = 0) -> Iterator[None]:
        """Be the station's one writer. The operating system frees the lock when the process dies."""
        busy = f"another run is writing station `{self.station}`; try again when it has finished"
        with _locked(self.path / ".lock", wait, busy):
            yield

    @contextmanager
    def revising(self) -> Iterator[None]:
        """Be the one process that builds, switches or deletes versions. Take this lock before `writing`."""
        busy = f"station `{self.station}` is being reprocessed or promoted; try again when that has finished"
        with _locked(self.path / ".revising.lock", 0, busy):
            yield
