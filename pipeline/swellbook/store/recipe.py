"""The settings that a version was made with, and how they differ from those asked for now."""

import itertools
import json
import math
import tomllib
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

import tomli_w

from swellbook.clock import to_datetime, to_seconds
from swellbook.errors import ConfigError, StoreError
from swellbook.settings import Settings, validated
from swellbook.station import Period, Station
from swellbook.store import netcdf
from swellbook.store.archive import read_columns
from swellbook.store.files import FORMAT_VERSION, check_format_version, replacing
from swellbook.store.layout import Version
from swellbook.variables import Flag

_GRID_KEYS = {"band", "segment_length", "smoothing"}
_PRESSURE_KEYS = {"sensor_height", "atmosphere", "pressure_offset", "min_response", "tail", "nonlinear"}


@dataclass(frozen=True)
class Recipe:
    settings: Settings
    # Those with other settings than the station's own.
    deployments: tuple[Period, ...]

    @classmethod
    def of(cls, station: Station) -> Self:
        periods = (period for period in station.periods if period.settings != station.settings)
        return cls(station.settings, tuple(Period(period.start, period.end, period.settings) for period in periods))

    @classmethod
    def from_table(cls, table: dict[str, Any]) -> Self:
        def seconds(keys: dict[str, Any], name: str) -> float:
            return to_seconds(datetime.fromisoformat(keys[name])) if name in keys else math.inf

        deployments = (
            Period(seconds(keys, "start"), seconds(keys, "end"), validated(Settings, keys["settings"]))
            for keys in table.get("deployments", ())
        )
        return cls(validated(Settings, table["settings"]), tuple(deployments))

    def table(self) -> dict[str, Any]:
        def dates(period: Period) -> dict[str, str]:
            ends = {"start": period.start, "end": period.end}
            return {name: to_datetime(seconds).isoformat() for name, seconds in ends.items() if seconds < math.inf}

        deployments = [{**dates(period), "settings": _dump(period.settings)} for period in self.deployments]
        return {"format_version": FORMAT_VERSION, "deployments": deployments, "settings": _dump(self.settings)}

    def as_json(self) -> str:
        return json.dumps(self.table())

    def at(self, time: float) -> Settings:
        return next((p.settings for p in self.deployments if p.start <= time < p.end), self.settings)


def _dump(settings: Settings) -> dict[str, Any]:
    return settings.model_dump(mode="json", exclude_none=True)


def load_recipe(version: Version) -> Recipe | None:
    try:
        if version.recipe.exists():
            table = tomllib.loads(version.recipe.read_text(encoding="utf-8"))
        elif years := version.years():
            with netcdf.open_stored(version.archive(years[-1])) as file:
                table = json.loads(file.recipe)
        else:
            return None
        check_format_version(table["format_version"], version.recipe)
        return Recipe.from_table(table)
    except (ConfigError, ValueError, KeyError, AttributeError) as fault:
        raise StoreError(
            f"{version.recipe} is damaged ({fault}); delete it, and it is taken from the archive"
        ) from None


def save_recipe(version: Version, recipe: Recipe) -> None:
    with replacing(version.recipe, version.work) as staged:
        staged.write_text(tomli_w.dumps(recipe.table()), encoding="utf-8")


def shaping_changes(version: Version, old: Recipe, new: Recipe) -> dict[str, tuple[Any, Any]]:
    """The old and new value of each key that differs where it shaped an archived sea state."""
    rows = read_columns(version, ["qc_dry"])
    if not rows["time"].size:
        return {}
    changes = {key: pair for key, pair in _differences(old.settings, new.settings).items() if key in _GRID_KEYS}
    ends = {end for period in (*old.deployments, *new.deployments) for end in (period.start, period.end)}
    for start, end in itertools.pairwise(sorted({-math.inf, *ends, math.inf})):
        tested_for_dryness = rows["qc_dry"][slice(*rows["time"].searchsorted([start, end]))]
        if tested_for_dryness.size:
            idle = _PRESSURE_KEYS if (tested_for_dryness == Flag.NOT_EVALUATED).all() else set()
            changes |= {
                key: pair for key, pair in _differences(old.at(start), new.at(start)).items() if key not in idle
            }
    return changes


def _differences(old: Settings, new: Settings) -> dict[str, tuple[Any, Any]]:
    before, after = _comparable(old), _comparable(new)
    return {key: (before.get(key), after.get(key)) for key in before | after if before.get(key) != after.get(key)}


def _comparable(settings: Settings) -> dict[str, Any]:
    keys = {**_dump(settings), "record_interval": settings.interval}
    keys |= {f"quality.{name}": value for name, value in keys.pop("quality", {}).items()}
    if isinstance(keys.get("atmosphere"), dict):
        # Which files hold the readings is a matter of input, like `files`.
        keys["atmosphere"]["files"] = "..."
    return keys
