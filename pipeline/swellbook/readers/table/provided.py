"""Applies the declaration of its provider to a table."""

import re
from dataclasses import replace
from typing import Any

from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers.providers import find_provider
from swellbook.readers.providers.declared import declare, under_keys
from swellbook.readers.table.source import Table


def with_provider(table: Table, settings: Reading, receipt: Receipt) -> tuple[Table, Reading]:
    titles = [column.title for column in table.columns]
    lines = [*table.lines, *(column.header for column in table.columns if column.notes)]
    if (provider := find_provider(titles, lines, settings, receipt)) is None:
        return table, settings
    pairs = zip(table.columns, declare(provider, titles), strict=True)
    columns = [replace(column, declared=declared) for column, declared in pairs]
    return replace(table, columns=columns, provider=provider), under_keys(provider, titles, settings)


def provided(table: Table) -> dict[str, Any]:
    """Fields of `Instrument`: whether it is a model, and a position as in `LATITUDE: 60.4, LONGITUDE: 3.4`."""
    if table.provider is None:
        return {}
    patterns = {name: rf"(?i)\b{name}: *(-?\d+\.?\d*) *(?:[,;]|$)" for name in ("latitude", "longitude")}
    found = {name: re.search(pattern, ";".join(table.lines)) for name, pattern in patterns.items()}
    return {"modelled": table.provider.modelled} | {name: float(each[1]) for name, each in found.items() if each}
