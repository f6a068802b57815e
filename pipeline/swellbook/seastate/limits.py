"""A test's values beside its limits. Stated once, they give both the flag and the words that explain it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from swellbook.core.arrays import Floats, Ints, Mask
from swellbook.core.variables import Flag


@dataclass(frozen=True)
class Limit:
    """One way in which a test can fire. It does not apply where the value or the limit is NaN."""

    flag: Flag
    quantity: str
    value: Floats
    limit: Floats | float
    unit: str = ""
    # The value must stay above the limit, not below it.
    least: bool = False
    # Where the limit comes from, if it is not a plain setting.
    basis: str = ""

    @property
    def applies(self) -> Mask:
        return ~np.isnan(self.value) & ~np.isnan(self.limit)

    @property
    def broken(self) -> Mask:
        return self.value < self.limit if self.least else self.value > self.limit

    def describe(self, index: int) -> str:
        value, limit = self.value[index], np.broadcast_to(self.limit, self.value.shape)[index]
        digits = next((n for n in range(3, 7) if f"{value:.{n}g}" != f"{limit:.{n}g}"), 7)
        shown, allowed = (f"{float(f'{number:.{digits}g}'):g} {self.unit}".strip() for number in (value, limit))
        side = "under" if self.least else "over"
        return f"{self.quantity} {shown}, {side} the limit of {allowed} {self.basis}".strip()


def graded(quantity: str, value: Floats, levels: Iterable[Floats | float], least: bool = False) -> list[Limit]:
    """From a pair of settings: the suspect level, then the failed."""
    pairs = zip((Flag.SUSPECT, Flag.FAILED), levels, strict=True)
    return [Limit(flag, quantity, value, level, least=least) for flag, level in pairs]


def verdict(limits: Sequence[Limit]) -> Ints:
    """The worst flag among the limits that are broken."""
    worst = np.max([np.where(limit.broken, limit.flag, Flag.GOOD) for limit in limits], axis=0)
    return np.where(np.any([limit.applies for limit in limits], axis=0), worst, Flag.NOT_EVALUATED)


def grounds(limits: Sequence[Limit], index: int, flag: int) -> str:
    """The broken limits that give one sea state this flag. Empty if there are none."""
    return "; ".join(limit.describe(index) for limit in limits if limit.flag == flag and limit.broken[index])
