"""Where a buoy has been, and how far that is from its mooring."""

from contextlib import suppress

import numpy as np

from swellbook.core.arrays import Floats, Rows
from swellbook.core.errors import UnreadableFile
from swellbook.core.rows import decode_sources
from swellbook.core.settings import Settings
from swellbook.core.station import Station
from swellbook.readers.registry import read_blocks

_EARTH_RADIUS = 6_371_000.0


def offsets(fixes: Floats, latitude: float, longitude: float) -> tuple[Floats, Floats]:
    """Metres east and north of a place near by, for rows of time, latitude and longitude."""
    turn = (fixes[:, 2] - longitude + 180) % 360 - 180
    east = np.radians(turn) * np.cos(np.radians((fixes[:, 1] + latitude) / 2))
    return _EARTH_RADIUS * east, _EARTH_RADIUS * np.radians(fixes[:, 1] - latitude)


def centre(station: Station, time: float) -> tuple[float, float] | None:
    """Of the watch circle."""
    circle = station.network.watch_circle
    for keys in (circle, settings_at(station, time)) if circle else ():
        if keys.latitude is not None and keys.longitude is not None:
            return keys.latitude, keys.longitude
    return None


def settings_at(station: Station, time: float) -> Settings:
    return next(period.settings for period in station.periods if time < period.end)


def archived_fixes(rows: Rows) -> Floats:
    return _real(np.column_stack([rows["time"], rows["latitude"], rows["longitude"]]))


def last_fix_in_files(station: Station, time: float, source: bytes) -> Floats:
    """One row or none, from the files of the sea state at `time`. A configured position hides it in the archive."""
    found: list[Floats] = [np.zeros((0, 3))]
    for name in decode_sources(source):
        with suppress(UnreadableFile, OSError):
            for block in read_blocks(station.base / name, settings_at(station, time)):
                place = (block.channels.get(key, getattr(block.instrument, key)) for key in ("latitude", "longitude"))
                columns = (np.broadcast_to(np.asarray(values, float), block.time.shape) for values in place)
                found.append(_real(np.column_stack([block.time, *columns])))
    fixes = np.concatenate(found)
    return fixes[np.argsort(fixes[:, 0])[-1:]]


def _real(fixes: Floats) -> Floats:
    """A receiver without a fix often reports zeros."""
    return fixes[np.isfinite(fixes).all(axis=1) & fixes[:, 1:].any(axis=1)]
