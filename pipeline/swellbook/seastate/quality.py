"""Tests on a record's samples. Each gives one flag per record."""

import numpy as np

from swellbook.analysis.level import level_change
from swellbook.analysis.masked import ratio
from swellbook.arrays import Floats, Ints, Mask
from swellbook.settings import Quality
from swellbook.variables import Flag


def flags(*, suspect: Mask | bool = False, failed: Mask | bool = False, untested: Mask | bool = False) -> Ints:
    passed = np.where(failed, Flag.FAILED, np.where(suspect, Flag.SUSPECT, Flag.GOOD))
    return np.where(untested, Flag.NOT_EVALUATED, passed)


def gap_flags(coverage: Floats, used_segments: Mask, limits: Quality) -> Ints:
    """A few scattered gaps can spare most samples and still cost most segments, so both count."""
    suspect, failed = limits.coverage
    few_segments = used_segments.sum(axis=-1) < failed * used_segments.shape[-1]
    return flags(suspect=(coverage < suspect) | few_segments, failed=(coverage < failed) | ~used_segments.any(axis=-1))


def dry_flags(head: Floats, limits: Quality) -> Ints:
    share = ratio((head < limits.dry_head).sum(axis=-1), (~np.isnan(head)).sum(axis=-1))
    suspect, failed = limits.dry_share
    return flags(suspect=share > suspect, failed=share > failed, untested=np.isnan(share))


def shift_flags(series: Floats, rate: float, limits: Quality, *, follows_tide: bool) -> Ints:
    """A sensor that `follows_tide` measures the true level, so a steady change can also be too fast."""
    change = level_change(series, rate, limits.tide_rate / 3600)
    shift = np.fmax(change.step, change.drift) if follows_tide else change.step
    suspect, failed = (
        shift > np.maximum(metres, share * change.hm0)
        for metres, share in zip(limits.shift, limits.shift_ratio, strict=True)
    )
    return flags(suspect=suspect, failed=failed, untested=np.isnan(change.step))
