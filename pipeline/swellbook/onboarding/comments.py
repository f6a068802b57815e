"""The comments of a drafted configuration: receipts, notices, and the keys that would settle them."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace

from swellbook.core.settings import Reading
from swellbook.onboarding.survey import Finding

# At what only the user can know, and at a notice: there the station runs, but may be wrong.
MARK, CHECK = "FILL IN", "CHECK"
EXAMPLES = {
    "columns": '{ time = 1, heave = "name in the header" }',
    "units": '{ pressure = "dbar" }',
    "timezone": '"Europe/Lisbon"',
    "date_order": '"dmy"',
    "start_time": "2024-03-01T12:00:00Z",
    "sample_rate": "2.0",
    "select": '{ station = "A" }',
    "provider_flags": '{ column = "Flag", failed = [4], suspect = [3] }',
}
_FOR_SEA_STATES = {"columns": '{ tp = "name in the header" }', "units": '{ hm0 = "ft" }'}
_MOST_LAYOUTS = 12


def comment(text: str) -> list[str]:
    return textwrap.wrap(_printable(text), 110, initial_indent="# ", subsequent_indent="#   ", break_long_words=False)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)


def receipt_lines(group: Sequence[Finding]) -> Iterator[str]:
    """That of each layout, but for its notices."""
    read = (replace(finding.receipt, format="", drawn={}) for finding in group if not finding.fault)
    for lines in list(dict.fromkeys(tuple(receipt.lines()) for receipt in read))[:_MOST_LAYOUTS]:
        yield from comment("Receipt:")
        yield from (wrapped for line in lines for wrapped in comment(f"- {line}"))


def notice_lines(group: Sequence[Finding]) -> Iterator[str]:
    drawn = {notice: about for each in group if not each.fault for notice, about in each.receipt.drawn.items()}
    yield from (line for notice in drawn for line in comment(f"{CHECK}: {notice}"))
    yield from drafted_keys("\n".join(drawn), sea_states=group[0].instrument.gives != "samples")
    if names := list(dict.fromkeys(about for notice, about in drawn.items() if about and "`ignore`" in notice)):
        yield f"# ignore = {_printable(json.dumps(names, ensure_ascii=False))}"


def drafted_keys(message: str, sea_states: bool = False) -> Iterator[str]:
    """Each key that a message names, once, and with its own example where it gives one."""
    examples = EXAMPLES | (_FOR_SEA_STATES if sea_states else {})
    named = (key for key in re.findall(r"`(\w+)", message) if key in Reading.model_fields and key != "ignore")
    drafts = {key: examples.get(key, "") for key in named} | dict(re.findall(r"`(\w+) = ([^`]+)`", message))
    yield from (f"# {key} = {_printable(value)}" for key, value in drafts.items())
