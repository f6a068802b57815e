"""The tables in a JSON document, wherever they are nested, or in a file with a record on each line."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.readers.containers.columns import table_of
from swellbook.readers.fields import Table
from swellbook.readers.rawfile import RawFile

# These keys only wrap their values, so they are left out of a title.
_WRAPPER = re.compile(r"(?i)properties|attributes|data|values?|fields|(?:measurement|observation|parameter|result)s?")
_TITLES = re.compile(r"(?i)column_?names|columns|cols|fields|headers?|names|titles")
_UNITS = re.compile(r"(?i).*units?|uom")
_MOST_TABLES = 200


class _Found(NamedTuple):
    path: tuple[str, ...]
    columns: dict[str, list[Any]]
    # The objects that it lies in, from the outermost to its own.
    around: tuple[dict[str, Any], ...]

    @property
    def rows(self) -> int:
        return max(map(len, self.columns.values()), default=0)


def is_json(file: RawFile) -> bool:
    """Whether it is one document, or one to a line. A table under a header of JSON is neither."""
    if not (b"{" in file.head[:200] or b"[" in file.head[:200]):
        return False
    head = file.head_text.lstrip()
    if not re.match(r'[\[\s]*\{\s*"|\[\s*\[|\[\s*\]\s*$', head):
        return False
    try:
        _, end = json.JSONDecoder().raw_decode(head)
    except (ValueError, RecursionError):
        # A long document is cut where the head ends.
        return True
    return head[end:].lstrip()[:1] in ("", "{")


def json_tables(file: RawFile) -> Iterator[Table]:
    """The longest table comes first. An object with no table in it is a table of one row."""
    with file.open() as stream:
        text = ""
        while piece := stream.read(1 << 24):
            file.check_growth(len(text := text + piece))
    try:
        document, damaged = _parsed(text)
        found = sorted(_tables_in(document, (), ()), key=lambda each: -each.rows)
        found = found or ([_Found((), _columns_of([document]), ())] if isinstance(document, dict) else [])
    except RecursionError:
        raise UnreadableFile("its JSON is nested too deeply; save its rows as CSV") from None
    if not (found := [each for each in found if each.rows]):
        raise NoWaves("it is JSON with no rows in it")
    if len(found) > _MOST_TABLES:
        raise UnreadableFile(f"it is JSON with over {_MOST_TABLES} tables; save the wanted rows as one")
    for each in found:
        table = table_of(list(each.columns), list(each.columns.values()), _units(each))
        name = ("table", "/".join(each.path)) if len(found) > 1 else None
        yield replace(table, lines=tuple(_lines(each)), name=name).with_cut(damaged)


def _parsed(text: str) -> tuple[Any, int]:
    """The document, or the list of a file's lines, with the number of lines that are damaged."""
    try:
        return json.loads(text), 0
    except ValueError as fault:
        cause = str(fault)
    lines, records = [line for line in text.split("\n") if line.strip()], []
    for line in lines:
        try:
            records += [json.loads(line)] if line.startswith("{") else []
        except ValueError:
            continue
    if 2 * len(records) < len(lines) or not records:
        raise UnreadableFile(f"it is JSON that is cut short or damaged ({cause}); copy it again")
    return records, len(lines) - len(records)


def _tables_in(node: Any, path: tuple[str, ...], around: tuple[dict[str, Any], ...]) -> list[_Found]:
    if isinstance(node, list):
        if _are(node, list):
            return [_Found(path, _under_a_header(node, around[-1] if around else {}), around)]
        if not _are(node, dict) or (path and _TITLES.fullmatch(path[-1])):
            return []
        # Each entry is a row, unless the entries hold longer tables themselves, as those of several places do.
        if max((each.rows for each in _tables_in(node[0], path, around)), default=0) < 3:
            return [_Found(path, _columns_of(node), around)]
        return [found for at, each in enumerate(node, 1) for found in _tables_in(each, (*path, str(at)), around)]
    if not isinstance(node, dict):
        return []
    if indexed := _indexed_columns(node):
        return [_Found(path, indexed, around)]
    own, around = _listed_columns(node), (*around, node)
    inner = [each for key in node if key not in own for each in _tables_in(node[key], (*path, key), around)]
    return [_Found(path, own, around), *inner] if own else inner


def _are(values: Any, kind: type) -> bool:
    return bool(values) and all(isinstance(each, kind) for each in values)


def _is_flat(value: Any) -> bool:
    cells = value.values() if isinstance(value, dict) else value
    return isinstance(value, list | dict) and bool(value) and not any(isinstance(x, list | dict) for x in cells)


