"""A configured station and its store."""

import warnings
from collections.abc import Iterable

import pandas as pd
import xarray as xr

from swellbook.api.files import StrPath
from swellbook.core.errors import SwellbookError
from swellbook.ingest.config import load_config
from swellbook.ingest.run import ingest
from swellbook.ingest.stations import work_through
from swellbook.ingest.tally import Tally
from swellbook.ingest.workers import Workers
from swellbook.store.layout import StationStore
from swellbook.store.lazy import open_version
from swellbook.upkeep.alerts.watch import watch

Names = str | Iterable[str] | None


def listed(stations: Names) -> Iterable[str] | None:
    return [stations] if isinstance(stations, str) else stations


def run(
    config: StrPath,
    stations: Names = None,
    *,
    store: StrPath | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Process whatever is new or changed, as `swellbook run --direct` does, and count it in a row for each station.

    Rejected files and remarks give warnings. A station that stops raises an error once all have had their turn.
    Worker processes import the caller's script again, so there is one unless more are asked for.
    """
    loaded = load_config(config, store)
    with Workers(workers, scheduler) as pool:
        chosen = loaded.select(listed(stations))
        tallies = work_through(chosen, loaded.store, ingest, pool, then=watch, side_by_side=True)
    for tally in tallies:
        rejections = (f"rejected {name}: {why}" for name, why in tally.rejected.items())
        for remark in (*tally.remarks(), *rejections, *tally.unsent):
            warnings.warn(f"{tally.station}: {remark}", stacklevel=2)
    if errors := [f"station {tally.station} stopped: {tally.error}" for tally in tallies if tally.error]:
        raise SwellbookError("\n".join(errors))
    return pd.DataFrame(map(_counts, tallies)).set_index("station")


def _counts(tally: Tally) -> dict[str, str | int]:
    return {
        "station": tally.station,
        "files_read": tally.files_read,
        "files_without_waves": tally.files_without_waves,
        "files_rejected": len(tally.rejected),
        "sea_states": tally.written,
        "suspect": tally.suspect,
        "failed": tally.failed,
    }


def open_archive(config: StrPath, station: str, *, store: StrPath | None = None) -> xr.Dataset:
    """All of a station's sea states. Values are read when used, from the files as they were at this call."""
    loaded = load_config(config, store)
    return open_version(StationStore(loaded.store, loaded.station(station).name).require_current())
