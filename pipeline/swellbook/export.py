"""Sea states as text, one per line or object."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from swellbook.arrays import Rows
from swellbook.clock import to_iso
from swellbook.variables import VARIABLES

SCALARS = tuple(name for name, variable in VARIABLES.items() if variable.shape == "scalar")


def write_csv(parts: Iterable[Rows], stream: TextIO) -> None:
    # Every field is a number or a time, so none needs quoting.
    stream.write(",".join(["time", *SCALARS]) + "\n")
    for rows in parts:
        stream.writelines(",".join(fields) + "\n" for fields in _lines(rows))


def write_json(rows: Rows, stream: TextIO) -> None:
    objects = [
        {"time": time, **{name: json.loads(text or "null") for name, text in zip(SCALARS, fields, strict=True)}}
        for time, *fields in _lines(rows)
    ]
    stream.write(json.dumps(objects, indent=1) + "\n")


def _lines(rows: Rows) -> Iterator[tuple[str, ...]]:
    return zip(map(to_iso, rows["time"]), *(_texts(rows[name]) for name in SCALARS), strict=True)


def _texts(column: NDArray[Any]) -> list[str]:
    """The shortest digits that give the stored number back."""
    known = np.isfinite(column)
    texts = np.full(column.size, "", object)
    texts[known] = [text.removesuffix(".0") for text in column[known].astype(str).tolist()]
    return texts.tolist()
