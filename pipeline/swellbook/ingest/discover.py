"""List a station's files, and tell without opening them which have changed."""

import glob
import os
import re
import stat
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from swellbook.core.rows import encode_sources
from swellbook.core.settings import Barometer
from swellbook.core.station import Station
from swellbook.store.ledger import Ledger

# What copying tools and editors call a file that is not finished.
UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".tmp", "~")


class Use(NamedTuple):
    """One reason to read a file: for which of the station's periods, and whether as its barometer."""

    period: int
    barometer: bool


class Source(NamedTuple):
    name: str
    path: str
    uses: tuple[Use, ...]


def list_sources(station: Station, store: Path | None = None) -> dict[str, Source]:
    """By name, as the ledger and a sea state's `source` have it. The results in `store` are never input."""
    uses_of_pattern = defaultdict(list)
    for index, period in enumerate(station.periods):
        for pattern in period.files:
            uses_of_pattern[pattern].append(Use(index, barometer=False))
        if isinstance(period.settings.atmosphere, Barometer):
            for pattern in period.settings.atmosphere.files:
                uses_of_pattern[pattern].append(Use(index, barometer=True))
    base, results = str(station.base), _results_in(store) if store else None
    sources: dict[str, Source] = {}
    for pattern, listed in uses_of_pattern.items():
        uses = tuple(listed)
        for match in expand(pattern, base):
            path, name = os.path.join(base, match), encode_sources([match]).decode()
            if not (results and results.match(os.path.normpath(path))):
                both = tuple(sorted({*uses, *sources[name].uses})) if name in sources else uses
                sources[name] = Source(name, path, both)
    return sources


def _results_in(store: Path) -> re.Pattern[str]:
    """Not the whole folder, since raw files may be kept in it too."""
    sep = re.escape(os.sep)
    inside = rf"[^{sep}]+{sep}(current|versions{sep}\d{{4}}){sep}|(index|morning)\.html$|[^{sep}]+{sep}alerts\.json$"
    return re.compile(rf"{re.escape(os.path.join(os.path.abspath(store), ''))}({inside})")


def expand(pattern: str, base: str) -> Iterator[str]:
    """The files that a path, folder or glob stands for. A name that exists is never taken for a glob."""
    pattern = os.path.normpath(os.path.expanduser(pattern))
    if os.path.isfile(os.path.join(base, pattern)):
        yield pattern
        return
    if os.path.isdir(os.path.join(base, pattern)):
        pattern = os.path.join(glob.escape(pattern), "**", "*")
    for match in glob.iglob(pattern, root_dir=base, recursive=True):
        if not match.endswith(UNFINISHED) and os.path.isfile(os.path.join(base, match)):
            yield os.path.normpath(match)


def signature(source: Source) -> str:
    """Changes with the content. The change time catches a copy that keeps size and modification time."""
    roles = "b" * any(use.barometer for use in source.uses) + "w" * (not all(use.barometer for use in source.uses))
    return f"{roles} {_stamp(source.path)}"


def companions_signature(source: Source, companions: Sequence[str]) -> str:
    return "".join(f" {_stamp(os.path.join(os.path.dirname(source.path), name))}" for name in companions)


def _stamp(path: str) -> str:
    try:
        status = os.stat(path)
    except OSError:
        return "-"
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}" if stat.S_ISREG(status.st_mode) else "-"


def changed_sources(sources: dict[str, Source], ledger: Ledger) -> tuple[list[Source], list[str]]:
    """The new and changed ones, in the order of their names, and the names of those that have gone."""
    changed, gone = dict(sources), []
    for name, known, companions in ledger.signatures():
        if name not in sources:
            gone.append(name)
        elif known == signature(sources[name]) + companions_signature(sources[name], companions):
            del changed[name]
    return sorted(changed.values()), gone


def size_of(source: Source) -> int:
    try:
        return os.path.getsize(source.path)
    except OSError:
        return 0


def batches(sources: Iterable[Source], most_files: int, most_bytes: int) -> Iterator[list[Source]]:
    batch: list[Source] = []
    size = 0
    for source in sources:
        batch.append(source)
        size += size_of(source)
        if len(batch) >= most_files or size >= most_bytes:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
