"""Carry into one version the sea states of another that it cannot make for itself."""

import numpy as np

from swellbook.clock import Interval
from swellbook.rows import take
from swellbook.station import Station
from swellbook.steps.ingest import publishing
from swellbook.steps.merge import Choice, Entries, contest, orphans
from swellbook.steps.process import Processed
from swellbook.store.archive import read_on_grid
from swellbook.store.layout import Version
from swellbook.store.ledger import Entry, Ledger, Outcome, open_ledger
from swellbook.store.summary import stage_amended


def carry_over(station: Station, donor: Version, heir: Version, within: Interval) -> int:
    """Those outside `within`, and those whose raw files are gone. `heir` must be up to date. Gives their number."""
    count = 0
    with publishing(station, heir) as publisher, open_ledger(donor.ledger, write=False) as donor_ledger:
        entries = _as_the_donor_knew_them(donor_ledger, publisher.ledger)
        for year in sorted({*donor.years(), *heir.years()}):
            offered, own = read_on_grid(donor.archive(year), publisher.grid), publisher.read(year)
            inside = (offered["time"] >= within[0]) & (offered["time"] < within[1])
            protected = [*np.flatnonzero(~inside).tolist(), *orphans(offered, np.flatnonzero(inside), entries)]
            survive, beaten = contest(offered, protected, own)
            rows = take(offered, survive)
            rows["carried_over"][:] = 1
            # A summary keeps its own frequency grid, so a narrower band loses nothing of it.
            summaries = [
                stage_amended(path, heir.work, {"carried_over": rows["carried_over"][:1]}) if path.exists() else None
                for path in map(donor.summary, rows["time"])
            ]
            everything = np.ones(len(summaries), bool)
            publisher.write(year, own, Processed(rows, summaries), Choice(~beaten, everything, ~everything))
            count += len(summaries)
    return count


def _as_the_donor_knew_them(donor: Ledger, heir: Ledger) -> Entries:
    """The heir knows which files are there now. But it may read their clocks otherwise than the donor did."""

    def entry(name: str) -> Entry | None:
        then, now = donor.entry(name), heir.entry(name)
        if then is None or now is None or now.outcome != Outcome.READ:
            return now
        if then.sha256 == now.sha256:
            return then._replace(outcome=Outcome.READ)
        return now._replace(ever_first=min(then.ever_first, now.first), ever_last=max(then.ever_last, now.last))

    return entry
