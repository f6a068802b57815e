"""Make a version's summaries agree with the sea states that are about to stand."""

from pathlib import Path

import numpy as np

from swellbook.archive.candidates import FoundIn, history_summaries
from swellbook.archive.neighbour_flags import NEIGHBOUR_FLAGS
from swellbook.core.arrays import Mask, Rows
from swellbook.core.rows import equal_rows, take
from swellbook.store.archive import COLUMNS
from swellbook.store.files import move_into_place
from swellbook.store.layout import Version
from swellbook.store.summary import stage_amended

# What can change in a sea state after its summary was written.
_AMENDABLE = (*NEIGHBOUR_FLAGS, "carried_over")


def summaries_for_history(version: Version, history: Rows) -> dict[Path, Path]:
    """Of the candidates that are new to the history: from the name of each summary there to where it is now."""
    archived = history["found_in"] == FoundIn.ARCHIVE
    arriving = take(history, archived | history["summary"].astype(bool))
    found = (
        Path(summary) if summary else version.summary(start)
        for start, summary in zip(arriving["time"].tolist(), arriving["summary"], strict=True)
    )
    return dict(zip(history_summaries(version, arriving), found, strict=True))


def publish_summaries(version: Version, old: Rows, new: Rows, guessed: Rows) -> None:
    """`new` are the standing candidates, and `guessed` the flags that they had before their review."""
    _, in_old, in_new = np.intersect1d(old["time"], new["time"], assume_unique=True, return_indices=True)

    def as_archived(names: list[str]) -> Mask:
        same = np.zeros(new["time"].size, bool)
        same[in_new] = equal_rows({name: old[name][in_old] for name in names}, {n: new[n][in_new] for n in names})
        return same

    same_values = as_archived([name for name in COLUMNS if name not in _AMENDABLE])
    same_flags, as_guessed = as_archived(list(_AMENDABLE)), equal_rows(guessed, new)
    returning = np.flatnonzero(new["found_in"] == FoundIn.HISTORY)
    new["summary"][returning] = history_summaries(version, take(new, returning))
    staged: dict[float, str] = {}
    for index in np.flatnonzero((new["found_in"] != FoundIn.ARCHIVE) | ~same_flags).tolist():
        start, offered = float(new["time"][index]), new["summary"][index]
        if same_values[index] and (published := version.summary(start)).exists():
            if not same_flags[index]:
                staged[start] = _amended(version, published, new, index)
        elif offered and new["found_in"][index] == FoundIn.JUST_MADE and as_guessed[index]:
            staged[start] = offered
        elif offered and Path(offered).exists():
            staged[start] = _amended(version, Path(offered), new, index)
    for start in np.setdiff1d(old["time"], [*new["time"][same_values], *staged]).tolist():
        version.summary(start).unlink(missing_ok=True)
    move_into_place((summary, version.summary_name(start)) for start, summary in staged.items())


def _amended(version: Version, summary: Path, rows: Rows, index: int) -> str:
    return stage_amended(summary, version.work, {name: rows[name][[index]] for name in _AMENDABLE})
