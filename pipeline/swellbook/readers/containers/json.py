"""The tables in a JSON document, wherever they are nested, or in a file with a record on each line."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.readers.containers.columns import table_of
from swellbook.readers.containers.json_descriptions import (
    TITLES,
    UNITS,
    Around,
    descriptions,
    lines_in,
    name_of,
    units_in,
)
from swellbook.readers.fields import Table
from swellbook.readers.rawfile import RawFile

# These keys only wrap their values, so they are left out of a title.
_WRAPPER = re.compile(r"(?i)properties|attributes|data|values?|fields|(?:measurement|observation|parameter|result)s?")
_MOST_TABLES = 200


class _Found(NamedTuple):
    path: tuple[str, ...]
    columns: dict[str, list[Any]]
    around: Around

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
    """The longest table comes first."""
    try:
        document, damaged = _parsed(_text(file))
        tables = _measurements_in(document)
    except RecursionError:
        raise UnreadableFile("its JSON is nested too deeply; save its rows as CSV") from None
    named = list(map(_with_named_values, tables))
    names = [list(new.columns)[1] for new, old in zip(named, tables, strict=True) if new is not old]
    if len(set(names)) == len(tables) > 1:
        yield _as_long_table(named).with_cut(damaged)
        return
    for found in named:
        units, lines = _described(found, tables)
        table = table_of(list(found.columns), list(found.columns.values()), units).with_cut(damaged)
        yield replace(table, lines=lines, name=("table", "/".join(found.path)) if len(tables) > 1 else None)


def _described(found: _Found, tables: list[_Found]) -> tuple[dict[str, str], tuple[str, ...]]:
    titles, described = list(found.columns), list(descriptions(found.around, [each.path for each in tables]))
    return units_in(described, titles), tuple(dict.fromkeys(lines_in(described, titles)))


def _as_long_table(series: list[_Found]) -> Table:
    """Series of one parameter each, set end to end, so that they are joined by time like any long table."""
    rows: list[tuple[Any, ...]] = []
    for each in series:
        (_, times), (name, values) = each.columns.items()
        unit = _described(each, series)[0].get(name)
        rows += [(time, name, value, unit) for time, value in zip(times, values, strict=True)]
    table = table_of(["time", "parameter", "value", "unit"], list(map(list, zip(*rows, strict=True))))
    return replace(table, lines=_described(series[0], series)[1])


def _text(file: RawFile) -> str:
    """The whole text, whose one line may be of any length."""
    text = ""
    with file.open() as stream:
        while piece := stream.read(1 << 24):
            text += piece
            file.check_growth(len(text))
    return text


def _measurements_in(document: Any) -> list[_Found]:
    found = sorted(_tables_in(document, (), ()), key=lambda each: each.rows, reverse=True)
    if not found and isinstance(document, dict):
        # An object with no table in it is a single row, such as the latest observation.
        found = [_Found((), _columns_of([document]), ())]
    if not (found := [each for each in found if each.rows]):
        raise NoWaves("it is JSON with no rows in it")
    if len(found) > _MOST_TABLES:
        raise UnreadableFile(f"it is JSON with over {_MOST_TABLES} tables; save the wanted rows as one")
    return [each for each in found if not _is_description(each)] or found


def _is_description(found: _Found) -> bool:
    """A table with no numbers describes another, as a list of titles with their units does."""
    return not any(re.match(r"[-+]?\d", str(cell)) for column in found.columns.values() for cell in column[:20])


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


def _tables_in(node: Any, path: tuple[str, ...], around: Around) -> list[_Found]:
    if isinstance(node, list):
        if _are(node, list):
            return [_Found(path, _under_a_header(node, around[-1][1] if around else {}), around)]
        if not _are(node, dict) or (path and TITLES.fullmatch(path[-1])):
            return []
        # Each entry is a row, unless the entries hold longer tables themselves, as those of several places do.
        if max((each.rows for each in _tables_in(node[0], path, around)), default=0) < 3:
            return [_Found(path, _columns_of(node), around)]
        return [found for at, each in enumerate(node, 1) for found in _tables_in(each, (*path, str(at)), around)]
    if not isinstance(node, dict):
        return []
    if indexed := _indexed_columns(node):
        return [_Found(path, indexed, around)]
    own, around = _listed_columns(node), (*around, (path, node))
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
    lists = {key: values for key, value in node.items() if (values := _listed(value)) and not UNITS.fullmatch(key)}
    longest = max(map(len, lists.values()), default=0)
    columns = {key: values for key, values in lists.items() if len(values) == longest and not TITLES.fullmatch(key)}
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
    named = next((each for key, each in beside.items() if TITLES.fullmatch(key) and isinstance(each, list)), None)
    if named is None and len(rows) > 1 and _are(rows[0], str) and not any(cell[:1].isdigit() for cell in rows[0]):
        named, rows = rows[0], rows[1:]
    titles = [name_of(each) for each in named or range(1, len(rows[0]) + 1)]
    columns = {title: [row[at] if len(row) == len(titles) else None for row in rows] for at, title in enumerate(titles)}
    index = beside.get("index")
    return _with_index(index, columns) if isinstance(index, list) and len(index) == len(rows) else columns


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


def _with_named_values(found: _Found) -> _Found:
    """A series of times and values takes the name that the object around it gives, or else its own key."""
    titles = list(found.columns)
    if len(titles) != 2 or titles[1] not in ("value", "2") or not found.around:
        return found
    keys = [key for key in found.path if not (_WRAPPER.fullmatch(key) or key.isdigit())]
    name = name_of(found.around[-1][1]) or (keys[-1] if keys else titles[1])
    return found._replace(
        columns={"time" if titles[0] == "1" else titles[0]: found.columns[titles[0]], name: found.columns[titles[1]]}
    )
