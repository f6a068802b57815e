"""Assessments and reports."""

import warnings
from pathlib import Path
from typing import Any

import xarray as xr

from swellbook.api.files import StrPath
from swellbook.api.stores import Names, listed
from swellbook.api.tables import Table, record_of
from swellbook.climate.assessment import assess_record
from swellbook.core.choices import Choices
from swellbook.core.errors import SwellbookError
from swellbook.ingest.config import load_config
from swellbook.store.layout import StationStore
from swellbook.upkeep.assessment import publish_climate, read_record


class ReportsFailed(SwellbookError):
    """Some stations got no page. The pages of the others are `written`."""

    def __init__(self, faults: list[str], written: list[Path]) -> None:
        super().__init__("\n".join(faults))
        self.faults, self.written = faults, written


def assess(
    sea_states: Table,
    *,
    depth: float | None = None,
    density: float | None = None,
    modelled: bool = False,
    **choices: Any,
) -> xr.Dataset:
    """What `climate.nc` holds, from an archive or any dataset or DataFrame of sea states along time.

    Columns have the names and units of Swellbook's variables, such as `hm0`, `tp` and `dm`. `choices` are those of
    `swellbook climate`, such as `power_matrix`, `start` and `job_hours`.
    """
    chosen = Choices.of(choices)
    return assess_record(record_of(sea_states, chosen.within, depth, density, modelled), chosen)


def assess_station(config: StrPath, station: str, *, store: StrPath | None = None, **choices: Any) -> xr.Dataset:
    """Assess a station and save the result in its store, as `swellbook climate` does. `choices` overrule its `study`.

    The path of the file is in the result's `encoding["source"]`. A store that cannot be written gives a warning.
    """
    given, loaded = Choices.of(choices), load_config(config, store)
    found = loaded.station(station)
    chosen, version = found.study.overruled_by(given), StationStore(loaded.store, station).require_current()
    climate = assess_record(read_record(found, version, chosen.within), chosen)
    try:
        climate.encoding["source"] = str(publish_climate(version, climate))
    except OSError as fault:
        warnings.warn(f"the figures could not be saved in the store: {fault}", stacklevel=2)
    return climate


def write_report(
    config: StrPath, stations: Names = None, *, store: StrPath | None = None, out: StrPath | None = None, **choices: Any
) -> list[Path]:
    """Write a page for each station and then their index, as `swellbook report` does, and return the paths.

    A station that fails raises an error once the others are written.
    """
    # Plotting takes long to import.
    from swellbook.report.site import write_reports

    given, loaded = Choices.of(choices), load_config(config, store)
    derived = (name for name in loaded.studies if StationStore(loaded.store, name).current())
    chosen = loaded.select(listed(stations) or [*loaded.stations, *derived])
    written = write_reports(loaded, chosen, given, Path(out) if out else None)
    paths = [*written.pages.values(), written.index]
    if written.faults:
        raise ReportsFailed([f"{name}: {fault}" for name, fault in written.faults.items()], paths)
    return paths
