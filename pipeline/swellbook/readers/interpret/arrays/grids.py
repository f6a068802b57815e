"""Narrows a grid, or a file of many sites, to the place nearest to `latitude` and `longitude`."""

import math
import re
from collections.abc import Iterator

import numpy as np

from swellbook.core.arrays import Floats, Mask
from swellbook.core.errors import NeedsSetting
from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.interpret.arrays.selection import choice_hint, is_time
from swellbook.readers.interpret.nearest import kilometres, nearest_place

_COORDINATES = {
    "latitude": (r"(?:nav_)?lat(?:itude)?", r"degrees?_?n(?:orth)?"),
    "longitude": (r"(?:nav_)?lon(?:g|gitude)?", r"degrees?_?e(?:ast)?"),
}
# These degrees of latitude around the position reach well beyond the furthest place that could be taken.
_AROUND = 2.0
_MOST_PLACES, _MOST_VALUES, _MOST_STEPS, _MOST_READS = 1 << 18, 1 << 21, 1 << 10, 64

GridSlices = dict[str, slice]


def coordinates(source: Arrays, name: str) -> list[Variable]:
    """The latitudes or the longitudes of a file, those with the standard name first. Not those of a rotated grid."""
    title, unit = _COORDINATES[name]
    standard = [each for each in source.variables if each.text("standard_name") == name]
    others = [each for each in source.variables if each.text("standard_name") in ("", "unknown")]
    by_title = [each for each in others if re.fullmatch(title, each.name, re.IGNORECASE)]
    return standard + by_title + [each for each in others if re.fullmatch(unit, each.text("units"), re.IGNORECASE)]


def at_nearest_place(source: Arrays, lead: Variable, settings: Reading, receipt: Receipt) -> Arrays:
    """A place has data where `lead` has."""
    times = {name for each in source.variables if is_time(each) for name in each.dimensions}
    north, east = (_along(source, name, lead, times) for name in _COORDINATES)
    if north is None or east is None:
        return source
    axes = [name for name in lead.dimensions if name in north.dimensions or name in east.dimensions]
    if not 0 < len(axes) < len(lead.dimensions):
        return source
    latitudes, longitudes = (each.read(axes, slice(None)) for each in (north, east))
    for window in _windows(axes, latitudes, longitudes, settings):
        index = tuple(window.values())
        flat = [each[index].astype(float).ravel() for each in np.broadcast_arrays(latitudes, longitudes)]
        has_data = _has_data(lead, window, _nearest(*flat, settings=settings), settings)
        if has_data.any():
            break
    try:
        chosen = nearest_place(flat[0], flat[1], has_data, settings, receipt)
    except NeedsSetting as fault:
        if len(axes) > 1 or settings.latitude is not None:
            raise
        raise NeedsSetting(f"{fault}; or else {choice_hint(source, lead)}") from None
    ranges = [range(lead.dimensions[axis])[part] for axis, part in window.items()]
    for axis, along, at in zip(axes, ranges, np.unravel_index(chosen, [len(each) for each in ranges]), strict=True):
        source = source.at(axis, along[at])
    return source


def _along(source: Arrays, name: str, lead: Variable, times: set[str]) -> Variable | None:
    """The coordinate of `lead`. One that also runs along time is taken at the start."""
    found = next((x for x in coordinates(source, name) if x.dimensions.keys() <= lead.dimensions.keys()), None)
    for dimension in times:
        found = found and found.at(dimension, 0)
    return found


def _windows(axes: list[str], latitudes: Floats, longitudes: Floats, settings: Reading) -> Iterator[GridSlices]:
    """First the part around the position. Then a thinned whole, which serves only to say where there are data."""
    if settings.latitude is not None and settings.longitude is not None:
        across = np.abs((longitudes - settings.longitude + 180) % 360 - 180) * math.cos(math.radians(settings.latitude))
        near = (np.abs(latitudes - settings.latitude) < _AROUND) & (across < _AROUND)
        if np.count_nonzero(near) > 1:
            yield {axis: slice(at.min(), at.max() + 1) for axis, at in zip(axes, np.nonzero(near), strict=True)}
    step = math.ceil((np.broadcast(latitudes, longitudes).size / _MOST_PLACES) ** (1 / len(axes)))
    yield dict.fromkeys(axes, slice(None, None, max(1, step)))


def _nearest(latitudes: Floats, longitudes: Floats, *, settings: Reading) -> int | None:
    if settings.latitude is None or settings.longitude is None or not latitudes.size:
        return None
    distances = kilometres(latitudes, longitudes, settings.latitude, settings.longitude)
    return int(np.nan_to_num(distances, nan=np.inf).argmin())


def _has_data(lead: Variable, window: GridSlices, nearest: int | None, settings: Reading) -> Mask:
    """Whether each place has a value other than zero, which some models write on land.

    It looks at stretches all through the record, but only until the nearest place shows a value.
    """
    others = sorted(lead.dimensions.keys() - window.keys(), key=lambda axis: (-lead.dimensions[axis], axis))
    found = np.zeros(math.prod(len(range(lead.dimensions[axis])[part]) for axis, part in window.items()), bool)
    length, width = lead.dimensions[others[0]], found.size * math.prod(lead.dimensions[axis] for axis in others[1:])
    rows = min(_MOST_STEPS, max(1, _MOST_VALUES // max(1, width)))
    starts = range(0, length, rows * max(1, math.ceil(length / rows / _MOST_READS)))
    for part in (slice(1), *(slice(start, start + rows) for start in starts)) if width and length else ():
        values = lead.read([*others, *window], part, settings.missing, window)
        found |= (np.abs(values) > 0).reshape(-1, found.size).any(axis=0)
        if found.any() if nearest is None else found[nearest]:
            break
    return found
