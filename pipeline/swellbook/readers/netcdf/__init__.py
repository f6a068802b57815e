"""General NetCDF: a variable per channel, along time or in bursts."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from pydantic import TypeAdapter

from swellbook.core.arrays import Floats
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.readers.netcdf.channels import Chosen, barometer_channel, pressure_reference, wave_channels
from swellbook.readers.netcdf.parameters import chosen_variables, site
from swellbook.readers.netcdf.source import Source, open_netcdf
from swellbook.readers.netcdf.times import Sampling
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.table.parameters import has_true_north, parameter_channels, wind_channels

_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
# Seconds. Rows with less of a pause between them are one continuous record.
_PAUSE = 10.0

Choice = tuple[Chosen, Instrument]


def _waves(source: Source, settings: Reading) -> Choice:
    saved = _saved(source)
    if ready := chosen_variables(parameter_channels, source, settings):
        true_north = saved.true_north or has_true_north([channel for _, channel in ready])
        return ready, replace(saved, gives="parameters", true_north=true_north, **site(source))
    chosen = wave_channels(source, settings)
    reference = saved.pressure_reference or pressure_reference(chosen)
    return chosen, replace(saved, rate=settings.sample_rate or saved.rate, pressure_reference=reference)


def _air_pressure(source: Source, settings: Reading) -> Choice:
    return barometer_channel(source, settings), Instrument()


def _wind(source: Source, settings: Reading) -> Choice:
    return chosen_variables(wind_channels, source, settings), Instrument()


def _read(choose: Callable[[Source, Reading], Choice], file: RawFile, settings: Reading) -> Iterator[Block]:
    with open_netcdf(file) as source:
        chosen, instrument = choose(source, settings)
        sampling = Sampling(source, chosen[0][0], settings, sea_states=instrument.gives == "parameters")
        for part in sampling.parts():
            values = {}
            for variable, channel in chosen:
                numbers = variable.read(sampling.axes, part, settings.missing).ravel()
                values[channel.name] = channel.convert(numbers, ())
            time = sampling.times(part, list(values.values()))
            if part.start == 0 and sampling.in_bursts:
                instrument = replace(instrument, bursts=len(sampling.axes) == 1 or _pauses(time, part.stop))
            yield Block(time, values, instrument)


def _saved(source: Source) -> Instrument:
    try:
        # Samples that were saved from `swellbook.read` describe their instrument.
        return TypeAdapter(Instrument).validate_python(json.loads(source.attributes["instrument"]))
    except (KeyError, TypeError, ValueError):
        return Instrument(bursts="duty_cycle_n_burst" in source.attributes)


def _pauses(time: Floats, rows: int) -> bool:
    return 2 * int((np.diff(time[np.isfinite(time)]) > _PAUSE).sum()) >= rows - 1


READER = Reader(
    "netcdf",
    lambda file: file.head.startswith(_MARKS),
    partial(_read, _waves),
    read_air_pressure=partial(_read, _air_pressure),
    read_wind=partial(_read, _wind),
)
