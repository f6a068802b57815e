"""What to tell a user when a test fires so often that a setting or the source is the likely cause."""

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.rows import fires
from swellbook.core.variables import Flag, Origin
from swellbook.seastate.ranges import NEXT_TO_ZERO, significant_height

# A wrong setting spoils many sea states. A fault of the instrument, or a rare sea, spoils few.
_MANY = 0.25
# Zeros look like data in any other program, so they are told from a smaller share.
_MANY_ZEROS = 0.01
_LAND = "it may be an outage or a model's cell on land, so check the source, and `latitude`, `longitude` or `select`"
_HINTS = {
    "qc_outside_band": "peak at an end of `band` or have much energy above it; if those are waves, widen `band`",
    "qc_range": "have a value out of range; check `units` and `columns`, or for a tank set `quality.period`",
    "qc_steepness": "are steeper than a sea can be; check `units`, `columns` and `sample_rate`",
    "qc_depth": "are too high for the depth; check `depth` and `units`, or a pressure sensor's `atmosphere`",
    "qc_heights": "have heights that contradict one another; check `columns`, `units` and `band`",
}


def hints(rows: Rows) -> list[str]:
    """One line for each such test, which names the keys to look at."""
    found = []
    for name, hint in _HINTS.items():
        fired, tested = fires(rows[name]).sum(), (rows[name] != Flag.NOT_EVALUATED).sum()
        if fired and fired >= _MANY * tested:
            found.append(f"{name}: {fired} of {tested} sea states {hint}")
    return found + _hints_of_zeros(rows)


def _hints_of_zeros(rows: Rows) -> list[str]:
    height, count = significant_height(rows), rows["time"].size
    # A ready spectrum with no energy has no height at all, and fails the signal test.
    empty = np.isnan(height) & (rows["qc_signal"] == Flag.FAILED) & (rows["origin"] != Origin.SAMPLES)
    if count and empty.all():
        return [f"qc_signal: every spectrum is zero or missing; {_LAND}"]
    zeros = (fires(rows["qc_flat_line"]) & (height < NEXT_TO_ZERO)).sum()
    if not zeros or zeros < _MANY_ZEROS * count:
        return []
    if not (height >= NEXT_TO_ZERO).any():
        return [f"qc_flat_line: the height is zero, or next to it, throughout; {_LAND}"]
    return [
        f"qc_flat_line: {zeros} of {count} sea states have a height of zero, or next to it, that no calm explains; "
        "they look like an outage, so check the source"
    ]
