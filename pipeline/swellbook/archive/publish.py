"""The one writer: gather the candidates of a stretch, and store what the rule makes of them."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.archive import review
from swellbook.archive.candidates import Place, as_candidates, fingerprints, history_summaries
from swellbook.archive.facts import Facts
from swellbook.archive.marks import Marks
from swellbook.archive.news import News
from swellbook.archive.rule import Verdict, apply_rule
from swellbook.archive.shelf import Shelf
from swellbook.archive.sources import follow_edits, spare_sources
from swellbook.archive.summaries import publish_summaries
from swellbook.core import cf
from swellbook.core.arrays import Floats, Mask, Rows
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

    def facts(self) -> Facts:
        return Facts(self.station.periods, Marks.of(self.station, self.ledger), self.ledger.contents.held())

    def review_again(self, year: int) -> None:
        self.publish(year_span(year), None, self.facts())

    def publish(
        self,
        stretch: Interval,
        offered: Rows | None,
        facts: Facts,
        decide: Callable[[Rows, Facts], Verdict] = apply_rule,
    ) -> News:
        """Decide on the stored sea states of a stretch and the candidates that are `offered` for it."""
        facts = replace(facts, stretch=stretch)
        # Rivals may start a day from the stretch. Flags change within REACH of those, and look as far again.
        reflagged = _widened(stretch, DAY + review.REACH)
        shelf = Shelf(self.version, self.grid, _widened(reflagged, review.REACH))
        history = take(shelf.history, ~np.isin(fingerprints(shelf.history), fingerprints(shelf.archive)))
        stored = [as_candidates(history, Place.HISTORY), as_candidates(shelf.archive, Place.ARCHIVE)]
        rows = join([*stored, offered] if offered else stored)
        follow_edits(rows, facts)
        verdict = decide(rows, facts)
        spare_sources(rows, verdict, facts.marks, self.ledger)
        standing = _in_order(rows, verdict.fate == Fate.STANDS)
        self._require_years(shelf, rows["time"][standing])
        # The history goes first and the archive last, so a run that is cut off loses nothing and does all again.
        self._write_history(shelf, rows, verdict)
        guessed = take({name: rows[name] for name in review.REVIEWED}, standing)
        self._review(rows, standing, reflagged)
        new = take(rows, standing)
        publish_summaries(self.version, shelf.archive, new, guessed)
        for year, count in shelf.put_archive(new, self.attributes).items():
            # A missing year stays counted, for `verify` to find, unless a run that was cut off had emptied it.
            emptied = self.version.history(year).exists() and clipped(facts.touched, year_span(year))
            if count or shelf.count(year) or emptied:
                self.ledger.note_year(year, count)
        return News.of(rows, verdict)

    def _require_years(self, shelf: Shelf, times: Floats) -> None:
        """Starting a year anew would hide its loss."""
        for year in self.ledger.years().keys() & shelf.years:
            if not shelf.count(year) and np.ptp(times.searchsorted(year_span(year))):
                raise StoreError(f"{self.version.archive(year)} is missing; use `swellbook verify --repair`")

    def _write_history(self, shelf: Shelf, rows: Rows, verdict: Verdict) -> None:
        # One that returns to the archive stays here too, until the archive is known to have it.
        returning = (rows["place"] == Place.HISTORY) & (verdict.fate == Fate.STANDS)
        chosen = _in_order(rows, verdict.in_history | returning)
        history = take(rows, chosen) | {"fate": np.where(returning, rows["fate"], verdict.fate)[chosen]}
        dates = dict(zip(fingerprints(shelf.history).tolist(), shelf.history["since"].tolist(), strict=True))
        since = [dates.get(each, time.time()) for each in fingerprints(history).tolist()]
        history["since"] = np.where(history["since"] > 0, history["since"], since)
        arriving = take(history, history["place"] != Place.HISTORY)
        summaries = {
            target: self.version.summary(start) if place == Place.ARCHIVE else Path(summary)
            for target, start, place, summary in zip(
                history_summaries(self.version, arriving),
                arriving["time"],
                arriving["place"],
                arriving["summary"],
                strict=True,
            )
            if summary or place == Place.ARCHIVE
        }
        keep_summaries(summaries, self.version.work)
        order = np.lexsort((fingerprints(history), history["since"], history["time"]))
        shelf.put_history(take(history, order), self.attributes)

    def _review(self, rows: Rows, standing: np.ndarray, stretch: Interval) -> None:
        first, stop = rows["time"][standing].searchsorted(stretch)
        needed = {name: rows[name] for name in (*review.NEEDED, "end")}
        earlier, middle, later = (take(needed, part) for part in np.split(standing, [first, stop]))
        found = review.reviewed(middle, self.station.periods, self.station.exclusions, earlier, later)
        for name in review.REVIEWED:
            rows[name][standing[first:stop]] = found[name]


def _widened(stretch: Interval, seconds: float) -> Interval:
    return stretch[0] - seconds, stretch[1] + seconds


def _in_order(rows: Rows, among: Mask) -> np.ndarray:
    chosen = np.flatnonzero(among)
    return chosen[np.argsort(rows["time"][chosen], kind="stable")]
