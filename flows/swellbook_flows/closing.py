"""The table that closes a run."""

from collections.abc import Sequence

from swellbook.ingest.tally import Tally
from swellbook_flows import display

HEADER = ("station", "files read", "no waves", "rejected", "sea states", "suspect", "failed", "results")


def row(tally: Tally) -> tuple[str | int, ...]:
    files = tally.files_read, tally.files_without_waves, len(tally.rejected)
    results = "stopped" if tally.error else str(tally.results)
    return tally.station, *files, tally.written, tally.suspect, tally.failed, results


def details(tally: Tally) -> list[str]:
    rejections = (f"rejected {name}: {reason}" for name, reason in tally.rejected.items())
    return [*display.fired_lines(tally.fired), *tally.remarks(), *rejections]


def show(tallies: Sequence[Tally]) -> bool:
    """Print what was done, and say whether no file was newly rejected and no station failed."""
    display.table(HEADER, map(row, tallies), left=(0, len(HEADER) - 1))
    for tally in tallies:
        for line in details(tally):
            display.say(f"{tally.station}: {line}")
    for tally in tallies:
        if tally.error:
            display.warn(f"station {tally.station} stopped: {tally.error}")
        elif tally.rejected:
            name, reason = next(iter(tally.rejected.items()))
            display.warn(f"station {tally.station} rejected {len(tally.rejected)} of its files, first {name}: {reason}")
    return not any(tally.error or tally.rejected for tally in tallies)
