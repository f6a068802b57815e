"""Which of several sea states with one time stands."""

from typing import Any

import numpy as np

from swellbook.archive.review import passed_own_tests
from swellbook.core.arrays import Floats, Ints, Rows
from swellbook.core.variables import Origin

_TELLING = ("hm0", "h13", "hmax", "te", "tp", "tm01", "tm02", "tz", "dp", "dm", "power_direction")


def standing(rows: Rows, index: Any = slice(None)) -> Floats:
    """Merits along the first axis, the weightiest first. More is better in each."""
    origin = rows["origin"][index]
    merits = [
        origin != Origin.HINDCAST,
        passed_own_tests(rows, index),
        -origin,
        np.nan_to_num(usable_seconds(rows, index)),
        np.sum([np.isfinite(rows[name][index]) for name in _TELLING], axis=0),
        # The second harmonic comes in files of its own, and shows in none of those parameters.
        np.isfinite(rows["a2"][index]).any(axis=-1),
    ]
    return np.array(merits, float)


def usable_seconds(rows: Rows, index: Any) -> Floats:
    return rows["coverage"][index] * (rows["end"][index] - rows["time"][index])


def best_of_each_time(rows: Rows) -> Ints:
    """Indices in the order of time, one to a second as summaries are named. Between equals, the later file decides."""
    second = np.floor(rows["time"])
    order = np.lexsort((rows["time"], rows["source"], *standing(rows)[::-1], second))
    return order[np.diff(second[order], append=np.inf) > 0]
