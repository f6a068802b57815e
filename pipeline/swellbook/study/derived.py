"""A station that lives in the store alone, made from the archives of others."""

import math
import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w
import xarray as xr

from swellbook.core.arguments import argument
from swellbook.core.clock import Interval, to_iso
from swellbook.core.errors import ConfigError, StoreError
from swellbook.core.settings import Settings
from swellbook.core.station import Period, Station
from swellbook.ingest.config import Config
from swellbook.ingest.run import Run, update
from swellbook.store import lineage
from swellbook.store.climate import write_correction
from swellbook.store.files import FORMAT_VERSION, make_folder, replacing, sync
from swellbook.store.layout import StationStore

# Where each command keeps the files that its station reads.
_FOLDERS = {"transform": "transformed", "correlate": "correlated"}
_DESCRIPTION = "station.toml"


@dataclass(frozen=True)
class Derivation:
    command: str
    arguments: dict[str, Any]
    # The new station's settings.
    keys: dict[str, Any]
    # Of the model that its sea states go back to. Empty if there is none.
    correction: xr.Dataset


def period_keys(within: Interval) -> dict[str, str]:
    return {end: to_iso(time) for end, time in zip(("from", "to"), within, strict=True) if math.isfinite(time)}


def free_home(config: Config, name: str, *sources: str) -> StationStore:
    """Where station `name` can be made, or made again."""
    home, flag = StationStore(config.store, name), argument("name")
    if not name.strip() or len(os.fsencode(home.path.name)) > 200:
        raise ConfigError(f"{flag}: it becomes a folder, so it must be neither empty nor over 200 bytes long")
    if name.casefold() in {taken.casefold() for taken in (*config.stations, *sources)}:
        raise ConfigError(f"{flag}: there is a station `{name}` already; choose another name")
    held = {path.name for path in home.path.glob("[!.]*")}
    if held and not held & {*_FOLDERS.values(), _DESCRIPTION}:
        raise ConfigError(f"{flag}: {home.path} holds something that was not made in this way; choose another name")
    return home


def build(home: StationStore, derivation: Derivation, write_files: Callable[[Path], None], run: Run) -> None:
    """Make the station anew from the files that `write_files` puts in a folder. Readers see the old or the new."""
    folder, settings = _FOLDERS[derivation.command], Settings.model_validate(derivation.keys)
    station = Station(home.station, home.path, settings, (Period(-math.inf, math.inf, settings, (folder,)),))
    with home.revising(), home.writing():
        _replace_files(home.path / folder, write_files)
        # A version of its own, since sea states in an existing one would outlive the files of an earlier call.
        fresh = home.version(max(home.numbers(), default=0) + 1)
        make_folder(fresh.path)
        update(station, fresh, run)
        if run.tally.rejected:
            raise StoreError(f"{home.path / folder} could not be read back: {min(run.tally.rejected.values())}")
        _describe(home, derivation)
        home.switch_to(fresh)
        for number in home.numbers()[:-1]:
            lineage.delete(home.version(number))


def _replace_files(folder: Path, write_files: Callable[[Path], None]) -> None:
    """Whole, and only once every new file is written."""
    staged = folder.with_name(f".{folder.name}.part")
    shutil.rmtree(staged, ignore_errors=True)
    write_files(staged)
    for earlier in _FOLDERS.values():
        shutil.rmtree(folder.with_name(earlier), ignore_errors=True)
    os.replace(staged, folder)
    sync(folder.parent)


def _describe(home: StationStore, derivation: Derivation) -> None:
    station = {"files": _FOLDERS[derivation.command], "silent_after": 0, **derivation.keys}
    table = {"format_version": FORMAT_VERSION, derivation.command: derivation.arguments, "station": station}
    with replacing(home.path / _DESCRIPTION) as staged:
        staged.write_text(tomli_w.dumps(table), encoding="utf-8")
    write_correction(home.path, derivation.correction)
