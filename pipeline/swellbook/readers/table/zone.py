"""The zone of a file's stamps: from the stamps or a column, `timezone`, the file's words or its provider."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from swellbook.core.arrays import Floats
from swellbook.core.clock import HOUR
from swellbook.core.errors import NeedsSetting
from swellbook.core.provider import Provider
from swellbook.core.receipt import Origin, Receipt
from swellbook.core.settings import Barometer, Reading
from swellbook.readers.table.headers import other_words
from swellbook.readers.table.looks import title_words
from swellbook.readers.table.source import Column
from swellbook.readers.zone_names import UNCLEAR, line_zone, named_zone, zone_offset
from swellbook.readers.zones import local_to_utc

_TITLE = re.compile(r"(?:\w+ )?(?:tz|time ?zone|zeitzone|(?:utc|gmt|tz) ?offset)(?: \w+)?|offset (?:from )?(?:utc|gmt)")
# What may stand beside the title of a time without being its zone.
_NO_ZONE = re.compile(
    r"[ymdhsftz]+|[ap]m|ts|mon|iso|of|the|at|and|in|since|start|end|mid(?:dle)?|cent[er]+|begin\w*|record|sample|burst"
    r"|date\w*|time\w*|stamp|format|text|string|unix|posix|epoch|excel|matlab|serial|elapsed|decimal|years?|months?|units?"
)
_CELL = re.compile(r"(?!WET)[A-Z]{3,4}|(?:UTC|GMT) ?[+-][\d:]+|[+-]\d\d:\d\d|[A-Z]\w+/[\w/]+")


class Zone:
    def __init__(
        self,
        clock: Sequence[Column],
        lines: Sequence[str],
        settings: Reading,
        receipt: Receipt,
        provider: Provider | None = None,
    ) -> None:
        """`clock` has the columns of the time, and `lines` what else the file says."""
        self._receipt, self._name = receipt, clock[0].name if clock else "timezone"
        # "UTC" is the default, and so overrules nothing.
        self._given = "" if settings.timezone == "UTC" else settings.timezone
        stated = {named_zone(" ".join(column.header for column in clock), is_title=True)} - {""}
        if not stated and any(other_words(column, _NO_ZONE) for column in clock):
            # Such as `Time (Sydney)`.
            stated = {UNCLEAR}
        if stated <= {UNCLEAR}:
            # A line may say what a title means by `local`.
            said = set(map(line_zone, lines)) - {""}
            stated = said if said and not (stated and said == {"+00:00"}) else stated
        self._stated = stated.pop() if len(stated) == 1 else UNCLEAR if stated else ""
        clear = self._stated.removesuffix(UNCLEAR)
        # A barometer may just have been lent the zone of its station.
        self._zone = (clear or self._given) if isinstance(settings, Barometer) else (self._given or clear)
        self._origin = Origin.ASSUMED if not self._zone else Origin.SET if self._zone == self._given else Origin.STATED
        # So large a `clock_offset` is the user's own way of undoing the zone.
        if provider and provider.timezone and not self._zone and abs(settings.clock_offset) < HOUR:
            self._zone, self._stated, self._origin = provider.timezone, "", Origin.DECLARED
        self._starts_it = settings.start_time is not None and settings.start_time.tzinfo is None
        # Its `timezone` is that of the stamps that carry none.
        self.settings = settings.model_copy(update={"timezone": self._zone or "UTC"})

    def account(self, seconds: Floats, offset: Floats | float) -> None:
        """`offset` is NaN for the stamps that carry no zone."""
        if not (known := np.isfinite(seconds)).any():
            return
        local = known & np.isnan(offset)
        if local.any() or self._starts_it:
            self._account_for_local(seconds[known.argmax()])
            return
        self._receipt.convention("time zone", "that of each stamp", Origin.STATED)
        first = known.argmax()
        if self._given and _offset_at(seconds[first], self._given) != np.broadcast_to(offset, known.shape)[first]:
            self._notice("`timezone` is not applied, since the stamps have another zone; see `clock_offset`")

    def _account_for_local(self, moment: float) -> None:
        if "time zone" not in self._receipt.conventions:
            self._receipt.convention("time zone", self._zone or "UTC", self._origin)
        if self._stated == UNCLEAR:
            if not self._given:
                self._notice(
                    "it speaks of a local time or of a zone that is not clear, and is read as UTC; "
                    'set `timezone`, to "+00:00" if UTC is right'
                )
        elif self._stated and self._given and _offset_at(moment, self._stated) != _offset_at(moment, self._given):
            self._notice(f"it gives its zone as {self._stated} and `timezone` is {self._given}; {self._zone} is used")

    def _notice(self, text: str) -> None:
        self._receipt.notice(text, about=self._name)


def _offset_at(local: float, zone: str) -> float:
    """At noon, when no clock changes."""
    noon = np.array([local // 86400 * 86400 + 43200])
    return float((noon - local_to_utc(noon, zone))[0])


def zone_column(columns: Sequence[Column]) -> Column | None:
    for column in columns:
        cells = set(column.examples)
        by_content = cells and all(_CELL.fullmatch(cell) and named_zone(cell) for cell in cells)
        words = title_words(column.title)
        # Over numbers, `Tz` is a period.
        is_period = "tz" in words.split() and "offset" not in words and not any(map(named_zone, cells))
        if by_content or (cells and _TITLE.fullmatch(words) and not is_period):
            return column
    return None


def stated_offsets(seconds: Floats, zones: pa.Array, settings: Reading) -> tuple[Floats, Floats]:
    """The stamps, and the seconds that each is ahead of UTC by its label: NaN where that does not tell."""
    encoded = zones.dictionary_encode()
    which = encoded.indices.to_numpy()
    labels = [label.strip() for label in encoded.dictionary.to_pylist()]
    offsets = np.array([_label_offset(label) for label in labels], float)[which]
    for at, label in enumerate(labels):
        if not label or _label_offset(label) is not None:
            continue
        rows = which == at
        if (zone := named_zone(label)) not in ("", UNCLEAR):
            offsets[rows] = seconds[rows] - local_to_utc(seconds[rows], zone)
        elif 100 * np.count_nonzero(rows) < which.size:
            # A rare unknown word is damage, not a zone.
            seconds = np.where(rows, np.nan, seconds)
        elif settings.timezone == "UTC":
            raise NeedsSetting(f"its stamps are in `{label}`, which is not one known zone; set `timezone`")
    return seconds, offsets


def _label_offset(label: str) -> float | None:
    # -300 may well be minutes, and hours east may come without their sign.
    return None if re.fullmatch(r"[-+]?[1-9]\d\d", label) else zone_offset(re.sub(r"^(?=\d)", "+", label))
