"""The last step of making sea states, whatever they were made from."""

from swellbook.core.arrays import Rows
from swellbook.core.rows import roll_up
from swellbook.core.settings import Settings
from swellbook.seastate.ranges import range_flags


def judged(rows: Rows, settings: Settings) -> Rows:
    """The same rows, with the tests on their parameters run and `qc` set."""
    rows["qc_range"][:] = range_flags(rows, settings.quality)
    roll_up(rows)
    return rows
