"""Sea states and samples as xarray datasets."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr

from swellbook.core import cf
from swellbook.core.clock import to_datetime64
from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.grid import Grid
from swellbook.core.samples import CHANNEL_UNITS, PARAMETER_CHANNELS, SPECTRUM_CHANNELS, Block, joined
from swellbook.core.variables import VARIABLES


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
    blocks = [block for block in blocks if block.time.size]
    if not blocks:
        raise NoWaves("it holds no samples")
    if len({block.instrument.freq for block in blocks}) > 1:
        raise UnreadableFile("its frequency bands change midway, so it is not one dataset; give the file to `analyze`")
    freq, units = blocks[0].instrument.freq, PARAMETER_CHANNELS | SPECTRUM_CHANNELS | CHANNEL_UNITS
    whole = joined(blocks)
    # Of two rows with one stamp the later stands, as it does in a record.
    time, from_end = np.unique(whole.time[::-1], return_index=True)
    variables = {
        name: xr.Variable(("time", "freq")[: values.ndim], values[::-1][from_end], {"units": units.get(name, "")})
        for name, values in whole.channels.items()
    }
    coordinates = {"time": to_datetime64(time), **({"freq": np.array(freq)} if freq else {})}
    attributes = {
        "source": source,
        "instrument": json.dumps(asdict(blocks[0].instrument)),
        "damaged_rows": whole.damaged_rows,
    }
    return xr.Dataset(variables, coordinates, attributes)
