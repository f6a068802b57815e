"""Sea states as a table of parameters gives them, taken through the quality tests with no file or store."""

import numpy as np

from swellbook.archive.neighbour_flags import with_neighbour_flags
from swellbook.core.rows import blank_rows
from swellbook.core.settings import Settings
from swellbook.core.station import Period
from swellbook.core.variables import Origin
from swellbook.seastate.judgement import judged


def always(**quality):
    return [Period(-np.inf, np.inf, Settings(quality=quality))]


def tabled(step=1, hours=None, quality=None, origin=Origin.PARAMETERS, **columns):
    """Judged but not with_neighbour_flags. They are `step` hours apart, or at these `hours`."""
    count = np.broadcast(*columns.values(), 0 if hours is None else hours).size
    rows = blank_rows(count, 1)
    rows["time"][:] = rows["end"][:] = 3600 * (step * np.arange(count) if hours is None else np.asarray(hours))
    for name, values in {"origin": origin, **columns}.items():
        rows[name][:] = values
    return judged(rows, Settings(quality=quality or {}))


def flagged(quality=None, **keys):
    return with_neighbour_flags(tabled(quality=quality, **keys), always(**quality or {}))


def where(flags, level):
    return np.flatnonzero(flags == level).tolist()
