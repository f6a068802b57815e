"""The variables of a NetCDF file, and their numbers with packing and fill values undone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import netCDF4
import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import UnreadableFile
from swellbook.readers.netcdf.classic import is_cut_short
from swellbook.readers.rawfile import RawFile

_DAMAGED = "it is not a whole, sound NetCDF file; copy it again, or check `format`"


@dataclass(frozen=True)
class Variable:
    # From the root group, as in `XYZ/z`.
    path: str
    stored: Any
    attributes: dict[str, Any]
    # Lengths by path, since groups may use one name for different dimensions.
    dimensions: dict[str, int]
    # A dimension and the one index along it that is meant.
    component: tuple[str, int] | None = None

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def axes(self) -> list[str]:
        """The dimensions that it varies along."""
        free = [name for name in self.dimensions if not self.component or name != self.component[0]]
        return [name for name in free if self.dimensions[name] != 1] or free[:1]

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, "")).strip()

    def read(self, axes: Sequence[str], part: slice, missing: Sequence[float] = ()) -> Floats:
        """`part` of the first of `axes`, shaped to broadcast along them. Unpacked float32 keeps its type."""
        index: dict[str, Any] = {**dict.fromkeys(axes, slice(None)), axes[0]: part}
        index.update([self.component] if self.component else [])
        raw = np.asarray(self.stored[tuple(index.get(name, 0) for name in self.dimensions) or ...])
        order = [name for name in self.dimensions if name in axes] + [n for n in axes if n not in self.dimensions]
        raw = raw.reshape(raw.shape + (1,) * (len(axes) - raw.ndim)).transpose([order.index(name) for name in axes])
        # Damage can leave any bits in a float.
        with np.errstate(all="ignore"):
            return self._unpacked(raw, missing)

    def _unpacked(self, raw: np.ndarray, missing: Sequence[float]) -> Floats:
        default = [netCDF4.default_fillvals[raw.dtype.str[1:]]] if raw.itemsize > 1 else []
        fills = np.array([*(self._numbers("_FillValue") or default), *self._numbers("missing_value"), *missing])
        absent = np.isin(raw, fills.astype(raw.dtype) if raw.dtype.kind == "f" else fills)
        if raw.dtype.kind == "i" and self.text("_Unsigned").lower() == "true":
            raw = raw.view(raw.dtype.str.replace("i", "u"))
        scale, offset = [*self._numbers("scale_factor"), 1][0], [*self._numbers("add_offset"), 0][0]
        plain = raw.dtype.kind == "f" and (scale, offset) == (1, 0)
        values = raw if plain else raw.astype(float) * scale + offset
        limits = self._numbers("valid_range")
        for bounds, beyond in (
            (self._numbers("valid_min") or limits[:1], np.less),
            (self._numbers("valid_max") or limits[1:2], np.greater),
        ):
            for bound in bounds:
                # CF wants limits in packed numbers, but a float limit on integers is meant for the unpacked ones.
                absent |= beyond(values if isinstance(bound, float) and raw.dtype.kind != "f" else raw, bound)
        # The user may give a fill value as it reads once unpacked.
        for fill in missing if raw.dtype.kind != "f" else ():
            absent |= np.abs(values - fill) < min(abs(scale) / 2, 1e-6 * abs(fill))
        return np.where(absent | ~(np.abs(values) < 1e30), np.nan, values)

    def _numbers(self, attribute: str) -> list[float]:
        values = np.ravel(self.attributes.get(attribute, ()))
        try:
            return (values if values.dtype.kind in "iuf" else values.astype(float)).tolist()
        except ValueError:
            if attribute in ("scale_factor", "add_offset"):
                raise UnreadableFile(f"the {attribute} of `{self.path}` is not a number; mend the file") from None
            return []


@dataclass(frozen=True)
class Source:
    # Those that hold numbers, from every group.
    variables: list[Variable]
    attributes: dict[str, Any]


@contextmanager
def open_netcdf(file: RawFile) -> Iterator[Source]:
    with file.unpacked_path() as path:
        if is_cut_short(path):
            raise UnreadableFile(_DAMAGED)
        try:
            with netCDF4.Dataset(path.absolute()) as dataset:
                dataset.set_auto_maskandscale(False)
                yield Source(list(_variables(dataset)), _attributes(dataset))
        # The library reports an attribute that it cannot read as an AttributeError.
        except (OSError, RuntimeError, UnicodeError, AttributeError) as fault:
            raise UnreadableFile(f"{_DAMAGED} ({getattr(fault, 'strerror', None) or fault})") from None


def _variables(group: Any) -> Iterator[Variable]:
    for stored in group.variables.values():
        dimensions = {_path(each.group(), each.name): each.size for each in stored.get_dims()}
        numeric = isinstance(stored.datatype, np.dtype) and stored.datatype.kind in "iuf"
        if numeric and len(dimensions) == stored.ndim:
            yield Variable(_path(group, stored.name), stored, _attributes(stored), dimensions)
    for child in group.groups.values():
        yield from _variables(child)


def _path(group: Any, name: str) -> str:
    return f"{group.path}/{name}".lstrip("/")


def _attributes(owner: Any) -> dict[str, Any]:
    return {name: owner.getncattr(name) for name in owner.ncattrs()}
