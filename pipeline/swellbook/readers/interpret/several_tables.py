"""Reads every table of a file, such as the sheets of a workbook, and never joins those of different places."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from swellbook.core.clock import Interval
from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.fields import Table
from swellbook.readers.interpret import places
from swellbook.readers.interpret.columns import columns_of
from swellbook.readers.interpret.titles import header_unit, name_words
from swellbook.readers.interpret.unread import Kind, kind_of
from swellbook.readers.notation.units import unit_factor

# It raises at once if the table cannot be read at all.
ReadTable = Callable[[Table, Reading], Iterator[Block]]


@dataclass
class _Read:
    table: Table
    spans: list[Interval] = field(default_factory=list)
    gives: str = ""


def read_tables(tables: Iterable[Table], read: ReadTable, settings: Reading, receipt: Receipt) -> Iterator[Block]:
    """A table that cannot be read draws a notice. If none can, the fault of the likeliest is raised."""
    done: list[_Read] = []
    failed: list[tuple[Table, UnreadableFile]] = []
    for table in tables:
        try:
            own = _settings_for(table, settings)
            blocks = read(table, own)
        except UnreadableFile as fault:
            failed.append((table, fault))
            continue
        try:
            # Tables that `select` has chosen by their labels belong together.
            yield from _joined(table, blocks, done if own is settings else [], done, settings, receipt)
        except places.NoSuchPlace as fault:
            failed.append((table, fault))
    if failed and not done:
        raise max(failed, key=lambda pair: (_holds_waves(pair[0]), not isinstance(pair[1], places.NoSuchPlace)))[1]
    for pair in failed:
        _tell_of(*pair, receipt)


def _tell_of(table: Table, fault: UnreadableFile, receipt: Receipt) -> None:
    is_unwanted = isinstance(fault, places.NoSuchPlace)
    receipt.account(_part(table), "not read: `select` takes another" if is_unwanted else "not read")
    if not is_unwanted and (not _sheet(table) or (_holds_waves(table) and not isinstance(fault, NoWaves))):
        receipt.notice(f"{_name(table)} is not read: {fault}", about=_sheet(table) or "layout")


def _settings_for(table: Table, settings: Reading) -> Reading:
    """The settings without the entries of `select` that this table meets as a whole."""
    labels = _labels(table)
    met = {key: labels[key.lower()] for key in settings.select if key.lower() in labels}
    for key, label in met.items():
        if not places.is_wanted(label, settings.select[key]):
            raise places.no_such_place(key, settings.select[key], [label])
    rest = {key: choice for key, choice in settings.select.items() if key not in met}
    return settings.model_copy(update={"select": rest}) if met else settings


def _joined(
    table: Table, blocks: Iterable[Block], rivals: list[_Read], done: list[_Read], settings: Reading, receipt: Receipt
) -> Iterator[Block]:
    """The blocks of a table, if it can be of one place with its `rivals`. It is then added to those `done`."""
    if rivals:
        _check_place(table, rivals[0].table)
    if table.is_later and any(isinstance(choice, int) for choice in settings.columns.values()):
        receipt.notice("its header changes on the way, and `columns` goes by number; name the columns by title")
    if table.is_later and any(_loses_a_unit(each.table, table) for each in done):
        receipt.notice(
            "a later header lacks a unit that an earlier one gives, and metres are assumed; set `units`, "
            "or list `layout` in `ignore`",
            about="layout",
        )
    if _sheet(table):
        receipt.account(_part(table), "used")
        blocks = _unless_overlapping(table, list(blocks), rivals, receipt)
    own = _Read(table)
    for block in blocks:
        if _sheet(table) and np.isfinite(block.time).any():
            own.spans.append((float(np.nanmin(block.time)), float(np.nanmax(block.time))))
            own.gives = block.instrument.gives
        yield block
    done.append(own)


def _sheet(table: Table) -> str:
    """The name of a workbook's sheet or of a table in JSON. A table in a text has none."""
    return table.name[1] if table.name else ""


def _labels(table: Table) -> dict[str, str]:
    """What sets a table apart from the file's others, for `select` to choose by."""
    return dict([table.name] if table.name else []) | places.stated_places(table.lines)


def _name(table: Table) -> str:
    if table.name:
        return f"{table.name[0]} `{table.name[1]}`"
    return "the table headed " + ", ".join(column.label for column in table.fields[:4])


def _part(table: Table) -> str:
    """Sheets that are named by their dates are alike."""
    return re.sub(r"[0-9]+", "#", _name(table))


def _holds_waves(table: Table) -> bool:
    return any(
        kind_of(each, sea_states) is Kind.WAVES for each in columns_of(table.fields) for sea_states in (True, False)
    )


def _check_place(table: Table, first: Table) -> None:
    own, earlier = places.stated_places(table.lines), places.stated_places(first.lines)
    for key in sorted(own.keys() & earlier.keys()):
        if not places.is_wanted(own[key], earlier[key]):
            raise places.several_places("its headers name", key, [earlier[key], own[key]])


def _loses_a_unit(earlier: Table, later: Table) -> bool:
    scaled = [name_words(x.title)[:1] for x in earlier.fields if unit_factor(header_unit(x, "m") or "m", "m") != 1]
    return any(name_words(x.title)[:1] in scaled and not header_unit(x, "m") for x in later.fields)


def _unless_overlapping(table: Table, blocks: list[Block], done: list[_Read], receipt: Receipt) -> list[Block]:
    """A sheet that goes on from the others is more of the same. One for the same times is of another place or kind."""
    noun = table.name[0] if table.name else ""
    time = np.concatenate([np.empty(0), *(block.time for block in blocks)])
    if not (time := time[np.isfinite(time)]).size:
        return blocks
    for earlier in (each for each in done if each.spans and _sheet(each.table) != _sheet(table)):
        start, end = np.min(earlier.spans), np.max(earlier.spans)
        shared = min(end, time.max()) - max(start, time.min())
        overlaps = shared >= 0 and 2 * shared >= min(end - start, np.ptp(time))
        if overlaps and [each.title for each in table.fields] == [each.title for each in earlier.table.fields]:
            raise places.several_places(
                f"{noun}s for the same times hold", noun, [_sheet(earlier.table), _sheet(table)]
            )
        if overlaps or earlier.gives != blocks[0].instrument.gives:
            receipt.account(_part(table), "not read")
            receipt.notice(
                f"{_name(table)} is not read, since it has other columns than {_name(earlier.table)}; "
                f"{places.select_hint(noun, _sheet(table))}, or list it in `ignore`",
                about=_sheet(table),
            )
            return []
    return blocks
