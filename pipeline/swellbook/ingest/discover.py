"""List a station's files, and tell without opening them which have changed."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from swellbook.core.rows import encode_source
from swellbook.core.settings import Barometer
from swellbook.core.station import Station
from swellbook.ingest.listing import matching_names
from swellbook.store.files import NO_FILE, stamp_of
from swellbook.store.ledger import Ledger


class Use(NamedTuple):
    """One reason to read a file: for which of the station's periods, and whether as its barometer."""

    period: int
    barometer: bool


class Source(NamedTuple):
    name: str
    path: str
    uses: tuple[Use, ...]
    # The file's size and times when it was listed.
    stamp: str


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
        for match, path, stamp in _files(pattern, base):
            if not (results and results.match(os.path.normpath(path) if ".." in path else path)):
                name = encode_source(match)
                both = tuple(sorted({*uses, *sources[name].uses})) if name in sources else uses
                sources[name] = Source(name, path, both, stamp)
    return sources


def _results_in(store: Path) -> re.Pattern[str]:
    """Not the whole folder, since raw files may be kept in it too."""
    sep = re.escape(os.sep)
    inside = rf"[^{sep}]+{sep}(current|versions{sep}\d{{4}}){sep}|(index|morning)\.html$|[^{sep}]+{sep}alerts\.json$"
    return re.compile(rf"{re.escape(os.path.join(os.path.abspath(store), ''))}({inside})")


def expand(pattern: str, base: str) -> Iterator[str]:
    """The files that a path, folder or glob stands for. A name that exists is never taken for a glob."""
    return (match for match, *_ in _files(pattern, base))


def _files(pattern: str, base: str) -> Iterator[tuple[str, str, str]]:
    """Each with its path and stamp. A run pays for this on every file that a station has ever had."""
    pattern = os.path.normpath(os.path.expanduser(pattern))
    folder = "" if os.path.isabs(pattern) else os.path.join(base, "")
    for match in matching_names(pattern, base):
        if (stamp := stamp_of(folder + match)) != NO_FILE:
            yield match, folder + match, stamp


def signature(source: Source) -> str:
    return f"{_roles(source.uses)} {source.stamp}"


@cache
def _roles(uses: tuple[Use, ...]) -> str:
    return "b" * any(use.barometer for use in uses) + "w" * (not all(use.barometer for use in uses))


def companions_signature(source: Source, companions: Sequence[str]) -> str:
    if not companions:
        return ""
    return "".join(f" {stamp_of(os.path.join(os.path.dirname(source.path), name))}" for name in companions)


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
    return 0 if source.stamp == NO_FILE else int(source.stamp.partition(":")[0])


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
