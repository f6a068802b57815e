"""Why a sea state has its flags."""

from collections.abc import Sequence

from swellbook.core.arrays import Rows
from swellbook.core.rows import fires
from swellbook.core.station import Period
from swellbook.core.variables import TESTS


def evidence(rows: Rows, index: int, periods: Sequence[Period]) -> dict[str, str]:
    """Each test that fired on one sea state, and why. `rows` holds all columns of those within REACH of it."""
    return {name: test.reason for name, test in TESTS.items() if fires(rows[name][index])}
