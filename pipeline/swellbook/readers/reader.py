"""The description of one file format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from swellbook.core.samples import Block
from swellbook.readers.rawfile import RawFile

if TYPE_CHECKING:
    from swellbook.core.settings import Reading

# The keys that the user hears of if they are set and a format has no use for them.
GENERAL_KEYS = ("timezone", "columns", "units", "select", "provider_flags", "provider")


@dataclass(frozen=True)
class Reader:
    """A file format. The registry adds `clock_offset`, and drops and counts rows whose time is NaN."""

    # The value of the `format` key.
    name: str
    # A quick look at the head of the file.
    recognises: Callable[[RawFile], bool]
    read: Callable[[RawFile, "Reading"], Iterator[Block]]
    # Other files, present or not, whose contents shape this file's result.
    companions: Callable[[Path], list[Path]] | None = None
    # Used in the place of `read` for a barometer file, by a format that must then choose other columns.
    read_air_pressure: Callable[[RawFile, "Reading"], Iterator[Block]] | None = None
    # The same for a wind record.
    read_wind: Callable[[RawFile, "Reading"], Iterator[Block]] | None = None
    # Those of `GENERAL_KEYS` that it obeys.
    keys: tuple[str, ...] = ("timezone", "columns", "units")
