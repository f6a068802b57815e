"""The test of a sea state's parameters against what a sea can have, wherever they came from."""

import numpy as np

from swellbook.core.arrays import Ints, Mask, Rows
from swellbook.core.thresholds import Quality
from swellbook.seastate.quality import flags

_PERIODS = ("tp", "te", "tm01", "tm02", "tz")
_SPREADS = ("spread_peak", "spread_mean")


def _outside(rows: Rows, names: tuple[str, ...], ends: tuple[float, float]) -> Mask:
    return np.any([(rows[name] < ends[0]) | (rows[name] > ends[1]) for name in names if name in rows], axis=0)


def range_flags(rows: Rows, limits: Quality) -> Ints:
    """The flags of `qc_range`. Missing parameters are passed over."""
    known = [~np.isnan(rows[name]) for name in ("hm0", *_PERIODS, *_SPREADS) if name in rows]
    return flags(
        suspect=_outside(rows, _PERIODS, limits.period) | _outside(rows, _SPREADS, limits.spread),
        failed=_outside(rows, ("hm0",), (0, limits.hm0)),
        untested=~np.any(known, axis=0),
    )
