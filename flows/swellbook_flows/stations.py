"""Work through the stations of a run, so that one that fails stops no other."""

from collections.abc import Callable, Iterable

from swellbook.errors import SwellbookError
from swellbook.station import Station
from swellbook.steps.ingest import Tally


def for_each(stations: Iterable[Station], work: Callable[[Station, Tally], None]) -> list[Tally]:
    tallies = []
    for station in stations:
        tallies.append(tally := Tally(station.name))
        try:
            work(station, tally)
        except (SwellbookError, OSError) as fault:
            tally.error = str(fault)
        except Exception as fault:
            tally.error = f"a fault in swellbook itself ({type(fault).__name__}: {fault}); nothing published is harmed"
    return tallies


TALLY_HEADER = ("station", "files read", "no waves", "rejected", "sea states", "suspect", "failed", "results")


def tally_row(tally: Tally) -> tuple[object, ...]:
    files = tally.files_read, tally.files_without_waves, len(tally.rejected)
    return (
        tally.station,
        *files,
        tally.written,
        tally.suspect,
        tally.failed,
        "stopped" if tally.error else tally.results,
    )
