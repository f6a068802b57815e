"""A configured station and its store."""

import xarray as xr

from swellbook.api.files import StrPath
from swellbook.ingest.config import load_config
from swellbook.store.layout import StationStore
from swellbook.store.lazy import open_version


def open_archive(config: StrPath, station: str, *, store: StrPath | None = None) -> xr.Dataset:
    """All of a station's sea states. Values are read when used, from the files as they were at this call."""
    loaded = load_config(config, store)
    return open_version(StationStore(loaded.store, loaded.station(station).name).require_current())
