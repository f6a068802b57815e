"""The sea states among which the rule chooses: rows that also say where each comes from.

Beside the archive's columns they have `place`, `fingerprint`, the `fate` and `since` of the history, and `summary`:
the path of a summary that is staged or belongs to another version, or None.
"""

import zlib
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path

import numpy as np

from swellbook.core.arrays import Floats, Ints, Rows
from swellbook.core.variables import GROUPS
from swellbook.store.layout import Version


class FoundIn(IntEnum):
    """Between equals that are only kept, the later place is the more recent word."""

    HISTORY = 0
    ARCHIVE = 1
    OTHER_VERSION = 2
    JUST_MADE = 3


# What makes two sea states the same: what was measured, and not how it was flagged or brought here.
FINGERPRINTED = (
    *("time", "end", "origin", "latitude", "longitude", "qc_provider"),
    *(
        variable.name
        for title, group in GROUPS.items()
        for variable in group
        if variable.shape == "scalar" and not variable.codes and title != "provenance"
    ),
)
_SALTS = np.array([[zlib.crc32(name.encode())] for name in FINGERPRINTED], np.uint64)


def as_candidates(rows: Rows, place: FoundIn, summaries: Sequence[Path | str | None] | None = None) -> Rows:
    count = rows["time"].size
    return {
        "fate": np.zeros(count, np.int8),
        "since": np.zeros(count),
        **rows,
        "fingerprint": fingerprints(rows),
        "found_in": np.full(count, place, np.int8),
        "summary": np.full(count, None, object) if summaries is None else np.array(summaries, object),
    }


def fingerprints(rows: Rows) -> Ints:
    """Equal for sea states with the same time and values. A variable that is missing in both changes nothing."""
    values = np.array([rows[name] for name in FINGERPRINTED], float) + 0.0
    bits = values.view(np.uint64) + _SALTS
    # The mixing steps of SplitMix64.
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return bits.sum(axis=0, where=~np.isnan(values)).view(np.int64)


def history_summaries(version: Version, rows: Rows) -> list[Path]:
    """Where the history has, or would have, the summary of each."""
    return list(map(version.history_summary, rows["time"].tolist(), fingerprints(rows).tolist()))


def extents(rows: Rows) -> tuple[Floats, Floats]:
    """The stretch that the samples of each really cover. Where that is not known, its whole record."""
    start, end = rows["samples_start"].astype(float), rows["samples_end"].astype(float)
    return rows["time"] + np.nan_to_num(start), np.where(np.isnan(end), rows["end"], rows["time"] + end)
