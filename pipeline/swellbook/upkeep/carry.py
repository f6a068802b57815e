"""Carry into one version the sea states of another that it cannot make for itself."""

import hashlib
from functools import cache, partial
from pathlib import Path

import numpy as np

from swellbook.archive.merge import Choice, Contest
from swellbook.archive.orphans import orphans, source_names
from swellbook.archive.staged import Processed
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import Interval
from swellbook.core.rows import take
from swellbook.core.station import Station
from swellbook.ingest.run import publishing
from swellbook.store.archive import read_on_grid
from swellbook.store.layout import Version
from swellbook.store.ledger import Entry, Ledger, Outcome, open_ledger
from swellbook.store.summary import stage_amended


def carry_over(station: Station, donor: Version, heir: Version, within: Interval) -> int:
    """Those outside `within`, and those whose raw files are gone. `heir` must be up to date. Gives their number."""
    count = 0
    with publishing(station, heir) as publisher, open_ledger(donor.ledger, write=False) as donor_ledger:
        entries = partial(_as_the_donor_knew_it, donor_ledger, publisher.ledger, station.base)
        missed = cache(partial(_missed_correction, donor_ledger, publisher.ledger))
        for year in sorted({*donor.years(), *heir.years()}):
            offered, own = read_on_grid(donor.archive(year), publisher.grid), publisher.read(year)
            contest = Contest(offered, own, station.periods)
            inside = _made_again(contest, within)
            protected = [*np.flatnonzero(~inside).tolist(), *orphans(offered, np.flatnonzero(inside), entries)]
            offered["carried_over"][:] = 1
            contest.yield_to(offered, (index for index in protected if any(map(missed, source_names(offered, index)))))
            contest.settle(protected)
            rows = take(offered, contest.survive)
            # A summary keeps its own frequency grid, so a narrower band loses nothing of it.
            summaries = [
                stage_amended(path, heir.work, {"carried_over": rows["carried_over"][:1]}) if path.exists() else None
                for path in map(donor.summary, rows["time"])
            ]
            everything = np.ones(len(summaries), bool)
            publisher.write(year, own, Processed(rows, summaries), Choice(~contest.beaten, everything, ~everything))
            count += len(summaries)
    return count


def _made_again(contest: Contest, within: Interval) -> Mask:
    """The old ones in the period, less those at its ends that records of another length do not reach."""
    old, new = contest.old, contest.new
    made = _starts_within(new, within)
    first = min(new["time"][made].min(initial=np.inf), within[0] + contest.longest)
    last = new["end"][made].max(initial=within[1])
    return _starts_within(old, within) & (old["time"] >= first) & (old["end"] <= last)


def _starts_within(rows: Rows, within: Interval) -> Mask:
    return (rows["time"] >= within[0]) & (rows["time"] < within[1])


def _as_the_donor_knew_it(donor: Ledger, heir: Ledger, base: Path, name: str) -> Entry | None:
    """The heir knows which files are there now. But it may read their clocks otherwise than the donor did."""
    then, now = donor.entry(name), heir.entry(name)
    # A file that its deployment no longer reaches is left out on purpose, and not lost.
    if then is None or now is None or not (now.outcome == Outcome.READ or now.is_out_of_period):
        return now
    if then.sha256 == now.sha256 or _has_grown(base / now.file, then):
        return then._replace(outcome=Outcome.READ)
    return now._replace(ever_first=min(then.ever_first, now.first), ever_last=max(then.ever_last, now.last))


def _has_grown(path: Path, then: Entry) -> bool:
    digest, left = hashlib.sha256(), then.size
    try:
        with path.open("rb") as file:
            while chunk := file.read(min(left, 1 << 18)):
                digest.update(chunk)
                left -= len(chunk)
    except OSError:
        return False
    return digest.hexdigest() == then.sha256


def _missed_correction(donor: Ledger, heir: Ledger, name: str) -> bool:
    """Whether a file that is gone had other values for the same times when the donor, which is current, last saw it."""
    theirs, ours = donor.entry(name), heir.entry(name)
    if theirs is None or ours is None or ours.outcome != Outcome.GONE:
        return False
    return theirs.sha256 != ours.sha256 and (theirs.first, theirs.last) == (ours.first, ours.last)
