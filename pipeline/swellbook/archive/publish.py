"""The one writer: gather the candidates of a stretch, and store what the rule makes of them."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from swellbook.archive import neighbour_flags
from swellbook.archive.candidates import FoundIn, as_candidates
from swellbook.archive.context import Context
from swellbook.archive.counts import SeaStateCounts
from swellbook.archive.file_patterns import FilePatterns
from swellbook.archive.rule import Ruling, apply_rule
from swellbook.archive.shelf import Shelf
from swellbook.archive.sources import follow_edits, spare_sources
from swellbook.archive.summaries import publish_summaries, summaries_for_history
from swellbook.core import cf
from swellbook.core.arrays import Floats, Ints, Rows
from swellbook.core.clock import DAY, Interval, year_span
from swellbook.core.errors import StoreError
from swellbook.core.grid import Grid
from swellbook.core.intervals import clipped
from swellbook.core.rows import join, take
from swellbook.core.station import Station
from swellbook.store.history import Fate, keep_summaries
from swellbook.store.layout import Version
from swellbook.store.ledger import Ledger
from swellbook.store.recipe import Recipe


@dataclass(frozen=True)
class Publisher:
    station: Station
    version: Version
    ledger: Ledger

    @cached_property
    def grid(self) -> Grid:
        return Grid.of(self.station.settings)

    @cached_property
    def attributes(self) -> dict[str, Any]:
        return {**cf.global_attributes(self.station.name), "recipe": Recipe.of(self.station).as_json()}

    def context(self) -> Context:
        return Context(self.station.periods, FilePatterns.of(self.station, self.ledger), self.ledger.contents.held())

    def flag_again(self, year: int) -> None:
        self.publish(year_span(year), None, self.context())

    def publish(
        self,
        stretch: Interval,
        offered: Rows | None,
        context: Context,
        decide: Callable[[Rows, Context], Ruling] = apply_rule,
    ) -> SeaStateCounts:
        """Decide on the stored sea states of a stretch and the candidates that are `offered` for it."""
        context = replace(context, stretch=stretch)
        # Rivals may start a day from the stretch. Flags change within REACH of those, and look as far again.
        reflagged = _widened(stretch, DAY + neighbour_flags.REACH)
        shelf = Shelf(self.version, self.grid, _widened(reflagged, neighbour_flags.REACH))
        history, archive = as_candidates(shelf.history, FoundIn.HISTORY), as_candidates(shelf.archive, FoundIn.ARCHIVE)
        stored = [take(history, ~np.isin(history["fingerprint"], archive["fingerprint"])), archive]
        rows = join([*stored, offered] if offered else stored)
        follow_edits(rows, context)
        ruling = decide(rows, context)
        spare_sources(rows, ruling, context.patterns, self.ledger)
        standing = ruling.standing(rows)
        self._require_years(shelf, rows["time"][standing])
        # The history goes first and the archive last, so a run that is cut off loses nothing and does all again.
        past = _history_after(rows, ruling, history)
        keep_summaries(summaries_for_history(self.version, past), self.version.work)
        shelf.put_history(past, self.attributes)
        guessed = take({name: rows[name] for name in neighbour_flags.NEIGHBOUR_FLAGS}, standing)
        self._review(rows, standing, reflagged)
        new = take(rows, standing)
        publish_summaries(self.version, shelf.archive, new, guessed)
        for year, count in shelf.put_archive(new, self.attributes).items():
            # A missing year stays counted, for `verify` to find, unless a run that was cut off had emptied it.
            emptied = self.version.history(year).exists() and clipped(context.touched, year_span(year))
            if count or shelf.count(year) or emptied:
                self.ledger.note_year(year, count)
        return SeaStateCounts.of(rows, ruling)

    def _require_years(self, shelf: Shelf, times: Floats) -> None:
        """Starting a year anew would hide its loss."""
        for year in self.ledger.years().keys() & shelf.years:
            if not shelf.count(year) and np.ptp(times.searchsorted(year_span(year))):
                raise StoreError(f"{self.version.archive(year)} is missing; use `swellbook verify --repair`")

    def _review(self, rows: Rows, standing: Ints, stretch: Interval) -> None:
        first, stop = rows["time"][standing].searchsorted(stretch)
        needed = {name: rows[name] for name in (*neighbour_flags.NEEDED, "end")}
        earlier, middle, later = (take(needed, part) for part in np.split(standing, [first, stop]))
        found = neighbour_flags.with_neighbour_flags(
            middle, self.station.periods, self.station.exclusions, earlier, later
        )
        for name in neighbour_flags.NEIGHBOUR_FLAGS:
            rows[name][standing[first:stop]] = found[name]


def _history_after(rows: Rows, ruling: Ruling, before: Rows) -> Rows:
    # One that returns to the archive stays here too, until the archive is known to have it.
    returning = (rows["found_in"] == FoundIn.HISTORY) & (ruling.fate == Fate.STANDS)
    fate = np.where(returning, rows["fate"], ruling.fate)
    history = take(rows | {"fate": fate}, ruling.in_history | returning)
    dates = dict(zip(before["fingerprint"].tolist(), before["since"].tolist(), strict=True))
    since = [dates.get(each, time.time()) for each in history["fingerprint"].tolist()]
    history["since"] = np.where(history["since"] > 0, history["since"], since)
    return take(history, np.lexsort((history["fingerprint"], history["since"], history["time"])))


def _widened(stretch: Interval, seconds: float) -> Interval:
    return stretch[0] - seconds, stretch[1] + seconds
