"""The variables of an xarray dataset, as the NetCDF file that it would be saved to has them."""

from typing import TYPE_CHECKING, Any

import numpy as np

from swellbook.core.clock import from_datetime64
from swellbook.readers.arrays import Arrays, Variable

if TYPE_CHECKING:
    import xarray as xr


def dataset_arrays(dataset: "xr.Dataset", is_utc: bool = False) -> Arrays:
    """Numbers that are dask arrays stay lazy. Dates carry no zone unless they have one, or `is_utc` says so."""
    found = [_variable(str(name), each, is_utc) for name, each in dataset.variables.items() if each.dtype.kind != "c"]
    return Arrays.of(found, {str(name): value for name, value in dataset.attrs.items()})


def _variable(name: str, variable: "xr.Variable", is_utc: bool) -> Variable:
    attributes: dict[str, Any] = {str(key): value for key, value in variable.attrs.items()}
    stored = variable.data if variable.chunks else variable.values
    if variable.dtype.kind == "M":
        zone = " UTC" if is_utc or getattr(variable.dtype, "tz", None) else ""
        stored = from_datetime64(np.asarray(variable.data, "M8[ns]"))
        attributes = {**attributes, "units": f"seconds since 1970-01-01{zone}", "calendar": "standard"}
    elif variable.dtype.kind == "m":
        stored, attributes["units"] = stored / np.timedelta64(1, "s"), "s"
    elif variable.dtype.kind == "b":
        stored = stored.astype(np.int8)
    elif stored.dtype.kind not in "iuf":
        stored = _numbers_or_texts(np.asarray(stored))
    elif variable.encoding.keys() & {"scale_factor", "add_offset"}:
        # xarray has unpacked the values, and has left their valid range in packed numbers.
        scale, offset = variable.encoding.get("scale_factor", 1), variable.encoding.get("add_offset", 0)
        for key in attributes.keys() & {"valid_min", "valid_max", "valid_range"}:
            if np.asarray(attributes[key]).dtype.kind in "iu":
                attributes[key] = np.asarray(attributes[key], stored.dtype) * scale + offset
    dimensions = {str(dimension): length for dimension, length in variable.sizes.items()}
    return Variable(name, stored, attributes, dimensions, tuple(dimensions))


def _numbers_or_texts(values: np.ndarray) -> np.ndarray:
    if values.dtype.kind == "O" and not any(isinstance(each, str | bytes) for each in values.flat):
        try:
            return values.astype(float)
        except (TypeError, ValueError):
            pass
    return np.char.decode(values, "utf-8", "replace") if values.dtype.kind == "S" else values.astype(str)
