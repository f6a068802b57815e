"""Whether `01/02/2024` has the day or the month first. The order of the rows settles it, even if it changes."""

import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from swellbook.core.arrays import Floats, Ints
from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.readers.notation.dates import Stamps, parse_iso, parse_stamps, split_stamps

_OTHER_ORDER = {"dmy": "mdy", "mdy": "dmy"}
_YEAR_LAST = re.compile(r"(?i)(?:[a-z]+,? )?\d\d?[-/.]\d\d?[-/.](\d{1,4})")
# Swapping day and month moves a date by more seconds than this.
_LEAST_SWAP = 20 * 86400
# A reading of the dates costs 1 for each jump in time. A change of order costs a little less than one jump.
_CHANGE_COST, _NO_SUCH_DATE_COST = 0.9, 3.0


def possible_orders(examples: Iterable[str]) -> list[str]:
    """The orders of day, month and year that the spelling of these stamps allows. It is empty if they need none."""
    dates = [_YEAR_LAST.match(cell) for cell in examples]
    years = [len(found[1]) for found in dates if found]
    if 2 * len(years) <= len(dates):
        return []
    return ["dmy", "mdy"] if 2 * years.count(4) > len(years) else ["dmy", "mdy", "ymd"]


def header_order(header: str) -> str | None:
    """The order in a header such as `Date (dd/mm/yyyy)`."""
    found = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", header.lower())
    return "".join(found.groups()) if found else None


