"""General NetCDF: a variable per channel, along time or in bursts."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from pydantic import TypeAdapter

from swellbook.arrays import Floats
from swellbook.readers.netcdf.channels import Chosen, barometer_channel, pressure_reference, wave_channels
from swellbook.readers.netcdf.source import Source, open_netcdf
from swellbook.readers.netcdf.times import Sampling
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.table.units import to_si
from swellbook.samples import Block, Instrument
from swellbook.settings import Reading

_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
# Seconds. Rows with less of a pause between them are one continuous record.
_PAUSE = 10.0


def _read(choose: Callable[[Source, Reading], Chosen], file: RawFile, settings: Reading) -> Iterator[Block]:
    with open_netcdf(file) as source:
        chosen = choose(source, settings)
        sampling = Sampling(source, chosen[0][0], settings)
        instrument = _instrument(source, chosen, settings)
        for part in sampling.parts():
            values = {}
            for variable, channel in chosen:
                numbers = variable.read(sampling.axes, part, settings.missing).ravel()
                values[channel.name] = to_si(numbers, channel.name, channel.factor, ())
            time = sampling.times(part, list(values.values()))
            if part.start == 0 and sampling.in_bursts:
                instrument = replace(instrument, bursts=len(sampling.axes) == 1 or _pauses(time, part.stop))
            yield Block(time, values, instrument)


def _instrument(source: Source, chosen: Chosen, settings: Reading) -> Instrument:
    try:
        # Samples that were saved from `swellbook.read` describe their instrument.
        saved = TypeAdapter(Instrument).validate_python(json.loads(source.attributes["instrument"]))
    except (KeyError, TypeError, ValueError):
        saved = Instrument(bursts="duty_cycle_n_burst" in source.attributes)
    reference = saved.pressure_reference or pressure_reference(chosen)
    return replace(saved, rate=settings.sample_rate or saved.rate, pressure_reference=reference)


def _pauses(time: Floats, rows: int) -> bool:
    return 2 * int((np.diff(time[np.isfinite(time)]) > _PAUSE).sum()) >= rows - 1


READER = Reader(
    "netcdf",
    lambda file: file.head.startswith(_MARKS),
    partial(_read, wave_channels),
    read_air_pressure=partial(_read, barometer_channel),
)
