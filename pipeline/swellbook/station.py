"""A station, as its configuration resolves."""

from dataclasses import dataclass
from pathlib import Path

from swellbook.settings import Settings


@dataclass(frozen=True)
class Period:
    """A stretch of time, from `start` up to `end` in seconds since 1970, under one set of keys."""

    start: float
    end: float
    settings: Settings
    files: tuple[str, ...] = ()
    summaries: bool | None = None


@dataclass(frozen=True)
class Station:
    name: str
    # The folder that relative paths start from.
    base: Path
    # The station's own keys, which fix its frequency grid.
    settings: Settings
    # In order, and covering all time.
    periods: tuple[Period, ...]
