"""Small phrases that messages and pages share."""

from typing import Any

from swellbook.core.clock import DAY, HOUR


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if int(count) == 1 else f"{count:,} {noun}s"


def duration(seconds: float, year_decimals: int = 1) -> str:
    """In the largest unit of which there are at least two, or in years from half a year on."""
    if seconds >= 0.5 * 365.25 * DAY:
        return f"{seconds / DAY / 365.25:.{year_decimals}f} years"
    units = (("day", DAY), ("hour", HOUR), ("minute", 60))
    unit, size = next(((unit, size) for unit, size in units if seconds >= 2 * size), ("second", 1))
    amount = f"{seconds / size:.3g}" if seconds < 10 * size else f"{seconds / size:.0f}"
    return f"{amount} {unit}" if amount == "1" else f"{amount} {unit}s"


def first_of(name: str, count: int) -> str:
    """Name the first of `count` things, and count the others."""
    return f"{name} and {count - 1:,} more" if count > 1 else name


def verdict_in_words(verdict: dict[str, Any]) -> str:
    """A verdict, from its form for JSON, as a user reads it."""
    subject = "directions " if verdict["what"] == "directions" else ""
    signed = "".join(f" {word} {verdict[key]}" for word, key in (("by", "who"), ("on", "when")) if verdict[key])
    line = f"{verdict['start']} to {verdict['end']}, {subject}{verdict['verdict']}{signed}"
    line += f": {verdict['reason']}" if verdict["reason"] else ""
    return f"{line} ({verdict['remark']})" if verdict.get("remark") else line
