"""Sea states and samples as xarray datasets."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr

from swellbook import cf
from swellbook.clock import to_datetime64
from swellbook.errors import NoWaves
from swellbook.grid import Grid
from swellbook.samples import CHANNEL_UNITS, Block, Instrument
from swellbook.variables import VARIABLES


def sea_state_dataset(columns: Mapping[str, Any], grid: Grid, attributes: Mapping[str, Any]) -> xr.Dataset:
    """Label rows. Apart from `time` and `end`, a column may be any lazy array that xarray takes."""
    variables = {
        name: xr.Variable(cf.DIMENSIONS[variable.shape], columns[name], cf.variable_attributes(variable))
        for name, variable in VARIABLES.items()
        if name in columns
    }
    variables["source"] = xr.Variable("time", columns["source"], cf.SOURCE)
    encoding = {**cf.TIME_ENCODING, "dtype": "float64", "_FillValue": None}
    bounds = to_datetime64(np.column_stack([columns["time"], columns["end"]]))
    coordinates = {
        "time": xr.Variable("time", bounds[:, 0], cf.TIME, encoding),
        "freq": xr.Variable("freq", grid.freq, cf.FREQ, {"_FillValue": None}),
        "time_bounds": xr.Variable(("time", "bounds"), bounds, None, encoding),
        "freq_bounds": xr.Variable(("freq", "bounds"), grid.bounds, None, {"_FillValue": None}),
    }
    return xr.Dataset(variables, coordinates, dict(attributes))


def sample_dataset(blocks: Sequence[Block], source: str) -> xr.Dataset:
    """Samples in the order of time, each stamp once. What the file tells of its instrument goes in an attribute."""
    if not any(block.time.size for block in blocks):
        raise NoWaves("it holds no samples")
    stamps = np.concatenate([block.time for block in blocks])
    # Of two rows with one stamp the later stands, as it does in a record.
    time, from_end = np.unique(stamps[::-1], return_index=True)
    variables = {}
    for name in dict.fromkeys(name for block in blocks for name in block.channels):
        values = np.concatenate([block.channels.get(name, np.full(block.time.size, np.nan)) for block in blocks])
        variables[name] = xr.Variable("time", values[::-1][from_end], {"units": CHANNEL_UNITS[name]})
    attributes = {
        "source": source,
        "instrument": json.dumps(asdict(blocks[0].instrument)),
        "damaged_rows": sum(block.damaged_rows for block in blocks),
    }
    return xr.Dataset(variables, {"time": to_datetime64(time)}, attributes)


def instrument_of(samples: xr.Dataset) -> Instrument:
    try:
        traits = json.loads(samples.attrs["instrument"])
        return Instrument(**{**traits, "band": tuple(traits["band"])})
    except (KeyError, TypeError, ValueError):
        # Not from `read`, where an attribute of this name is free text.
        return Instrument()
