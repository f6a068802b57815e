"""Small phrases that messages and pages share."""

from typing import Any


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if int(count) == 1 else f"{count:,} {noun}s"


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
