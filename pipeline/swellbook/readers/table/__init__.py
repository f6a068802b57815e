"""General tables: a row per sample or sea state, and a column per channel."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from swellbook.core.arrays import Floats, Mask
from swellbook.core.errors import UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import GENERAL_KEYS, Reader
from swellbook.readers.strangers import refuse_writing
from swellbook.readers.table.audit import Audit
from swellbook.readers.table.channels import (
    Channel,
    barometer_channel,
    given_column,
    north_of,
    pressure_reference,
    wave_channels,
)
from swellbook.readers.table.clock import Clock
from swellbook.readers.table.delimited import first_layout, is_text, texts
from swellbook.readers.table.headers import meaning
from swellbook.readers.table.nearest_rows import at_nearest_place
from swellbook.readers.table.parameter_names import parameter_meaning
from swellbook.readers.table.parameters import parameter_channels, wind_channels
from swellbook.readers.table.provided import provided, with_provider
from swellbook.readers.table.sections import Sections, states_something
from swellbook.readers.table.source import Column, Piece, Table
from swellbook.readers.table.statements import stated_fills
from swellbook.readers.table.units import unit_ratio
from swellbook.readers.table.whole import read_tables
from swellbook.readers.table.workbook import is_workbook, open_workbook

Choice = tuple[Sequence[Channel], Instrument]
Choose = Callable[[list[Column], Reading], Choice]


def _waves(columns: list[Column], settings: Reading) -> Choice:
    if ready := parameter_channels(columns, _meaning, partial(given_column, columns, settings), settings):
        return ready, Instrument(gives="parameters", **north_of(ready))
    channels = wave_channels(columns, settings)
    reference = pressure_reference(channels)
    return channels, Instrument(rate=settings.sample_rate, pressure_reference=reference, **north_of(channels))


def _air_pressure(columns: list[Column], settings: Reading) -> Choice:
    return [barometer_channel(columns, settings)], Instrument()


def _wind(columns: list[Column], settings: Reading) -> Choice:
    return wind_channels(columns, _meaning, partial(given_column, columns, settings), settings), Instrument()


def _meaning(column: Column) -> str | None:
    return column.declared.meaning(parameter_meaning(column.title) or meaning(column.title)[0])


def _read(choose: Choose, file: RawFile, settings: Reading) -> Iterator[Block]:
    started = False
    try:
        for block in read_tables(_tables(file), partial(_open, choose, file.receipt), settings, file.receipt):
            started = True
            yield block
    except UnreadableFile:
        if not started and is_text(file):
            refuse_writing(file)
        raise


def _tables(file: RawFile) -> Iterable[Table]:
    if is_workbook(file):
        return open_workbook(file)
    layout = first_layout(file)
    return Sections(partial(texts, file, layout), layout, file.receipt)


def _open(choose: Choose, receipt: Receipt, table: Table, settings: Reading) -> Iterator[Block]:
    table, settings = with_provider(table, settings, receipt)
    channels, instrument = choose(table.columns, settings)
    sea_states = instrument.gives == "parameters"
    clock = Clock(table, settings, receipt, sea_states)
    if sea_states:
        instrument = replace(instrument, **provided(table))
        table = at_nearest_place(table, channels, clock.columns, settings, receipt)
    audit = Audit(table.columns, channels, clock.columns, sea_states, settings, receipt)
    for line in table.lines:
        if states_something(line) or stated_fills([line]):
            receipt.account(f"line `{re.sub('[0-9]+', '#', line.strip('#,; '))[:80]}`", "heeded")
        else:
            receipt.account("other lines around the header", "harmless: no zone, unit, direction or place")
    for doubt in table.doubts:
        receipt.notice(f"{doubt}, or list `layout` in `ignore`", about="layout")
    return _blocks(table, channels, instrument, clock, audit, settings.missing + stated_fills(table.lines))


def _values(piece: Piece, channel: Channel, missing: tuple[float, ...]) -> tuple[Floats, Mask]:
    """In the channel's SI unit, and which cells were unreadable."""
    numbers, unreadable = piece.numbers(channel.column)
    values = channel.convert(numbers, missing)
    if channel.units_in:
        units, which = piece.codes(channel.units_in)
        ratios = np.array([unit_ratio(unit, channel.unit) for unit in units])[which]
        return values * ratios, unreadable | (np.isnan(ratios) & np.isfinite(values))
    return values, unreadable


def _blocks(
    table: Table,
    channels: Sequence[Channel],
    instrument: Instrument,
    clock: Clock,
    audit: Audit,
    missing: tuple[float, ...],
) -> Iterator[Block]:
    rows = garbled_rows = 0
    read = [column for channel in channels for column in (channel.column, channel.units_in) if column]
    for whole in table.pieces([*clock.columns, *read, *audit.watched]):
        piece, _ = audit.select(whole)
        values: dict[str, Floats] = {}
        garbled = piece.broken
        for channel in channels:
            own, unreadable = _values(piece, channel, missing)
            earlier = values.get(channel.name)
            values[channel.name] = own if earlier is None else np.where(np.isnan(earlier), own, earlier)
            garbled = garbled | unreadable
        time = clock.times(piece, list(values.values()))
        audit.check(piece, time, values)
        if np.isnan(time).any():
            # The empty rows that spreadsheets leave are no damage.
            kept = ~piece.empty_rows()
            time, garbled, values = time[kept], garbled[kept], {name: each[kept] for name, each in values.items()}
        rows += time.size
        garbled_rows += int(garbled.sum())
        # Rows with no time are counted by the registry.
        garbled = garbled & np.isfinite(time)
        damaged_at = np.flatnonzero(garbled).tolist() + ([time.size - 1] if piece.cut and time.size else [])
        yield Block(time, values, instrument, piece.cut + int(garbled.sum()), tuple(damaged_at))
    audit.close()
    if rows > 1 and garbled_rows == rows:
        labels = ", ".join(channel.column.label for channel in channels[:12])
        raise UnreadableFile(f"no row holds plain numbers in {labels}; check `columns`")


READER = Reader(
    "table",
    lambda file: is_workbook(file) or is_text(file),
    partial(_read, _waves),
    read_air_pressure=partial(_read, _air_pressure),
    read_wind=partial(_read, _wind),
    keys=GENERAL_KEYS,
)
