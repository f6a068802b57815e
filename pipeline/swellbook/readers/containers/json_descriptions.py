"""What a JSON document says around a table: the units of its columns, and single values such as a zone."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

# These are the keys under which a document lists the titles and the units of its columns.
TITLES = re.compile(r"(?i)column_?names|columns|cols|fields|headers?|names|titles")
UNITS = re.compile(r"(?i).*units?|uom")

Path = tuple[str, ...]
# The objects that a table lies in, from the outermost to its own, each with its path.
Around = tuple[tuple[Path, dict[str, Any]], ...]
# An object, with the key that it stands under. The key is empty for the objects that a table lies in.
Description = tuple[str, dict[str, Any]]


def name_of(entry: Any) -> str:
    """A title, which may be given as an object like `{"name": "Hs", "unit": "m"}`."""
    if not isinstance(entry, dict):
        return str(entry)
    return next((str(entry[key]) for key in ("parameter", "variable", "name", "id", "title") if key in entry), "")


def descriptions(around: Around, tables: Sequence[Path]) -> Iterator[Description]:
    """The objects around a table, and all those within them that hold none of the document's `tables`."""

    def within(key: str, node: Any, path: Path) -> Iterator[Description]:
        if isinstance(node, dict | list) and not any(table[: len(path)] == path for table in tables):
            yield from [(key, node)] if isinstance(node, dict) else []
            for name, inner in node.items() if isinstance(node, dict) else ((key, each) for each in node[:200]):
                yield from within(name, inner, (*path, name))

    for path, node in around:
        yield "", node
        yield from (each for key, value in node.items() for each in within(key, value, (*path, key)))


def units_in(described: Sequence[Description], titles: Sequence[str]) -> dict[str, str]:
    """Units by title, from an object or a list of units, or from a `unit` that stands with a title."""
    units: dict[str, Any] = {}
    for key, node in described:
        units |= node if UNITS.fullmatch(key) else {}
        if isinstance(unit := node.get("unit") or node.get("units"), str):
            units |= {key: unit, name_of(node): unit}
        for listed in (value for name, value in node.items() if UNITS.fullmatch(name) and isinstance(value, list)):
            own = next((each for name, each in node.items() if TITLES.fullmatch(name) and type(each) is list), titles)
            units |= dict(zip(map(name_of, own), listed, strict=False))
    return {title: unit for title, unit in units.items() if isinstance(unit, str)}


def lines_in(described: Sequence[Description], titles: Sequence[str]) -> Iterator[str]:
    """The single values as the lines `key: value` that would stand above a header."""
    for key, node in described:
        values = {name: each for name, each in node.items() if each is not None and not isinstance(each, list | dict)}
        if UNITS.fullmatch(key):
            # Units may be given for a kind of quantity, as in `{"height": "ft"}`.
            yield from (f"{name} in {unit}" for name, unit in values.items() if name not in titles)
        elif not (key in titles or (key and "value" in node)):
            # A unit is that of the thing which its own object describes, such as the depth.
            subject = f"{key} {name_of(node)} " if key else ""
            is_of_a_column = name_of(node) in titles
            for name, each in values.items():
                if not UNITS.fullmatch(name):
                    yield f"{name}: {each}"
                elif not is_of_a_column:
                    yield f"{subject}{name}: {each}"