def settle_order(pieces: Iterable[pa.Array], orders: list[str], example: str) -> str:
    """The only order under which the dates exist and time runs evenly. It reads no further than it must."""
    differ = False
    before = pa.array([], pa.string())
    for piece in pieces:
        cells, before = pa.concat_arrays([before, piece]), piece[-1:]
        times = {order: parse_stamps(cells, order)[0] for order in orders}
        counts = {order: int(np.isfinite(time).sum()) for order, time in times.items()}
        most = max(counts.values())
        if np.isfinite(list(times.values())).any(axis=0).sum() > most + 2:
            # No one order fits all the rows, so `DateReader` must follow the changes.
            return max(orders, key=counts.__getitem__)
        # A damaged row or two rules nothing out.
        orders = [order for order in orders if most - counts[order] <= min(2, most // 10)]
        even = [order for order in orders if _runs_evenly(times[order])]
        if len(orders) == 1 or len(even) == 1:
            return (even or orders)[0]
        differ = differ or any((np.abs(times[order] - times[orders[0]]) > 0).any() for order in orders)
    if differ:
        raise NeedsSetting(
            f"day and month cannot be told apart in `{example}`; set `date_order` to {' or '.join(orders)}"
        )
    return orders[0]


def _runs_evenly(time: Floats) -> bool:
    """Whether the date changes, and does so like the steps within a day and not for a single row."""
    time = time[np.isfinite(time)]
    steps = np.abs(np.diff(time))
    new_day = np.diff(time // 86400) != 0
    return bool(new_day.any() and steps[new_day].max() <= (1.5 * steps[~new_day].max(initial=0) or 86400))


class DateReader:
    """Reads the stamps of one table, piece after piece.

    Files that were joined, or saved by a spreadsheet of another country, change between day first and month first.
    Each date is read in the order that keeps the rows in sequence with the fewest changes.
    """

    def __init__(self, order: str | None, is_stated: bool) -> None:
        # An order that the user or the header states is left only where a date does not exist in it.
        self._order, self._is_stated = order, is_stated
        self._last_cell = pa.array([], pa.string())
        self.has_changed = self._has_read = False

    def read(self, cells: pa.Array) -> tuple[Floats, pa.Array | None]:
        """The same as `parse_stamps` gives."""
        before, self._last_cell = self._last_cell, cells[-1:]
        self._has_read = len(before) > 0
        plain = parse_iso(cells)
        if plain and not (np.abs(np.diff(plain[0])) > _LEAST_SWAP).any() and not self.has_changed:
            return plain
        stamps = split_stamps(pa.concat_arrays([before, cells]))
        year_last = np.array([bool(_YEAR_LAST.fullmatch(date)) for date in stamps.dates])
        if self._order is None and year_last[stamps.which].sum() > 2:
            example = stamps.dates[year_last.argmax()]
            self._order = settle_order([cells], possible_orders([example]), example)
        # A program that has swapped day and month where it could may have saved the result in ISO 8601. Its dates
        # after the 12th show that, so a record of the first day of each month is left alone.
        swapped, days = stamps.days("ydm"), stamps.days(self._order)
        may_be_swapped = self.has_changed or year_last.any() or (np.isnan(swapped) & np.isfinite(days)).any()
        other = np.where(year_last, stamps.days(_OTHER_ORDER.get(self._order or "")), swapped)
        both = np.array([days, other])[:, stamps.which]
        chosen = self._following_changes(stamps, both, year_last[stamps.which]) if may_be_swapped else both[0]
        return stamps.seconds(chosen)[len(before) :], stamps.zones[len(before) :]

    def _following_changes(self, stamps: Stamps, days: Floats, year_last: np.ndarray) -> Floats:
        """`days` has the day of each row in the present order, and in the other."""
        rows = np.flatnonzero(np.isfinite(days + stamps.time_of_day).any(axis=0))
        # A run is a stretch of rows with one date.
        starts = np.flatnonzero(np.diff(stamps.which[rows], prepend=-1))
        times = (86400 * days + stamps.time_of_day)[:, rows]
        within = np.delete(np.abs(np.diff(stamps.time_of_day[rows])), starts[1:] - 1)
        is_proven = bool((np.isnan(times[0]) & year_last[rows]).any())
        if starts.size < 2:
            return days[0]
        # These are the steps into each run, for either order of the run before it and either order of its own.
        steps = np.abs(times[None, :, starts[1:]] - times[:, None, starts[1:] - 1])
        jumps = steps > (1.5 * np.median(within[within > 0]) if within.any() else 86400)
        # With no proof, the rows must be a day or less apart, and a change of order must do away with a jump.
        is_steady = within.any() or np.mean(steps[0, 0] == 86400) > 0.3
        helps = (jumps[0, 0] & (steps <= 86400).any(axis=(0, 1))).any()
        if not (is_proven or (is_steady and helps and not self._is_stated)):
            return days[0]
        # Between jumps, the shorter is the likelier.
        costs = jumps + (0.02 * np.log1p(np.nan_to_num(steps) / 86400) if is_proven else 0)
        orders = _cheapest_orders(
            costs, np.isnan(times[:, starts]), is_free_start=not (self._has_read or self._is_stated)
        )
        if not orders.any():
            return days[0]
        if (
            starts.size > 20
            and np.mean(steps[orders[:-1], orders[1:], np.arange(starts.size - 1)] > _LEAST_SWAP) > 0.25
        ):
            raise UnreadableFile(
                "some of its dates have the day first and others the month, and its rows are not in the order of "
                "time, which would tell them apart; export it again with dates like 2024-01-31"
            )
        chosen = days[0].copy()
        chosen[rows] = days[np.repeat(orders, np.diff(starts, append=rows.size)), rows]
        self.has_changed = True
        if orders[-1] and year_last[rows[-1]]:
            self._order = _OTHER_ORDER[self._order or ""]
        return chosen


def _cheapest_orders(step_costs: Floats, is_impossible: np.ndarray, is_free_start: bool) -> Ints:
    """For each run, 0 to keep the present order or 1 for the other, by Viterbi's algorithm."""
    change = _CHANGE_COST * (1 - np.eye(2))
    totals, came_from = change[0] * (0.05 if is_free_start else 1) + _NO_SUCH_DATE_COST * is_impossible[:, 0], []
    for run in range(1, is_impossible.shape[1]):
        ways = totals[:, None] + change + step_costs[:, :, run - 1]
        came_from.append(ways.argmin(axis=0))
        totals = ways.min(axis=0) + _NO_SUCH_DATE_COST * is_impossible[:, run]
    orders = [int(totals.argmin())]
    for choices in reversed(came_from):
        orders.append(int(choices[orders[-1]]))
    return np.array(orders[::-1])
