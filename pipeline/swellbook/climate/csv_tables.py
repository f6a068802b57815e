"""A climate dataset as tables for a spreadsheet. No cell starts as a formula would."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from swellbook.climate.table import FIGURES, GROUPINGS, PARAMETERS, SEASONS, STATISTICS, TABLE

Lines = Iterator[list[Any]]


def csv_tables(climate: xr.Dataset) -> dict[str, Lines | None]:
    """Every table that there can be by its name, and None for those that this dataset cannot fill."""
    members: dict[str, list[str]] = {}
    for figure in FIGURES:
        members.setdefault(figure.table, []).append(figure.name)
    extremes = {str(name): climate[name].dims for name in climate.data_vars if name not in TABLE}
    scalars = [name for name in members.pop("") if not TABLE[name].dims]
    scalars += [name for name, dims in extremes.items() if not dims]
    members["return_values"][:0] = [name for name, dims in extremes.items() if dims == ("return_period",)]
    tables: dict[str, Lines | None] = {f"statistics{ending}": _statistics(climate, ending) for ending in GROUPINGS}
    tables["summary"] = _summary(climate, [name for name in scalars if name in climate])
    for table, names in members.items():
        known = [name for name in names if name in climate]
        is_grid = len(names) == len(known) == 1 and climate[known[0]].ndim == 2
        tables[table] = _grid(climate[known[0]]) if is_grid else _columns(climate[known]) if known else None
    return tables


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "" if np.isnan(value) else f"{value:.7g}"


def _title(variable: xr.DataArray) -> str:
    units = variable.attrs.get("units", "1")
    return str(variable.name) if units == "1" else f"{variable.name} ({units})"


def _summary(climate: xr.Dataset, names: list[str]) -> Lines:
    yield ["name", "value", "unit", "meaning"]
    for name in names:
        attributes = climate[name].attrs
        yield [name, _text(climate[name].item()), attributes.get("units", ""), attributes.get("long_name", "")]


def _statistics(climate: xr.Dataset, ending: str) -> Lines:
    dims = GROUPINGS[ending]
    percentiles = [f"p{percent}" for percent in climate["percent"].values]
    titles = [title for name in STATISTICS for title in (percentiles if name == "percentile" else [name])]
    yield ["parameter", "unit", *dims, *titles]
    groups = [[label] for label in (SEASONS if dims == ("season",) else climate[dims[0]].values)] if dims else [[]]
    for name, (units, _) in PARAMETERS.items():
        if f"{name}_mean" in climate:
            columns = [climate[f"{name}_{each}{ending}"].values.reshape(len(groups), -1) for each in STATISTICS]
            for group, values in zip(groups, np.hstack(columns), strict=True):
                yield [name, units, *group, *map(_text, values)]


def _grid(variable: xr.DataArray) -> Lines:
    down, across = (variable[dim] for dim in variable.dims)
    yield [f"{_title(variable)}: {_title(down)} \\ {_title(across)}", *map(_text, across.values)]
    for label, values in zip(down.values, variable.values, strict=True):
        yield [_text(label), *map(_text, values)]


def _columns(part: xr.Dataset) -> Lines:
    dims = max((variable.dims for variable in part.data_vars.values()), key=len)
    names = [*(f"{dim}_name" if f"{dim}_name" in part.coords else dim for dim in dims), *part.data_vars]
    yield [_title(part[name]) for name in names]
    for values in part.to_dataframe(dims).reset_index()[names].to_numpy(object):
        yield [_text(value) for value in values]