def _indexed_columns(node: dict[str, Any]) -> dict[str, list[Any]]:
    """The columns of an object of the form `{time: {title: value}}` or `{title: {time: value}}`, as pandas writes."""
    if not (_are(node.values(), dict) and all(map(_is_flat, node.values()))):
        return {}
    if all(key[:1].isdigit() for key in node):
        return _with_index(list(node), _columns_of(list(node.values())))
    index = list(dict.fromkeys(key for column in node.values() for key in column))
    if all(key[:1].isdigit() for key in index):
        return _with_index(index, {title: [column.get(key) for key in index] for title, column in node.items()})
    return {}


def _listed_columns(node: dict[str, Any]) -> dict[str, list[Any]]:
    """The longest lists of an object, which stand side by side. A short list by itself is no table."""
    lists = {key: values for key, value in node.items() if (values := _listed(value)) and not _UNITS.fullmatch(key)}
    longest = max(map(len, lists.values()), default=0)
    columns = {key: values for key, values in lists.items() if len(values) == longest and not _TITLES.fullmatch(key)}
    return columns if len(columns) > 1 or (columns and longest > 100 and "index" not in columns) else {}


def _listed(value: Any) -> list[Any]:
    """A list of single values, which may stand beside its unit, as in `{"unit": "m", "values": [...]}`."""
    if isinstance(value, dict):
        value = next((each for key, each in value.items() if _WRAPPER.fullmatch(key)), None)
    return value if isinstance(value, list) and _is_flat(value) else []


def _with_index(index: list[Any], columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """The keys of the rows are their times, unless they are short enough to be mere numbers."""
    return {"time" if len(str(index[0])) >= 8 and "time" not in columns else "row": index} | columns


def _under_a_header(rows: list[list[Any]], beside: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Rows whose titles stand under a key beside them or in the first row. Without titles, columns go by number."""
    named = next((each for key, each in beside.items() if _TITLES.fullmatch(key) and isinstance(each, list)), None)
    if named is None and len(rows) > 1 and _are(rows[0], str) and not any(cell[:1].isdigit() for cell in rows[0]):
        named, rows = rows[0], rows[1:]
    titles = [str(_name_of(each)) for each in named or range(1, len(rows[0]) + 1)]
    columns = {title: [row[at] if len(row) == len(titles) else None for row in rows] for at, title in enumerate(titles)}
    index = beside.get("index")
    return _with_index(index, columns) if isinstance(index, list) and len(index) == len(rows) else columns


def _name_of(entry: Any) -> Any:
    return (
        next((entry[key] for key in ("name", "id", "title") if key in entry), "") if isinstance(entry, dict) else entry
    )


def _columns_of(records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    rows = [dict(_leaves(record, ())) for record in records]
    return {title: [row.get(title) for row in rows] for title in dict.fromkeys(key for row in rows for key in row)}


def _leaves(node: dict[str, Any], above: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    """The single values of an object. A nested one has the keys above it in its title, as in `swell Hs`."""
    for key, value in node.items():
        words = above if _WRAPPER.fullmatch(key) and (above or isinstance(value, dict)) else (*above, key)
        if isinstance(value, dict):
            yield from _leaves(value, words)
        elif not isinstance(value, list):
            yield " ".join(words), value


def _units(found: _Found) -> dict[str, str]:
    """Units by title, from an object or a list of units, or from a unit beside each column or each title."""
    units: dict[str, Any] = {}
    for node in found.around:
        for key, value in node.items():
            if _UNITS.fullmatch(key) and isinstance(value, dict):
                units |= value
            elif _UNITS.fullmatch(key) and isinstance(value, list):
                titles = next((each for name, each in node.items() if _TITLES.fullmatch(name)), found.columns)
                units |= dict(zip(map(str, map(_name_of, titles)), value, strict=False))
            described = value if isinstance(value, list) and _TITLES.fullmatch(key) else [value]
            for entry in (each for each in described if isinstance(each, dict)):
                title = key if entry is value else str(_name_of(entry))
                units[title] = entry.get("unit") or entry.get("units") or units.get(title)
    return {title: unit for title, unit in units.items() if isinstance(unit, str)}


def _lines(found: _Found) -> Iterator[str]:
    """The single values around a table, as the lines `key: value` that would stand above a header."""
    for node in found.around:
        for key, value in node.items():
            if isinstance(value, dict) and _is_flat(value) and not (_UNITS.fullmatch(key) or key in found.columns):
                yield from (f"{name}: {each}" for name, each in value.items())
            elif not isinstance(value, list | dict) and value is not None:
                yield f"{key}: {value}"
