"""How a quantity differs from one calendar year to the next, in a record with gaps."""

import numpy as np

from swellbook.analysis.masked import ratio
from swellbook.climate.weights import MONTH_SECONDS, Timeline
from swellbook.core.arrays import Floats

# Of what a usual year brings. A lost summer month costs less of it than a lost winter month.
LEAST_YEAR_SHARE = 0.75


def relative_years(timeline: Timeline, seconds: Floats, values: Floats) -> Floats:
    """Each year's total over what the same hours bring on average. NaN for a year that missed too much.

    Like is compared with like, so a gap in a rough or a calm season moves no year.
    """
    totals, observed = timeline.by_cell(seconds * np.nan_to_num(values)), timeline.by_cell(seconds)
    usual = ratio(totals.sum(axis=0), observed.sum(axis=0))
    expected = (observed * usual).sum(axis=1)
    is_whole = (expected >= LEAST_YEAR_SHARE * (MONTH_SECONDS * usual).sum()) & ~timeline.thin_months(seconds).any()
    return np.where(is_whole, ratio(totals.sum(axis=1), expected), np.nan)
