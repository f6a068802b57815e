"""Reads every table of a file, be they sheets or parts of a text, and never joins those of different places."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from swellbook.core.clock import Interval
from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.table import places
from swellbook.readers.table.looks import Look, look_of
from swellbook.readers.table.source import Table

# Raises at once if the table cannot be read at all.
ReadTable = Callable[[Table, Reading], Iterator[Block]]


@dataclass
class _Read:
    table: Table
    spans: list[Interval] = field(default_factory=list)
    gives: str = ""


def read_tables(tables: Iterable[Table], read: ReadTable, settings: Reading, receipt: Receipt) -> Iterator[Block]:
    done: list[_Read] = []
    failed: list[tuple[Table, UnreadableFile]] = []
    passed: dict[str, list[str]] = {}
    for table in tables:
        keys = {key: table.labels[key.lower()] for key in settings.select if key.lower() in table.labels}
        if other := [key for key in keys if not places.is_wanted(keys[key], settings.select[key])]:
            passed.setdefault(other[0], []).append(keys[other[0]])
            receipt.account(_name(table), "not read: `select` takes another")
            continue
        rest = {key: choice for key, choice in settings.select.items() if key not in keys}
        try:
            blocks = read(table, settings.model_copy(update={"select": rest}) if keys else settings)
        except UnreadableFile as fault:
            failed.append((table, fault))
            continue
        if done and not keys:
            _check_place(table, done[0].table)
        if done and _sheet(table) != _sheet(done[-1].table) and not keys:
            blocks = iter(_unless_overlapping(table, list(blocks), done, receipt))
        elif done:
            _check_numbered_columns(settings, receipt)
        done.append(own := _Read(table))
        if _sheet(table):
            receipt.parts.setdefault(_name(table), "used")
        for block in blocks:
            if _sheet(table) and np.isfinite(block.time).any():
                own.spans.append((float(np.nanmin(block.time)), float(np.nanmax(block.time))))
                own.gives = block.instrument.gives
            yield block
    if done:
        _tell_of_failures(failed, receipt)
    elif failed:
        raise max(failed, key=lambda pair: _holds_waves(pair[0]))[1]
    elif passed:
        key, labels = next(iter(passed.items()))
        raise places.no_such_place(key, settings.select[key], labels)


def _sheet(table: Table) -> str:
    return table.labels.get("sheet", "")


def _name(table: Table) -> str:
    if _sheet(table):
        return f"sheet `{_sheet(table)}`"
    return "the table headed " + ", ".join(column.label for column in table.columns[:4])


def _holds_waves(table: Table) -> bool:
    return any(look_of(column, kind) is Look.WAVES for column in table.columns for kind in (True, False))


def _check_place(table: Table, first: Table) -> None:
    for key in sorted(table.labels.keys() & first.labels.keys() - {"sheet"}):
        if not places.is_wanted(table.labels[key], first.labels[key]):
            raise places.several_places("its headers name", key, [first.labels[key], table.labels[key]])


def _check_numbered_columns(settings: Reading, receipt: Receipt) -> None:
    if any(isinstance(choice, int) for choice in settings.columns.values()):
        receipt.notice("its header changes on the way, and `columns` goes by number; name the columns by title")


def _unless_overlapping(table: Table, blocks: list[Block], done: list[_Read], receipt: Receipt) -> list[Block]:
    """A sheet that goes on from the others is more of the same. One for the same times is of another place or kind."""
    time = np.concatenate([np.empty(0), *(block.time for block in blocks)])
    if not (time := time[np.isfinite(time)]).size:
        return blocks
    for earlier in (each for each in done if each.spans):
        start, end = np.min(earlier.spans), np.max(earlier.spans)
        shared = min(end, time.max()) - max(start, time.min())
        overlaps = shared >= 0 and 2 * shared >= min(end - start, np.ptp(time))
        if overlaps and [each.title for each in table.columns] == [each.title for each in earlier.table.columns]:
            raise places.several_places(
                "sheets for the same times hold", "sheet", [_sheet(earlier.table), _sheet(table)]
            )
        if overlaps or earlier.gives != blocks[0].instrument.gives:
            receipt.account(_name(table), "not read")
            receipt.notice(
                f"{_name(table)} is not read, since it has other columns than {_name(earlier.table)}; "
                f"{places.select_hint('sheet', _sheet(table))}, or list it in `ignore`",
                about=_sheet(table),
            )
            return []
    return blocks


def _tell_of_failures(failed: list[tuple[Table, UnreadableFile]], receipt: Receipt) -> None:
    for table, fault in failed:
        receipt.parts.setdefault(_name(table), "not read")
        if not _sheet(table) or (_holds_waves(table) and not isinstance(fault, NoWaves)):
            receipt.notice(f"{_name(table)} is not read: {fault}", about=_sheet(table))
