"""The start and the sample rate that the lines above a header give, for rows that carry no date."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa

from swellbook.core.settings import parse_zone
from swellbook.readers.interpret.vocabulary import english
from swellbook.readers.notation import date_order, dates
from swellbook.readers.notation.units import unit_factor
from swellbook.readers.notation.zone_names import UNCLEAR, named_zone

_KEY = r'(?i)\W*(?:{})\s*(?P<label>[(\[].*?[)\]])?"?\s*[:=,;\t]+\s*"?(?P<value>\w.*?)[\s",;]*'
# The start of a deployment or of a mission need not be that of this file.
_START = re.compile(
    _KEY.format(
        r"(?:(?:record(?:ing)?|sampling|measurement|burst|file|data|series)[ _]?)?(?:start(?:ed|s)?|begin|first sample)"
        r"(?:[ _/]?(?:date|time|and|at|utc))*|(?:time|date) of (?:the )?first sample"
    )
)
_RATE = re.compile(
    _KEY.format(r"(?:sampl(?:e|ing)[ _]?)(?:rate|freq\w*|interval|period)(?:_hz)?|rate|frequency|fs|dt|time[ _]?step")
)


def is_start(line: str) -> bool:
    found = _START.fullmatch(english(line))
    return bool(found and re.fullmatch(f"{dates.STAMP}|{dates.CLOCK}", found["value"], re.IGNORECASE))


def stated_start(lines: Sequence[str], order: str | None) -> datetime | None:
    """The start, which may be split into a line for the date and one for the time. It has a zone if they name one."""
    found = [each for line in lines if is_start(line) and (each := _START.fullmatch(english(line)))]
    text = " ".join(sorted({each["value"] for each in found}, key=lambda x: not re.match(dates.DATE, x, re.IGNORECASE)))
    if not re.search(r"\d:\d\d", text):
        return None
    cells, labels = pa.array([text]), " ".join(each.string for each in found)
    if not order and (orders := date_order.possible_orders([text])):
        order = date_order.header_order(labels) or date_order.settle_order([cells], orders, text)
    seconds, zones = dates.parse_stamps(cells, order)
    if np.isnan(seconds[0]):
        return None
    label = zones[0].as_py() if zones else ""
    zone = (
        "UTC"
        if label.upper() == "Z"
        else named_zone(label or " ".join(x.string[: x.start("value")] for x in found), True)
    )
    start = datetime(1970, 1, 1) + timedelta(seconds=float(seconds[0]))
    return start if zone in ("", UNCLEAR) else start.replace(tzinfo=parse_zone(zone))


def stated_rate(line: str) -> float | None:
    """Hz, from a line that gives a rate, or an interval with its unit."""
    found = _RATE.fullmatch(english(line))
    if not (found and (value := re.fullmatch(r"(\d+(?:[.,]\d+)?)[\s,;]*([a-zA-Z]*)", found["value"]))):
        return None
    number, unit = float(value[1].replace(",", ".")), value[2] or (found["label"] or "").strip("()[]")
    is_rate = unit_factor(unit, "Hz") or (not unit and re.search(r"(?i)sampl\w*.?(?:rate|freq)|fs", line))
    rate = number if is_rate else 1 / ((unit_factor(unit, "s") or np.nan) * (number or np.nan))
    return rate if 0 < rate <= 1000 else None
