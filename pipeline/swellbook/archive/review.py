"""The flags that depend on more than one record. They are set over a whole archive, after every change to it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swellbook.analysis.neighbours import history
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import DAY, HOUR
from swellbook.core.rows import join, roll_up
from swellbook.core.station import Exclusion, Period
from swellbook.core.variables import TESTS, Flag, Origin
from swellbook.seastate.quality import flags

# A sea state bears on the flags of those up to this many seconds before and after it, and on no others.
REACH = 3 * DAY
NEIGHBOUR_TESTS = ("qc_departure", "qc_flat_line", "qc_jump")
REVIEWED = (*NEIGHBOUR_TESTS, "qc_excluded", "qc")
NEEDED = ("time", "hm0", "origin", *TESTS)

# Three-hourly sea states are still neighbours. Across a longer step the sea may have become anything.
_LONGEST_STEP = 3.5 * HOUR
_FEWEST_VALUES, _SHORTEST_HISTORY = 6, 6 * HOUR
# Hm0 scatters by about this share from sampling alone, however steady the last values happened to be.
_LEAST_SCATTER = 0.05


def expect_good(rows: Rows) -> None:
    """A worker's guess, which is nearly always right and then spares the writer from amending a summary."""
    for name in NEIGHBOUR_TESTS:
        rows[name][_usable(rows)] = Flag.GOOD


def reviewed(
    rows: Rows,
    periods: Sequence[Period],
    exclusions: Sequence[Exclusion] = (),
    earlier: Rows | None = None,
    later: Rows | None = None,
) -> Rows:
    """Ordered rows with these flags set. `earlier` and `later` hold the NEEDED columns of those within REACH."""
    rows = {**rows, "qc_excluded": np.full(rows["time"].size, Flag.NOT_EVALUATED, np.int8)}
    for start, end, _ in exclusions:
        rows["qc_excluded"][(rows["time"] < end) & ((rows["end"] > start) | (rows["time"] >= start))] = Flag.FAILED
    context = join([{name: part[name] for name in NEEDED} for part in (earlier, rows, later) if part])
    first = earlier["time"].size if earlier else 0
    usable = _usable(context)
    time, hm0 = context["time"][usable], context["hm0"][usable]
    past = history(time, hm0, DAY, _LONGEST_STEP)
    period = np.searchsorted([period.end for period in periods], time, "right")
    limits = np.array([(q.departure, q.jump, *q.flat_line) for q in (p.settings.quality for p in periods)])
    departure, jump, suspect_run, failed_run = limits[period].T
    found = {
        "qc_departure": flags(
            suspect=abs(hm0 - past.mean) > departure * np.maximum(past.deviation, _LEAST_SCATTER * past.mean),
            untested=(past.size < _FEWEST_VALUES) | (past.seconds < _SHORTEST_HISTORY),
        ),
        "qc_flat_line": flags(
            suspect=past.repeats + 1 >= suspect_run,
            failed=past.repeats + 1 >= failed_run,
            # Values that others computed come rounded, and so repeat by nature.
            untested=(past.size == 0) | (context["origin"][usable] == Origin.PARAMETERS),
        ),
        "qc_jump": flags(suspect=abs(past.change) > jump * np.maximum(past.step / HOUR, 1), untested=past.size == 0),
    }
    for name, values in found.items():
        column = np.full(usable.size, Flag.NOT_EVALUATED, np.int8)
        column[usable] = values
        rows[name] = column[first : first + rows["time"].size]
    roll_up(rows)
    return rows


def passed_own_tests(rows: Rows, index: Any = slice(None)) -> Mask:
    return np.all([rows[name][index] != Flag.FAILED for name in TESTS if name not in REVIEWED], axis=0)


def _usable(rows: Rows) -> Mask:
    """By a sea state's own tests alone, or one flag would hang on an endless chain of earlier ones."""
    measured = (rows["origin"] != Origin.HINDCAST) & (rows["qc_excluded"] != Flag.FAILED)
    return np.isfinite(rows["hm0"]) & passed_own_tests(rows) & measured
