"""The last step of making sea states, whatever they were made from."""

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.rows import roll_up
from swellbook.core.settings import Settings
from swellbook.core.variables import Flag, Origin
from swellbook.seastate.limits import verdict
from swellbook.seastate.ranges import SEA_TESTS, range_flags


def judged(rows: Rows, settings: Settings) -> Rows:
    """The same rows, with the tests on their parameters run and `qc` set."""
    rows["qc_range"][:] = range_flags(rows, settings.quality)
    # A model need not know the station's depth, and to fail its storms would only lower the extremes.
    worst = np.where(rows["origin"] == Origin.HINDCAST, Flag.SUSPECT, Flag.FAILED)
    # The source of a transformed sea state was tested, and shoaling takes it to these limits by design.
    tested = rows["origin"] != Origin.TRANSFORMED
    for name, limits in SEA_TESTS.items():
        rows[name][tested] = np.minimum(verdict(limits(rows, settings.quality)), worst)[tested]
    roll_up(rows)
    return rows
