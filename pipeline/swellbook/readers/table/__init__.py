"""General tables: a row per sample or sea state, and a column per channel."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.strangers import refuse_writing
from swellbook.readers.table.channels import Channel, barometer_channel, given_column, pressure_reference, wave_channels
from swellbook.readers.table.clock import Clock
from swellbook.readers.table.delimited import is_text, open_delimited
from swellbook.readers.table.headers import meaning
from swellbook.readers.table.parameter_names import parameter_meaning
from swellbook.readers.table.parameters import has_true_north, parameter_channels, wind_channels
from swellbook.readers.table.source import Column, Table
from swellbook.readers.table.workbook import is_workbook, open_workbook

Choice = tuple[Sequence[Channel], Instrument]


def _waves(columns: list[Column], settings: Reading) -> Choice:
    if ready := parameter_channels(columns, _meaning, partial(given_column, columns, settings), settings):
        return ready, Instrument(gives="parameters", true_north=has_true_north(ready))
    channels = wave_channels(columns, settings)
    return channels, Instrument(rate=settings.sample_rate, pressure_reference=pressure_reference(channels))


def _air_pressure(columns: list[Column], settings: Reading) -> Choice:
    return [barometer_channel(columns, settings)], Instrument()


def _wind(columns: list[Column], settings: Reading) -> Choice:
    return wind_channels(columns, _meaning, partial(given_column, columns, settings), settings), Instrument()


def _meaning(column: Column) -> str | None:
    return parameter_meaning(column.title) or meaning(column.title)[0]


def _read(choose: Callable[[list[Column], Reading], Choice], file: RawFile, settings: Reading) -> Iterator[Block]:
    try:
        table = open_workbook(file) if is_workbook(file) else open_delimited(file)
        channels, instrument = choose(table.columns, settings)
        clock = Clock(table, settings, sea_states=instrument.gives == "parameters")
    except UnreadableFile:
        if is_text(file):
            refuse_writing(file)
        raise
    return _blocks(table, channels, instrument, clock, settings)


def _blocks(
    table: Table, channels: Sequence[Channel], instrument: Instrument, clock: Clock, settings: Reading
) -> Iterator[Block]:
    rows = garbled_rows = 0
    for piece in table.pieces([*clock.columns, *(channel.column for channel in channels)]):
        values, garbled = {}, piece.broken
        for channel in channels:
            numbers, unreadable = piece.numbers(channel.column)
            values[channel.name] = channel.convert(numbers, settings.missing)
            garbled = garbled | unreadable
        time = clock.times(piece, list(values.values()))
        if np.isnan(time).any():
            # The empty rows that spreadsheets leave are no damage.
            kept = ~piece.empty_rows()
            time, garbled, values = time[kept], garbled[kept], {name: each[kept] for name, each in values.items()}
        rows += time.size
        garbled_rows += int(garbled.sum())
        # Rows with no time are counted by the registry.
        yield Block(time, values, instrument, piece.cut + int((garbled & np.isfinite(time)).sum()))
    if rows > 1 and garbled_rows == rows:
        labels = ", ".join(channel.column.label for channel in channels[:12])
        raise UnreadableFile(f"no row holds plain numbers in {labels}; check `columns`")


READER = Reader(
    "table",
    lambda file: is_workbook(file) or is_text(file),
    partial(_read, _waves),
    read_air_pressure=partial(_read, _air_pressure),
    read_wind=partial(_read, _wind),
)
