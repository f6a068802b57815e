"""A version's history: the sea states that do not stand in its archive, each with the reason."""

import os
import shutil
from collections.abc import Mapping
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.core import cf
from swellbook.core.arrays import Ints, Mask, Rows
from swellbook.core.grid import Grid
from swellbook.store import netcdf
from swellbook.store.archive import read_on_grid
from swellbook.store.files import make_folder, replacing, sync
from swellbook.store.layout import Version


class Fate(IntEnum):
    STANDS = 0
    # An outranked or withdrawn sea state may stand again.
    OUTRANKED = 1
    WITHDRAWN = 2
    # A sea state with one of these fates stands again only if a raw file gives it again.
    CORRECTED = 3
    READ_AGAIN = 4


def may_stand(fate: Ints) -> Mask:
    """Whether each sea state stands, or could stand again without being made again."""
    return fate <= Fate.WITHDRAWN


_COLUMNS: dict[str, tuple[str, dict[str, Any]]] = {
    "fate": (
        "i1",
        {
            "long_name": "Why the sea state is not in the archive",
            "flag_values": np.array(list(Fate)[1:], np.int8),
            "flag_meanings": " ".join(fate.name.lower() for fate in list(Fate)[1:]),
        },
    ),
    "since": ("f8", {"long_name": "When it came to the history", **cf.TIME_ENCODING}),
}


def read_history(version: Version, year: int, grid: Grid) -> Rows:
    """In the order of time, which may repeat. Beside the archive's columns there are `fate` and `since`."""
    path = version.history(year)
    rows = read_on_grid(path, grid)
    if not path.exists():
        return rows | {name: np.zeros(0, kind) for name, (kind, _) in _COLUMNS.items()}
    return rows | netcdf.read_rows(path, _COLUMNS)


def write_history(version: Version, year: int, rows: Rows, grid: Grid, attributes: Mapping[str, Any]) -> None:
    path = version.history(year)
    if not rows["time"].size:
        path.unlink(missing_ok=True)
        return
    title = f"Sea states at {attributes['station']} that do not stand in its archive"
    with replacing(path, version.work) as staged, netcdf.writing(staged, "w", format="NETCDF4") as file:
        netcdf.define_year(file, rows, grid, {**attributes, "title": title})
        for name, (kind, described) in _COLUMNS.items():
            file.createVariable(name, kind, ("time",)).setncatts(described)
        netcdf.fill(file, rows)


def keep_summaries(summaries: Mapping[Path, Path], staging: Path) -> None:
    """From the name in the history to a summary, which stays where it is. One that is there already is the same."""
    for target, summary in summaries.items():
        if summary.exists() and not target.exists():
            make_folder(target.parent)
            try:
                os.link(summary, target)
            except OSError:
                with replacing(target, staging) as staged:
                    shutil.copyfile(summary, staged)
    for folder in {target.parent for target in summaries if target.exists()}:
        sync(folder)
