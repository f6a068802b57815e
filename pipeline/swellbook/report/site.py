"""The reports of a configuration: a page for each station, and their index."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import numpy as np
import xarray as xr

from swellbook.climate.assessment import NothingToAssess, assess_record
from swellbook.climate.matrix import chosen_matrix
from swellbook.climate.series import SeaStateSeries
from swellbook.core.arguments import argument
from swellbook.core.choices import Choices
from swellbook.core.errors import ConfigError, SwellbookError
from swellbook.core.faults import Fault
from swellbook.core.rows import take
from swellbook.core.station import Station
from swellbook.core.variables import Flag, Origin
from swellbook.ingest.config import Config
from swellbook.report.history import History
from swellbook.report.page import MODELLED, NOTHING, day, minute, number, write_page
from swellbook.report.station import write_station_page
from swellbook.store.archive import read_columns
from swellbook.store.layout import StationStore, Version
from swellbook.upkeep.assessment import publish_climate, read_series

_INDEX = "index.html"
_IN_VERSION = Path("climate", "report.html")


@dataclass
class Reports:
    """What was written, and what went wrong, by station."""

    index: Path
    pages: dict[str, Path] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)


class _Entry(NamedTuple):
    name: str
    link: str
    report: str
    cells: list[str]
    why_empty: str


def write_reports(config: Config, stations: Iterable[Station], choices: Choices, out: Path | None = None) -> Reports:
    """Assess each station, publish its climate files and write its page; then index these and all configured ones.

    `choices` overrule each station's own. A station's fault is returned, so that it stops no other.
    """
    if out and out.exists() and not out.is_dir():
        raise ConfigError(f"{out} is a file; give {argument('out')} a folder")
    # A matrix that cannot be read is a wrong call, and not a fault of each station.
    chosen_matrix(choices)
    reports = Reports((out or config.store).absolute() / _INDEX)
    for station in stations:
        home = StationStore(config.store, station.name)
        try:
            version, chosen = home.require_current(), station.study.overruled_by(choices)
            record = read_series(station, version, chosen.within)
            climate = _assessed(record, chosen)
            # Not through the link, which a promotion may have moved meanwhile.
            target = _page_path(home, out) if out else version.path / _IN_VERSION
            write_station_page(target, station, version, History.of(record, chosen), climate)
            reports.pages[station.name] = _page_path(home, out)
            if climate is not None:
                publish_climate(version, climate)
        except Exception as error:
            reports.faults[station.name] = Fault.of(error).report(config.store)
    names = dict.fromkeys([*config.stations, *config.studies, *reports.pages])
    entries = [_entry(StationStore(config.store, name), out, reports.index.parent) for name in names]
    write_page(reports.index, "index.html", entries=entries)
    return reports


def _page_path(home: StationStore, out: Path | None) -> Path:
    if out is None:
        return home.link / _IN_VERSION
    # Encoded like any other awkward name, so that a station called "index" leaves the index alone.
    name = f"{home.path.name}.html"
    return out.absolute() / (f"%{ord(name[0]):02X}{name[1:]}" if name.casefold() == _INDEX else name)


def _assessed(record: SeaStateSeries, choices: Choices) -> xr.Dataset | None:
    """None if the period has sea states but no usable one, which still makes a page."""
    try:
        return assess_record(record, choices)
    except NothingToAssess:
        if record.rows["time"].size:
            return None
        raise


def _entry(home: StationStore, out: Path | None, folder: Path) -> _Entry:
    page = _page_path(home, out)
    link, made = "", "not yet"
    if page.is_file():
        link, made = quote(Path(os.path.relpath(page, folder)).as_posix()), day(page.stat().st_mtime)
    try:
        return _Entry(home.station, link, made, _overview(home.current()), "No sea states yet.")
    except (SwellbookError, OSError):
        return _Entry(home.station, link, made, [], "The archive cannot be read.")


def _overview(version: Version | None) -> list[str]:
    if version is None or not (rows := read_columns(version, ["qc", "hm0", "h13", "tp", "origin"]))["time"].size:
        return []
    cells = [day(rows["time"][0]), f"{rows['time'].size:,}"]
    if not (usable := np.flatnonzero((rows["qc"] <= Flag.SUSPECT) & (np.fmax(rows["hm0"], rows["h13"]) >= 0))).size:
        return [*cells, "none is usable", NOTHING, NOTHING]
    last = take(rows, usable[-1])
    remark = f" ({word})" if (word := MODELLED.get(Origin(last["origin"].item()))) else ""
    remark += " (suspect)" if last["qc"] == Flag.SUSPECT else ""
    return [*cells, minute(float(last["time"])) + remark, number(last["hm0"]), number(last["tp"], 1)]
