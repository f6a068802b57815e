"""Why a sea state is in a version's history, and not in its archive."""

from enum import IntEnum

from swellbook.core.arrays import Ints, Mask


class Fate(IntEnum):
    STANDS = 0
    # An outranked or withdrawn sea state may stand again.
    OUTRANKED = 1
    WITHDRAWN = 2
    # A sea state with one of these fates stands again only if a raw file gives it again.
    CORRECTED = 3
    READ_AGAIN = 4


def may_stand(fate: Ints) -> Mask:
    """Whether each sea state stands, or could stand again without being made again."""
    return fate <= Fate.WITHDRAWN
