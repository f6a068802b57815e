"""Times inside Swellbook are float seconds since 1970, UTC. These convert at the edges."""

import math
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swellbook.core.arguments import argument
from swellbook.core.arrays import Floats
from swellbook.core.errors import ConfigError

HOUR = 3600.0
DAY = 24 * HOUR
# The mean year, of 8766 hours.
YEAR = 365.25 * DAY
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

# A time as a user gives it. A whole number is a year.
When = str | int | date | np.datetime64 | None
Interval = tuple[float, float]
ALL_TIME: Interval = (-math.inf, math.inf)


def to_seconds(moment: datetime) -> float:
    """A moment with no zone is in UTC."""
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def to_datetime(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=float(seconds))


def year_start(year: int) -> float:
    return datetime(year, 1, 1, tzinfo=UTC).timestamp()


def year_span(year: int) -> Interval:
    """To the last microsecond of the year."""
    return year_start(year), year_start(year + 1) - 1e-6


def to_iso(seconds: float) -> str:
    moment = to_datetime(round(seconds, 3)).replace(tzinfo=None)
    return moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds") + "Z"


def to_datetime64(seconds: Floats) -> NDArray[np.datetime64]:
    # Floats of this size resolve a quarter of a microsecond, so finer digits would be noise.
    return np.round(seconds * 1e6).astype("int64").astype("datetime64[us]").astype("datetime64[ns]")


def from_datetime64(times: NDArray[Any]) -> Floats:
    return (times.astype("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s")


def interval_between(start: When, end: When) -> Interval:
    """Seconds since 1970 from `start` up to `end`, which includes all of a year, month or day."""
    first = _moment(str(start), "start")[0] if start else -math.inf
    stop = _moment(str(end), "end")[1] if end else math.inf
    if stop <= first:
        raise ConfigError(f"{argument('end')} is earlier than {argument('start')}")
    return first, stop


def instant(text: str, name: str) -> float:
    """Seconds since 1970. `name` is the argument that gave it."""
    return _moment(text, name)[0]


def _moment(text: str, name: str) -> Interval:
    """The start and the end of a year, month, day or instant."""
    try:
        if len(text) == 4:
            return to_seconds(datetime(int(text), 1, 1)), to_seconds(datetime(int(text) + 1, 1, 1))
        if len(text) == 7:
            month = datetime.fromisoformat(f"{text}-01")
            return to_seconds(month), to_seconds(datetime(month.year + month.month // 12, month.month % 12 + 1, 1))
        start = to_seconds(datetime.fromisoformat(text))
    except ValueError:
        mend = "write it as 2024-03-01 or 2024-03-01T12:00Z"
        raise ConfigError(f"{argument(name)}: `{text}` is not a time; {mend}") from None
    return start, start + (DAY if len(text) <= 10 else 1e-3)


def duration(seconds: float, year_decimals: int = 1) -> str:
    """A length of time in words: in the largest unit of which there are two, or in years from half a year on."""
    if seconds >= 0.5 * YEAR:
        return f"{seconds / YEAR:.{year_decimals}f} years"
    units = (("day", DAY), ("hour", HOUR), ("minute", 60))
    unit, size = next(((unit, size) for unit, size in units if seconds >= 2 * size), ("second", 1))
    amount = f"{seconds / size:.3g}" if seconds < 10 * size else f"{seconds / size:.0f}"
    return f"{amount} {unit}" if amount == "1" else f"{amount} {unit}s"
