"""What to tell a user when a test fires so often that a setting is the likely cause."""

from swellbook.core.arrays import Rows
from swellbook.core.rows import fires
from swellbook.core.variables import Flag

# A wrong setting spoils many sea states. A fault of the instrument, or a rare sea, spoils few.
_MANY = 0.25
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
    return found
