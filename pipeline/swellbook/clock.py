"""Times inside Swellbook are float seconds since 1970, UTC. These convert at the edges."""

import math
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swellbook.arrays import Floats

HOUR = 3600.0
DAY = 24 * HOUR
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

Interval = tuple[float, float]
ALL_TIME: Interval = (-math.inf, math.inf)


def to_seconds(moment: datetime) -> float:
    """A moment with no zone is in UTC."""
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def to_datetime(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=float(seconds))


def year_start(year: int) -> float:
    return datetime(year, 1, 1, tzinfo=UTC).timestamp()


def to_iso(seconds: float) -> str:
    moment = to_datetime(round(seconds, 3)).replace(tzinfo=None)
    return moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds") + "Z"


def to_datetime64(seconds: Floats) -> NDArray[np.datetime64]:
    # Floats of this size resolve a quarter of a microsecond, so finer digits would be noise.
    return np.round(seconds * 1e6).astype("int64").astype("datetime64[us]").astype("datetime64[ns]")


def from_datetime64(times: NDArray[Any]) -> Floats:
    return (times.astype("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")
