"""The test for a feed that repeats itself, which rounded values in a steady sea must pass."""

import numpy as np

from swellbook.analysis.neighbours import equal_run, is_multiple
from swellbook.archive.outliers import LONGEST_STEP
from swellbook.core.arrays import Floats, Rows
from swellbook.core.clock import HOUR
from swellbook.core.variables import Flag, Origin
from swellbook.seastate.limits import Limit, graded

_PERIODS = ("tp", "te", "tm01", "tm02", "tz")
# In a stuck feed these variables repeat along with the height, where they are known.
COMPANIONS = (*_PERIODS, "hmax", "dp", "dm")

# The steadiest sea takes about 20 hours to change by 1 %, so a coarsely rounded height can stay the same for longer.
# A calm is taken to be no steadier than a sea that is four rounding steps high.
_HOURS_TO_DOUBLE, _FEWEST_STEPS = 2000, 4
# Heights come rounded to one of these steps in metres, the coarsest first. The first is a foot.
_RESOLUTIONS = (0.3048, 0.1, 0.03048, 0.01)
# A true run of equal values is shorter by the first factor for each other variable that repeats with the height, and
# by the second if any period has decimals.
_COMPANION, _FINE_PERIOD = 1.5, 4
# A table may repeat each sea state until the next is measured.
_LEAST_HOURS = 6
# A run fails when it is this many times as long as a true sea could make it.
_BEYOND_DOUBT = 3


def flat_line_limits(rows: Rows, height: Floats, counts: Floats, reach: float) -> list[Limit]:
    """The limits on how long the values of each sea state may have stayed the same.

    `counts` holds the suspect and the failed number of equal sea states in a row, along its first axis.
    """
    time, given = rows["time"], rows["origin"] == Origin.PARAMETERS
    runs = [equal_run(time, height, reach, LONGEST_STEP), *(equal_run(time, rows[name], reach) for name in COMPANIONS)]
    start, end = np.fmax.reduce([run[0] for run in runs]), np.fmin.reduce([run[1] for run in runs])
    # Values that were computed from samples or spectra are not rounded, so they have no cause to repeat, but in a calm.
    so_far = np.where(given | (height == 0), np.nan, _count(time, start, time))
    alone = np.where(given, _natural_hours(height), np.nan)
    together = np.maximum(alone / _sooner(rows), _LEAST_HOURS)
    hours = [_hours(time, start, end, fewest) for fewest in counts]
    height_hours = _hours(time, *runs[0], counts[1])
    return [
        *graded("equal sea states in a row:", so_far, counts - 1),
        Limit(Flag.SUSPECT, "every value unchanged for", hours[0], together, "h"),
        Limit(Flag.FAILED, "every value unchanged for", hours[1], _BEYOND_DOUBT * together, "h"),
        Limit(Flag.SUSPECT, "hm0 unchanged for", height_hours, _BEYOND_DOUBT * np.maximum(alone, _LEAST_HOURS), "h"),
    ]


def _count(time: Floats, start: Floats, end: Floats) -> Floats:
    return (time.searchsorted(end, "right") - time.searchsorted(start)).astype(float)


def _hours(time: Floats, start: Floats, end: Floats, fewest: Floats) -> Floats:
    """The hours of each sea state's run. They are 0 if the run is short, and for its first value, which is true."""
    return np.where((time > start) & (_count(time, start, end) >= fewest), (end - start) / HOUR, 0)


def _natural_hours(height: Floats) -> Floats:
    """How long a sea could keep this height, as finely as it is written."""
    resolution = np.select([is_multiple(height, step) for step in _RESOLUTIONS], _RESOLUTIONS, _RESOLUTIONS[-1])
    return _HOURS_TO_DOUBLE / np.maximum(height / resolution, _FEWEST_STEPS)


def _sooner(rows: Rows) -> Floats:
    """The factor by which the other variables shorten a true run. Zeros do not count, since a calm repeats them."""
    companions = np.sum([rows[name] > 0 for name in COMPANIONS], axis=0)
    fine = np.any([(rows[name] > 0) & ~is_multiple(rows[name], 1) for name in _PERIODS], axis=0)
    return _COMPANION**companions * np.where(fine, _FINE_PERIOD, 1)
