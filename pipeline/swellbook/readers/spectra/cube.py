"""A NetCDF variable of spectra, narrowed to one place."""

import math
import re
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.interpret.arrays.selection import choice_hint
from swellbook.readers.spectra.layouts import DIRECTION, FREQUENCY
from swellbook.readers.spectra.sites import nearest_wet, only_place

_PLACE_NAMES = {"latitude": "lat(?:itude)?", "longitude": "lon(?:gitude)?", "depth": "dpt|dep|(?:water_)?depth"}
_PART_VALUES = 1 << 21
# A place is looked at for this many times before it counts as land, since it may be under ice at some of them.
_PROBES = 6


@dataclass(frozen=True)
class Cube:
    source: Arrays
    density: Variable
    # These are the names of the dimensions of time, frequency and, if there is one, direction.
    axes: list[str]

    @classmethod
    def of(cls, source: Arrays, density: Variable) -> Self:
        # WAVEWATCH III leaves the limits of a density on its logarithm. Beside `ef` it states limits that any storm
        # and any deep site exceed: 10 m2 s and 100 m.
        if density.text("units").lower().startswith("log") or density.name == "ef":
            density = _without_limits(density)
        if density.name == "ef":
            source = replace(source, variables=[_without_limits(x) if x.name == "dpt" else x for x in source.variables])
        dated = {each.axes[0] for each in source.variables if len(each.axes) == 1 and " since " in each.text("units")}
        times = [name for name in density.dimensions if "time" in name.lower()]
        times += [name for name in density.dimensions if name in dated]
        freq, directions = (list(filter(each.fullmatch, density.dimensions)) for each in (FREQUENCY, DIRECTION))
        if not (times and freq):
            raise UnreadableFile(f"`{density.path}` does not run along time and frequency; save it as efth(time, freq)")
        if math.prod(density.dimensions[name] for name in (freq[0], *directions[:1])) > _PART_VALUES:
            raise UnreadableFile(f"one of its spectra has over {_PART_VALUES:,} values; save it with wider bands")
        return cls(source, density, [times[0], freq[0], *directions[:1]])

    @property
    def series(self) -> Variable:
        """The density cut down to one value for each time, by which its time variable is found."""
        return _at(self.density, dict.fromkeys(self.density.dimensions.keys() - {self.axes[0]}, 0))

    def parts(self) -> list[slice]:
        count, *shape = (self.density.dimensions[axis] for axis in self.axes)
        rows = _PART_VALUES // max(math.prod(shape), 1)
        return [slice(first, min(first + rows, count)) for first in range(0, count, rows)]

    def coordinate(self, axis: str) -> Variable:
        along = [each for each in self.source.variables if list(each.dimensions) == [axis]]
        pattern = FREQUENCY if axis == self.axes[1] else DIRECTION
        found = [each for each in along if each.path == axis] or [x for x in along if pattern.fullmatch(x.path)]
        if not found:
            raise UnreadableFile(f"no variable gives the values along `{axis}`; download it with its coordinates")
        return found[0]

    def beside(self, name: str, rank: int) -> Variable | None:
        """Find a variable whose name fits the pattern, and that varies only along the first `rank` axes."""
        for each in self.source.variables:
            varying = {axis for axis, length in each.dimensions.items() if length != 1}
            if re.fullmatch(name, each.name, re.IGNORECASE) and varying <= set(self.axes[:rank]):
                return each
        return None

    def values(self, variable: Variable, rank: int, part: slice, missing: tuple[float, ...] = ()) -> Floats:
        shape = [part.stop - part.start, *(self.density.dimensions[axis] for axis in self.axes[1:rank])]
        return np.broadcast_to(variable.read(self.axes[:rank], part, missing), shape).astype(float)

    def place_variables(self) -> dict[str, Variable]:
        """Find the position and the depth of water. A coordinate that is called depth is the level of a sensor."""
        found = {channel: self.beside(name, 1) for channel, name in _PLACE_NAMES.items()}
        return {name: each for name, each in found.items() if each and (name != "depth" or not _is_level(each))}

    def at_one_place(self, settings: Reading, receipt: Receipt) -> "Cube":
        across = {name: size for name, size in self.density.dimensions.items() if name not in self.axes and size != 1}
        if not across:
            position = [each for name, each in self.place_variables().items() if name != "depth"]
            if len(position) == 2 and self.density.size:
                latitude, longitude = (self.values(each, 1, slice(0, 1)).item() for each in position)
                only_place(latitude, longitude, settings, receipt)
            return self
        hint = choice_hint(self.source, _at(self.density, dict.fromkeys(self.axes[1:], 0)))
        positions = self._positions(across)
        if positions is None:
            raise NeedsSetting(f"`{self.density.path}` holds the spectra of several places or runs; {hint}")

        def narrowed(place: int) -> "Cube":
            index = dict(zip(across, map(int, np.unravel_index(place, list(across.values()))), strict=True))
            variables = [_at(each, index) for each in self.source.variables]
            return replace(self, source=replace(self.source, variables=variables), density=_at(self.density, index))

        try:
            return narrowed(nearest_wet(*positions, lambda place: narrowed(place)._has_data(), settings, receipt))
        except NeedsSetting as fault:
            raise NeedsSetting(f"{fault}; or, as {hint}" if len(across) == 1 else str(fault)) from None

    def _positions(self, across: dict[str, int]) -> tuple[Floats, Floats] | None:
        """The latitudes and longitudes as flat arrays, or None unless they vary along just these dimensions."""
        found = [
            _at(each, {self.axes[0]: 0})
            for channel in ("latitude", "longitude")
            for each in self.source.variables
            if re.fullmatch(_PLACE_NAMES[channel], each.name, re.IGNORECASE)
        ]
        varying = {axis for each in found for axis, length in each.dimensions.items() if length != 1}
        if len(found) != 2 or varying != across.keys():
            return None
        latitudes, longitudes = (
            np.broadcast_to(each.read(list(across), slice(None)), list(across.values())).astype(float).ravel()
            for each in found
        )
        return latitudes, longitudes

    def _has_data(self) -> bool:
        count = self.density.dimensions[self.axes[0]]
        rows = np.unique(np.linspace(0, count - 1, min(count, _PROBES)).astype(int)).tolist()
        return any(np.isfinite(self.density.read(self.axes, slice(row, row + 1))).any() for row in rows)


def all_values(variable: Variable) -> Floats:
    return variable.read(variable.axes, slice(None)).astype(float)


def _without_limits(variable: Variable) -> Variable:
    attributes = {name: value for name, value in variable.attributes.items() if not name.startswith("valid_")}
    return replace(variable, attributes=attributes)


def _at(variable: Variable, index: dict[str, int]) -> Variable:
    for dimension, at in index.items():
        variable = variable.at(dimension, at)
    return variable


def _is_level(variable: Variable) -> bool:
    return variable.path in variable.dimensions or variable.text("axis") == "Z"
