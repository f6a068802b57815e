"""Turns a long table, which has a parameter and its value in each row, into one with a column for each parameter."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from swellbook.core.errors import UnreadableFile
from swellbook.readers.containers.columns import table_of
from swellbook.readers.fields import Field, Lexicon, Table
from swellbook.readers.notation.dates import CLOCK, STAMP
from swellbook.readers.notation.numbers import NUMBER
from swellbook.readers.notation.units import is_unit

if TYPE_CHECKING:
    import pandas as pd

# These are the titles in the languages of the data centres, without case or punctuation.
_PARAMETER = re.compile(
    r"(?:param(?:eter|[eèâáé]tr[eo])?s?|var(?:iable|i[aá]vel)?|quantity|measure(?:ment)?|metric|(?:observed)?property"
    r"|characteristic|channel|element|grootheid|(?:mess)?gr[oö](?:ss|ß)e|grandeur|magnitud|name|key|field|type)"
    r"(?:name|code|id|omschrijving)?"
)
_VALUE = re.compile(
    r"(?:measured|numeric|numerieke|data|result|obs|mess)?(?:val(?:ue|or|eur)?|waarde|wert)|result|reading|meting"
)
_UNIT = re.compile(r"(?:\w*units?|uom|eenheid|einheit|unit[eé]|unidade?)(?:name|code|ofmeasure\w*)?")
_FLAG = re.compile(r"\w*(?:flag|qc|qual|kwaliteit|status|valid)\w*")
_ROW_NUMBER = re.compile(r"|\w*id|index|row|record|no|nr")
_MOST_PARAMETERS = 500
_APART = "its parameters never share a stamp, so none is read beside another; round their times alike"


def long_fields(table: Table, lexicon: Lexicon) -> tuple[Field, Field] | None:
    """The fields of the parameter and of the value, or None if the table is not long."""
    values = _titled(table.fields, _VALUE)
    if len(values) != 1:
        return None
    # A table may give a parameter both a code and a description, and either under a title that is not known.
    words = [each for each in table.fields if each.examples and not each.holds(f"{NUMBER}|{STAMP}|{CLOCK}")]
    known = {
        each: sum(len(x) > 1 and not is_unit(x) and lexicon.is_known_title(x) for x in set(each.examples))
        for each in words
    }
    names = _titled(words, _PARAMETER) + [each for each in words if known[each] > 1]
    return (max(names, key=known.__getitem__), values[0]) if names else None


def widened(table: Table, parameter: Field, value: Field, lexicon: Lexicon) -> Table:
    """Whatever else differs between the parameters of one time, such as a flag, gets a column for each of them."""
    rows, damaged = _loaded(table, parameter)
    unit = next(iter(_titled(table.fields, _UNIT)), None)
    others = [each for each in table.fields if each not in (parameter, value, unit)]
    keys = _keys(rows, parameter, others, lexicon)
    # A parameter that is still repeated for one key starts another row, so that no value is lost.
    repeat = rows.groupby([*keys, parameter], sort=False).cumcount()
    wide_row = rows.groupby([*keys, repeat], sort=False).ngroup()

    def spread(part: "pd.DataFrame", of: Field) -> np.ndarray:
        cells = np.full(wide_row.nunique(), None, object)
        cells[wide_row[part.index]] = part[of]
        return cells

    shared = [each for each in others if rows[each].groupby(wide_row).nunique().max() == 1]
    own = [each for each in others if each not in shared and _qualifies_values(rows, each, parameter)]
    columns = [(each, spread(rows, each)) for each in shared]
    for name, part in rows.groupby(parameter, sort=False):
        units = [each for each in part[unit].unique() if each] if unit else []
        notes = (*units, *re.findall(r"[(\[](.*?)[)\]]", value.title), *value.notes) if len(units) < 2 else ()
        columns.append((replace(value, title=str(name), notes=notes), spread(part, value)))
        if unit and len(units) > 1:
            columns.append((replace(unit, title=f"{name} unit"), spread(part, unit)))
        columns += [(replace(each, title=f"{name} {each.title}"), spread(part, each)) for each in own]
    wide = table_of([each.title for each, _ in columns], [cells for _, cells in columns]).with_cut(damaged)
    pairs = zip(wide.fields, columns, strict=True)
    fields = [replace(new, notes=old.notes, decimal_mark=old.decimal_mark) for new, (old, _) in pairs]
    is_known = rows[parameter].isin(list(filter(lexicon.is_known_title, rows[parameter].unique())))
    are_apart = rows[parameter][is_known].nunique() > 1 and wide_row[is_known].is_unique
    return replace(table, fields=fields, pieces=wide.pieces, doubts=(*table.doubts, *([_APART] if are_apart else [])))


def _loaded(table: Table, parameter: Field) -> tuple["pd.DataFrame", int]:
    """The rows that name a parameter, as text under their fields, and the number of damaged rows."""
    import pandas as pd

    pieces = list(table.pieces(table.fields))
    cells = {each: pa.chunked_array([piece.texts(each) for piece in pieces], pa.string()) for each in table.fields}
    rows = pd.DataFrame({each: column.to_pandas().str.strip() for each, column in cells.items()})
    rows = rows[rows[parameter] != ""]
    # `HS` and `Hs.` are one parameter, which keeps its first spelling.
    plain = rows[parameter].str.normalize("NFKC").str.lower().str.strip(" .*\0")
    if plain.nunique() > _MOST_PARAMETERS:
        raise UnreadableFile(f"{parameter.label} names over {_MOST_PARAMETERS} parameters; save those of the waves")
    rows = rows.join(rows.pop(parameter).groupby(plain).transform("first"))
    return rows, sum(piece.cut + int(piece.broken.sum()) for piece in pieces)


def _qualifies_values(rows: "pd.DataFrame", field: Field, parameter: Field) -> bool:
    """A number of the row says nothing of its value, and nor does a description that is the same for a parameter."""
    varies = rows.groupby(parameter)[field].nunique().max() > 1
    return bool(_titled([field], _FLAG) or (varies and not _titled([field], _ROW_NUMBER)))


def _titled(fields: Sequence[Field], pattern: re.Pattern[str]) -> list[Field]:
    return [each for each in fields if pattern.fullmatch(re.sub(r"[(\[].*|[\W_]", "", each.title.lower()))]


def _keys(rows: "pd.DataFrame", parameter: Field, others: list[Field], lexicon: Lexicon) -> list[Field]:
    """The fields that tell the rows of the wide table apart: the time, and whatever parts several places."""
    keys = [each for each in others if lexicon.is_time_title(each.title) or each.holds(f"{STAMP}|{CLOCK}")]
    if not keys:
        return keys
    for each in sorted((each for each in others if each not in keys), key=lambda each: rows[each].nunique()):
        repeats = rows.duplicated([*keys, parameter]).sum()
        if rows.duplicated([*keys, each, parameter]).sum() < 0.8 * repeats and 2 * rows[each].nunique() <= len(rows):
            keys.append(each)
    return keys
