"""What a container of arrays hands to the interpreter: variables along named dimensions, as NetCDF has them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import UnreadableFile
from swellbook.readers.fields import Field, varying_axes


@dataclass(frozen=True, eq=False)
class Variable:
    # The name from the root group, as in `XYZ/z`.
    path: str
    # Anything that can be indexed like a NumPy array, and has its `dtype`.
    stored: Any
    attributes: dict[str, Any]
    # The length of each dimension by its path, since groups may use one name for different dimensions.
    dimensions: dict[str, int]
    # For each stored dimension, its path, or else the one index along it that is meant.
    index: tuple[str | int, ...]
    group: str = ""
    # The number that stands for a value that was never written, unless the attributes name another.
    default_fill: float | None = None

    @property
    def name(self) -> str:
        return self.path.removeprefix(self.group)

    @property
    def axes(self) -> list[str]:
        return varying_axes(self.dimensions)

    @property
    def size(self) -> int:
        return math.prod(self.dimensions.values())

    @property
    def is_text(self) -> bool:
        return np.dtype(self.stored.dtype).kind not in "iuf"

    def at(self, dimension: str, index: int) -> Self:
        """The variable without this dimension, and with the values at one index along it."""
        dimensions = {name: length for name, length in self.dimensions.items() if name != dimension}
        return replace(self, dimensions=dimensions, index=tuple(index if x == dimension else x for x in self.index))

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, "")).strip()

    def read(
        self, axes: Sequence[str], part: slice, missing: Sequence[float] = (), window: Mapping[str, slice] | None = None
    ) -> np.ndarray:
        """The values in `part` of the first of `axes` and in `window` of the others, shaped to broadcast.

        Packing is undone, and fill values are NaN. Float32 keeps its type, and so does text.
        """
        return self.unpacked(np.asarray(self.raw(axes, part, window)), missing)

    def raw(self, axes: Sequence[str], part: slice, window: Mapping[str, slice] | None = None) -> Any:
        """The same values as they are stored. Those of a dask array stay lazy."""
        along: dict[str, Any] = {**dict.fromkeys(axes, slice(None)), **(window or {}), axes[0]: part}
        raw = self.stored[tuple(along.get(x, 0) if isinstance(x, str) else x for x in self.index) or ...]
        raw = raw if hasattr(raw, "reshape") else np.asarray(raw)
        order = [name for name in self.dimensions if name in axes] + [n for n in axes if n not in self.dimensions]
        return raw.reshape(raw.shape + (1,) * (len(axes) - raw.ndim)).transpose([order.index(name) for name in axes])

    # Damage can leave any bits in a float.
    @np.errstate(all="ignore")
    def unpacked(self, raw: np.ndarray, missing: Sequence[float] = ()) -> Floats:
        """Applies CF's attributes for packing, fill values and the valid range."""
        if self.is_text:
            return raw
        default = [] if self.default_fill is None else [self.default_fill]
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
class Arrays:
    # The variables that hold numbers, from every group.
    variables: list[Variable]
    attributes: dict[str, Any]
    # The variables that hold text, such as the names of places.
    texts: list[Variable]

    @classmethod
    def of(cls, variables: Sequence[Variable], attributes: dict[str, Any]) -> Self:
        return cls([each for each in variables if not each.is_text], attributes, [x for x in variables if x.is_text])

    @property
    def everything(self) -> list[Variable]:
        """Every variable, at the index of its field."""
        return [*self.variables, *self.texts]

    @property
    def fields(self) -> list[Field]:
        return [
            Field(at, x.path, (x.text("units"),), (), ".", x.attributes, x.dimensions, x.group, x.is_text)
            for at, x in enumerate(self.everything)
        ]

    def at(self, dimension: str, index: int) -> Self:
        return self.of([each.at(dimension, index) for each in self.everything], self.attributes)
