"""Keeps the rows of the nearest place, in a table that gives several positions for each time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers.fields import Field, Piece, Table
from swellbook.readers.interpret.channel import Channel
from swellbook.readers.interpret.nearest import nearest_place

# Two downloads of one place may round its position differently, by up to this many degrees.
_ROUNDING = 0.006


def at_nearest_place(
    table: Table, channels: Sequence[Channel], clock: Sequence[Field], settings: Reading, receipt: Receipt
) -> Table:
    """A buoy that moves has one position at a time, and keeps all its rows."""
    position = [each for name in ("latitude", "longitude") for each in channels if each.name == name]
    if len(position) != 2 or settings.select or not clock:
        return table
    columns = [each.column for each in position]

    def places_of(piece: Piece) -> np.ndarray:
        """The positions as complex numbers, which are quick to sort and to compare."""
        north, east = (each.convert(piece.numbers(each.column)[0], settings.missing) for each in position)
        return north + 1j * east

    has_data: dict[complex, bool] = {}
    for number, piece in enumerate(table.pieces([*clock, *columns, channels[0].column])):
        places = places_of(piece)
        if number == 0 and not _share_stamps(piece, clock, places):
            return table
        heights = channels[0].convert(piece.numbers(channels[0].column)[0], settings.missing)
        has_data = dict.fromkeys(np.unique(places[np.isfinite(places)]).tolist(), False) | has_data
        has_data |= dict.fromkeys(np.unique(places[np.isfinite(places + heights)]).tolist(), True)
    if not has_data:
        return table
    known = np.array(list(has_data))
    chosen = known[nearest_place(known.real, known.imag, np.array(list(has_data.values())), settings, receipt)]

    def pieces(wanted: Sequence[Field]) -> Iterator[Piece]:
        for piece in table.pieces([*wanted, *columns]):
            yield piece.take((places_of(piece) == chosen) | piece.broken)

    return replace(table, pieces=pieces)


def _share_stamps(piece: Piece, clock: Sequence[Field], places: np.ndarray) -> bool:
    """Whether a few fixed places have rows for the same times."""
    known = np.isfinite(places)
    stamps = pc.binary_join_element_wise(*(piece.texts(column).filter(known) for column in clock), " ")
    times = stamps.dictionary_encode().indices.to_numpy()
    distinct, which = np.unique(places[known], return_inverse=True)
    visits, count = np.unique(times + 1j * which).size, np.unique(times).size
    are_apart = np.abs(distinct - distinct[:1]).max(initial=0) > _ROUNDING
    return bool(are_apart and visits > 1.2 * count and (count == 1 or 2 * distinct.size <= visits))
