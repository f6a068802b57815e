"""Make a version's summaries agree with the sea states that are about to be stored.

A damaged summary is never copied or amended, since that would give the damage a good checksum. The ledger goes on
expecting the whole one, so that `verify` finds the gap.
"""

import os
from pathlib import Path

import numpy as np

from swellbook.archive.candidates import FoundIn, Summary
from swellbook.core.arrays import Mask, Rows
from swellbook.core.rows import equal_rows, take
from swellbook.store.archive import COLUMNS
from swellbook.store.checksums import AMENDABLE, is_as_written
from swellbook.store.files import link_or_copy, make_folder, set_aside, staged_name
from swellbook.store.summary import stage_amended
from swellbook.store.transaction import Transaction
from swellbook.store.years import summary_names


def keep_summaries(transaction: Transaction, history: Rows) -> None:
    """Give the history the summaries of the candidates that are new to it."""
    version = transaction.version
    arriving = take(history, (history["found_in"] == FoundIn.ARCHIVE) | history["summary"].astype(bool))
    for start, offered, target in zip(
        arriving["time"], arriving["summary"], summary_names(version, arriving), strict=True
    ):
        summary = offered or _own_summary(transaction, version.summary_name(start))
        # The name holds the sea state's fingerprint, so a summary that is there already has the same values.
        if transaction.locate(target):
            continue
        if is_as_written(*summary):
            make_folder(version.work)
            link_or_copy(summary.path, staged := staged_name(version.work))
            transaction.put(staged, target)
        else:
            _go_on_expecting(transaction, summary, target)
            if not offered and os.path.exists(summary.path):
                set_aside(Path(summary.path), version.path, leave_in_place=True)


def publish_summaries(transaction: Transaction, old: Rows, new: Rows, flags_as_staged: Mask) -> None:
    """Bring the summaries from the `old` archive to the `new` one.

    `flags_as_staged` marks the new sea states whose flags are still those that they had as candidates.
    """
    version = transaction.version
    same_values = _as_before(old, new, [name for name in COLUMNS if name not in AMENDABLE])
    same_flags = _as_before(old, new, list(AMENDABLE))
    for start in np.setdiff1d(old["time"], new["time"][same_values]).tolist():
        transaction.remove(version.summary_name(start))
    # Sea states from a table mostly have no summary, and come by the hundred thousand.
    may_offer = (new["found_in"] == FoundIn.HISTORY) | new["summary"].astype(bool)
    has_changed = (new["found_in"] != FoundIn.ARCHIVE) | ~same_flags
    for index in np.flatnonzero(has_changed & (may_offer | (same_values & ~same_flags))).tolist():
        target, offered = version.summary_name(new["time"][index]), _offered_summary(transaction, new, index)
        just_made = offered and new["found_in"][index] == FoundIn.JUST_MADE
        if (
            same_values[index]
            and transaction.locate(target)
            and not (just_made and _lacks_waves(transaction, new, index))
        ):
            if not same_flags[index]:
                _publish_amended(transaction, _own_summary(transaction, target), target, new, index)
        elif offered and just_made and flags_as_staged[index]:
            transaction.put(offered.path, target, offered.checksum)
        elif offered:
            _publish_amended(transaction, offered, target, new, index)


def _as_before(old: Rows, new: Rows, names: list[str]) -> Mask:
    """Whether each new sea state has an old one at its time that is equal in these columns."""
    _, in_old, in_new = np.intersect1d(old["time"], new["time"], assume_unique=True, return_indices=True)
    same = np.zeros(new["time"].size, bool)
    same[in_new] = equal_rows({name: old[name][in_old] for name in names}, {name: new[name][in_new] for name in names})
    return same


def _own_summary(transaction: Transaction, name: Path | str) -> Summary:
    return Summary(transaction.locate(name) or str(name), transaction.checksum(name))


def _offered_summary(transaction: Transaction, rows: Rows, index: int) -> Summary | None:
    if rows["found_in"][index] != FoundIn.HISTORY:
        return rows["summary"][index]
    name = transaction.version.history_summary(rows["time"][index], int(rows["fingerprint"][index]))
    return _own_summary(transaction, name)


def _lacks_waves(transaction: Transaction, rows: Rows, index: int) -> bool:
    """A repair rebuilds a summary without its single waves if it must. The raw file may since have come back."""
    checksum = transaction.checksum(transaction.version.summary_name(rows["time"][index]))
    return bool(checksum and not checksum.waves and rows["n_waves"][index] > 0)


def _publish_amended(transaction: Transaction, summary: Summary, target: str, rows: Rows, index: int) -> None:
    if is_as_written(*summary):
        flags = {name: rows[name][[index]] for name in AMENDABLE}
        transaction.put(stage_amended(Path(summary.path), transaction.version.work, flags), target)
    else:
        _go_on_expecting(transaction, summary, target)


def _go_on_expecting(transaction: Transaction, summary: Summary, target: str) -> None:
    if summary.checksum:
        transaction.ledger.published.set(transaction.version.name_of(target), summary.checksum)
