"""Chooses one of a file's cells or sites by the keys `latitude` and `longitude`."""

import numpy as np

from swellbook.core.arrays import Floats, Mask
from swellbook.core.errors import NeedsSetting, NoWaves, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading

_EARTH_RADIUS = 6371.0
# Kilometres. A place may be two spacings away, within these bounds.
_LEAST_REACH, _MOST_REACH = 25.0, 100.0
_NEIGHBOURS = 4


def nearest_place(latitudes: Floats, longitudes: Floats, has_data: Mask, settings: Reading, receipt: Receipt) -> int:
    """The index of the nearest place that has data. The arrays are flat, and longitudes may run either way round.

    A file's only place is never refused, since the keys also serve to correct its position.
    """
    latitudes, longitudes = np.asarray(latitudes, float), np.asarray(longitudes, float)
    has_data = np.asarray(has_data, bool)
    if not has_data.any():
        raise NoWaves("it has no values at any place, as on land or under ice; download an area of open sea")
    usable = has_data & np.isfinite(latitudes + longitudes)
    if latitudes.size == 1 and (None in (settings.latitude, settings.longitude) or not usable.any()):
        return 0
    if not usable.any():
        raise UnreadableFile("none of its places has a position; save the one that is wanted as a file of its own")
    if settings.latitude is None or settings.longitude is None:
        raise _needs_position(latitudes[usable], longitudes[usable])
    distances = kilometres(latitudes, longitudes, settings.latitude, settings.longitude)
    chosen = int(np.where(usable, distances, np.inf).argmin())
    distance, spacing = distances[chosen], _spacing(latitudes, longitudes, chosen)
    reach = np.clip(2 * spacing, _LEAST_REACH, _MOST_REACH)
    where = f"{_position(latitudes[chosen], longitudes[chosen])}, {distance:.1f} km from `latitude` and `longitude`"
    if distance > reach and latitudes.size > 1:
        raise NeedsSetting(
            f"its nearest place with data is at {where}, which is too far (over {reach:.0f} km): that position is "
            "on land or outside the file's area; check both keys and their signs"
        )
    receipt.account("place", f"the nearest with data, at {where}")
    advice = "check both keys, or list `place` in `ignore`"
    if np.nanmin(distances) < 0.99 * distance:
        receipt.notice(f"its nearest place has no data, as on land, so it is read at {where}; {advice}", about="place")
    elif distance > min(spacing or np.inf, _MOST_REACH / 2):
        receipt.notice(f"its nearest place is as far away as {where}; {advice}", about="place")
    return chosen


def kilometres(latitudes: Floats, longitudes: Floats, latitude: float, longitude: float) -> Floats:
    """Along the great circle."""
    north, east = np.radians(latitudes - latitude), np.radians(longitudes - longitude)
    across = np.cos(np.radians(latitudes)) * np.cos(np.radians(latitude))
    haversine = np.sin(north / 2) ** 2 + across * np.sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1)))


def _spacing(latitudes: Floats, longitudes: Floats, at: int) -> float:
    """Kilometres to the furthest of a place's neighbours, or 0 if it has none."""
    distances = kilometres(latitudes, longitudes, latitudes[at], longitudes[at])
    return float(np.sort(distances[distances > 0])[:_NEIGHBOURS].max(initial=0))


def _needs_position(latitudes: Floats, longitudes: Floats) -> NeedsSetting:
    middle = latitudes.size // 2
    return NeedsSetting(
        f"it holds several places, with data from {_position(latitudes.min(), longitudes.min())} to "
        f"{_position(latitudes.max(), longitudes.max())}; set `latitude` and `longitude` to choose the nearest, "
        f"like `latitude = {round(latitudes[middle], 3):g}` and `longitude = {round(longitudes[middle], 3):g}`"
    )


def _position(latitude: float, longitude: float) -> str:
    return f"{round(latitude, 3):g} N {round(longitude, 3):g} E"
