"""General tables: a row per sample, and a column per channel."""

from collections.abc import Iterator

import numpy as np

from swellbook.errors import UnreadableFile
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.table.channels import Channel, barometer_channel, pressure_reference, wave_channels
from swellbook.readers.table.clock import Clock
from swellbook.readers.table.delimited import is_text, open_delimited
from swellbook.readers.table.source import Table
from swellbook.readers.table.units import to_si
from swellbook.samples import Block, Instrument
from swellbook.settings import Reading


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    table = open_delimited(file)
    return _blocks(table, wave_channels(table.columns, settings), settings)


def _read_air_pressure(file: RawFile, settings: Reading) -> Iterator[Block]:
    table = open_delimited(file)
    return _blocks(table, [barometer_channel(table.columns, settings)], settings)


def _blocks(table: Table, channels: list[Channel], settings: Reading) -> Iterator[Block]:
    clock = Clock(table, settings)
    instrument = Instrument(rate=settings.sample_rate, pressure_reference=pressure_reference(channels))
    rows = garbled_rows = 0
    for piece in table.pieces([*clock.columns, *(channel.column for channel in channels)]):
        values, garbled = {}, piece.broken
        for channel in channels:
            numbers, unreadable = piece.numbers(channel.column)
            values[channel.name] = to_si(numbers, channel.name, channel.factor, settings.missing)
            garbled = garbled | unreadable
        time = clock.times(piece, list(values.values()))
        rows += time.size
        garbled_rows += int(garbled.sum())
        # Rows with no time are counted by the registry.
        yield Block(time, values, instrument, piece.cut + int((garbled & np.isfinite(time)).sum()))
    if rows > 1 and garbled_rows == rows:
        labels = ", ".join(channel.column.label for channel in channels)
        raise UnreadableFile(f"no row holds plain numbers in {labels}; check `columns`")


READER = Reader("table", is_text, _read, read_air_pressure=_read_air_pressure)
