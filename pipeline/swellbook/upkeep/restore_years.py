"""Rebuild damaged years of the archive and the history, one sea state at a time, from copies that are proven whole."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from swellbook.archive.losses import is_unidentified, overlap_and_share, strike_off_recovered
from swellbook.archive.publish import Publisher
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import year_span
from swellbook.core.errors import Damaged
from swellbook.core.grid import Grid
from swellbook.core.intervals import within
from swellbook.core.rows import join, take
from swellbook.store.checksums import AMENDABLE
from swellbook.store.files import set_aside
from swellbook.store.history import Fate, may_stand
from swellbook.store.layout import Part, Version
from swellbook.store.recipe import Recipe, has_same_clock
from swellbook.store.transaction import Transaction
from swellbook.store.years import list_sea_states, summary_names, write_year
from swellbook.upkeep.copies import Copies, Proof

# A copy gives only the values of a sea state. These come from the ledger.
_FROM_THE_LEDGER = ("source", "content", "fate", "since", *AMENDABLE)


def rebuild_year(transaction: Transaction, copies: Copies, year: int, grid: Grid, attributes: Mapping[str, Any]) -> int:
    """Write a year's damaged files again as the ledger lists them, and list as lost what has no whole copy.

    Gives the number of sea states that were written.
    """
    version, ledger, written = transaction.version, transaction.ledger, 0
    in_place = {part: copies.in_place(part, year) for part in Part}
    for part in Part:
        path = version.year_file(part, year)
        if transaction.is_whole(path):
            # The file has its checksum, so it is the ledger's list that is wrong if the two differ.
            list_sea_states(ledger, part, in_place[part], year_span(year))
            continue
        listed = ledger.stored.rows(year_span(year), part)
        found, missing = _find(listed, copies, version, year, in_place.values())
        ledger.lost.add(missing)
        if path.exists():
            set_aside(path, version.path, leave_in_place=True)
        order = np.lexsort((found["fingerprint"], found["since"], found["time"]))
        write_year(transaction, part, year, take(found, order), grid, attributes)
        written += order.size
    _list_unknown_as_lost(transaction, copies, year, in_place)
    return written


def _list_unknown_as_lost(transaction: Transaction, copies: Copies, year: int, in_place: Mapping[Part, Rows]) -> None:
    """Whole sea states that the ledger has never heard of must not be dropped. `recover_year` will offer them.

    A store that was copied during a run has such, and so has one whose ledger came from an older backup.
    """
    version, listed = transaction.version, transaction.ledger.stored.rows(year_span(year))
    summaries = map(str, version.summary_folder(Part.ARCHIVE, year).rglob("*.nc"))
    strays = copies.in_summaries(sorted(set(summaries) - set(summary_names(version, listed))))
    history = in_place[Part.HISTORY]
    history = history | {"fate": np.where(np.isin(history["fate"], list(Fate)[1:]), history["fate"], Fate.OUTRANKED)}
    for rows in (in_place[Part.ARCHIVE], history, strays):
        whole = (rows["proof"] == Proof.CHECKSUM) & within(rows["time"], [year_span(year)])
        transaction.ledger.lost.add(take(rows, whole & ~np.isin(rows["fingerprint"], listed["fingerprint"])))


def recover_year(publisher: Publisher, copies: Copies, year: int) -> int:
    """Offer to the rule whatever can make up for the lost sea states of a year.

    Gives the number that came from other versions with other values, and so are marked as carried over.
    """
    ledger, span = publisher.ledger, year_span(year)
    lost = ledger.lost.rows(span)
    found, _ = _find(take(lost, ~is_unidentified(lost)), copies, publisher.version, year, ())
    if found["time"].size:
        publisher.publish(span, found, publisher.context())
    if is_unidentified(lost).any():
        for rows in copies.set_aside(year):
            _offer(publisher, take(rows, _fills_a_gap(publisher, rows, year)), year)
    carried = 0
    for other in _on_the_same_clock(publisher, copies.other_versions()):
        strike_off_recovered(ledger)
        if (lost := ledger.lost.rows(span, Part.ARCHIVE))["time"].size:
            rows = copies.in_version(other, Part.ARCHIVE, year)
            wanted = _stands_in(publisher, rows, lost, year)
            if is_unidentified(lost).any():
                wanted |= _fills_a_gap(publisher, rows, year)
            rows["carried_over"] = np.ones_like(rows["carried_over"])
            carried += _offer(publisher, take(rows, wanted), year)
    strike_off_recovered(ledger)
    return carried


def _offer(publisher: Publisher, rows: Rows, year: int) -> int:
    trusted = take(rows, (rows["proof"] > Proof.NONE) & within(rows["time"], [year_span(year)]))
    return publisher.publish(year_span(year), trusted, publisher.context()).written if trusted["time"].size else 0


def _find(wanted: Rows, copies: Copies, version: Version, year: int, first: Iterable[Rows]) -> tuple[Rows, Rows]:
    """The listed sea states that have a copy, with its values, and those that have none."""
    found = [copies.in_summaries(())]

    def places() -> Iterator[tuple[Rows, bool]]:
        """The copies in each place, the quickest to read first, and whether this version made them."""
        yield from ((rows, True) for rows in first)
        yield copies.in_summaries(summary_names(version, wanted)), True
        yield from ((rows, True) for rows in copies.set_aside(year))
        for other in copies.other_versions():
            yield from ((copies.in_version(other, part, year), False) for part in Part)

    remaining = places()
    while wanted["time"].size and (place := next(remaining, None)):
        rows, is_own = place
        # The summary of a carried-over sea state is on another frequency grid, and so has only its fingerprint.
        proven = take(rows, (rows["proof"] == Proof.CHECKSUM) & is_own)
        for among, column in ((rows, "checksum"), (proven, "fingerprint")):
            index_of = {value: index for index, value in enumerate(among[column].tolist())}
            has_copy = np.isin(wanted[column], among[column])
            values = take(among, [index_of[value] for value in wanted[column][has_copy].tolist()])
            found.append(values | {name: wanted[name][has_copy] for name in _FROM_THE_LEDGER})
            wanted = take(wanted, ~has_copy)
    return join(found), wanted


def _on_the_same_clock(publisher: Publisher, others: Iterable[Version]) -> Iterator[Version]:
    """Under another clock, a version has each sea at another time. Its sea states would then be plausible and wrong."""
    for other in others:
        with suppress(Damaged):
            if has_same_clock(other, Recipe.of(publisher.station)):
                yield other


def _stands_in(publisher: Publisher, rows: Rows, lost: Rows, year: int) -> Mask:
    """Whether each of another version's sea states was made from the same samples as one that is lost."""
    ledger = publisher.ledger
    history = join([each.rows(year_span(year), Part.HISTORY) for each in (ledger.stored, ledger.lost)])
    # A file that has grown has another content, so its name must do, unless it has given other values at that time.
    same_file = overlap_and_share(rows, lost, "source") & ~overlap_and_share(rows, history, "source")
    return same_file | overlap_and_share(rows, lost, "content")


def _fills_a_gap(publisher: Publisher, rows: Rows, year: int) -> Mask:
    """Where the ledger does not know what was lost, any sea state will do that is at a time of which it has none."""
    known = publisher.ledger.stored.rows(year_span(year))
    # A sea state in the history that could stand again may be there because the lost one outranked it.
    settled = (known["fate"] == Fate.STANDS) | ~may_stand(known["fate"])
    at_a_known_time = np.isin(np.floor(rows["time"]), np.floor(known["time"][settled]))
    return np.where(rows["fate"] == Fate.STANDS, ~at_a_known_time, ~np.isin(rows["fingerprint"], known["fingerprint"]))
