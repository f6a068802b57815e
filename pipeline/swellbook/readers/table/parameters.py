"""Which columns hold ready parameters or wind, and in what unit. A NetCDF variable passes for a column here."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting
from swellbook.core.samples import HEIGHT_CHANNELS, PARAMETER_CHANNELS, SURFACE_CHANNELS
from swellbook.core.settings import Reading
from swellbook.core.variables.declaration import is_bearing
from swellbook.readers.table import senses
from swellbook.readers.table.channels import Channel
from swellbook.readers.table.conventions import Conventions
from swellbook.readers.table.headers import describe, header_unit, name_words, only_column, other_words, stated_units
from swellbook.readers.table.source import Column
from swellbook.readers.table.units import EXAMPLE_UNITS, USUAL_FILLS, is_unit, unit_factor

WIND_CHANNELS: tuple[str, ...] = ("wind_speed", "wind_direction", "hm0")
WIND_COMPONENTS = ("wind_east", "wind_north")
_UNITS = PARAMETER_CHANNELS | dict.fromkeys(("wind_speed", *WIND_COMPONENTS), "m s-1") | {"wind_direction": "degree"}
_BEARINGS = {"wind_direction", *filter(is_bearing, _UNITS)}
# Knots and m/s, or kW and W, are both usual.
_NEVER_ASSUMED = ("m s-1", "W m-1")
# The largest that a usual fill value can be, in the variable's unit, and still be a measurement.
_LARGEST = {"m": 5.0, "s": 50.0, "m s-1": 40.0, "degree": 360.0, "W m-1": 5e5}
_LARGEST_BY_NAME = {"depth": 9000.0, "latitude": 90.0, "longitude": 360.0}
_SHORTEST_PERIOD = 0.2
# Fill values, unless other directions are negative too.
_SMALL_FILLS = np.array([-1, -9, -9.9, -9.99])
_SIGNED = {"latitude", "longitude", "declination", "skewness", "height_correlation", *WIND_COMPONENTS}
_OTHER_QUANTITY = re.compile(r"(?i)°[cf]|deg ?[cf]|k?w|v|volts?|%")


@dataclass(frozen=True)
class Parameter(Channel):
    # A direction that is given as travelled to.
    turned: bool = False
    # One that is counted anticlockwise from east.
    cartesian: bool = False
    # A period that is given as a frequency.
    inverse: bool = False

    def convert(self, numbers: Floats, missing: tuple[float, ...]) -> Floats:
        largest = _LARGEST_BY_NAME.get(self.name) or _LARGEST.get(_UNITS[self.name], np.inf)
        fills = [fill for fill in USUAL_FILLS if abs(fill) * self.factor > largest]
        if self.name != "longitude":
            fills += [fill for fill in USUAL_FILLS if fill < 0]
        absent = np.isin(numbers, np.array([*fills, *missing], numbers.dtype))
        values = numbers.astype(float) * self.factor
        if self.name in _BEARINGS:
            absent |= (values < -180) | (values > 360)
            if np.isin(values[~absent & (values < 0)].round(2), _SMALL_FILLS).all():
                absent |= values < 0
            values = ((90 - values if self.cartesian else values) + 180 * self.turned) % 360
        elif self.name not in _SIGNED:
            absent |= values < 0
        if self.inverse:
            absent |= (values == 0) | (values > 1 / _SHORTEST_PERIOD)
            values = 1 / np.where(absent, 1, values)
        return np.where(absent, np.nan, values)


# The variable that a column holds, and the column that the `columns` key gives for a variable.
Meaning = Callable[[Column], str | None]
Given = Callable[[str], Column]


def parameter_channels(columns: Sequence[Column], meaning: Meaning, given: Given, settings: Reading) -> list[Parameter]:
    """A height comes first, and a fallback after its channel. Empty if the file is not one of sea states."""
    keys = settings.columns.keys()
    if keys & SURFACE_CHANNELS and not keys & HEIGHT_CHANNELS:
        return []
    ours = are_ours(columns)
    chosen = {name: given(name) for name in PARAMETER_CHANNELS if name in keys}
    found = _found(columns, (lambda column: column.title) if ours else meaning, chosen)
    leads = {*chosen, *found, *map(meaning, columns)} & {*HEIGHT_CHANNELS, *SURFACE_CHANNELS}
    if bare := [] if leads else list(filter(_is_bare_height, columns)):
        found["hm0"] = bare
    if not (chosen.keys() | found.keys()) & set(HEIGHT_CHANNELS):
        if parts := [*found.get("hm0_swell", []), *found.get("hm0_sea", [])]:
            raise NeedsSetting(
                f"{parts[0].label} is the height of a part of the sea; name that of the whole as hm0 in `columns`"
            )
        return []
    # What most tables call Tz comes from the spectrum.
    if "tz" in found and "tm02" not in {*found, *chosen}:
        found["tm02"] = found.pop("tz")
    # Beside NDBC's DPD, MWD is the direction of the peak.
    if {"dpd", "mwd"} <= {_symbol(each) for each in (*found.get("tp", []), *found.get("dm", []))} and "dp" not in found:
        found["dp"] = found.pop("dm")
    chosen = {name: _best(rivals, name) for name, rivals in found.items() if name in PARAMETER_CHANNELS} | chosen
    names = [*(name for name in HEIGHT_CHANNELS if name in chosen), *(n for n in chosen if n not in HEIGHT_CHANNELS)]
    channels = list(filter(None, (_parameter(name, chosen[name], settings, ours) for name in names)))
    for name in (name for name in names if name not in settings.units):
        spare = [each for each in found.get(name, []) if each.declared.is_fallback and each != chosen[name]]
        channels += filter(None, (_parameter(name, column, settings) for column in spare))
    if bare and (conventions := channels[0].conventions):
        example = f"`columns = {{ hm0 = {bare[0].as_key} }}`"
        conventions.doubts.append(f"{bare[0].label} is taken for the significant height; confirm it with {example}")
    return channels


def wind_channels(columns: Sequence[Column], meaning: Meaning, given: Given, settings: Reading) -> list[Parameter]:
    """The speed, or else its two components, then the direction and hm0 where there are such."""
    chosen = {name: given(name) for name in WIND_CHANNELS if name in settings.columns}
    found = _found(columns, meaning, chosen)
    if "wind_speed" in {*chosen, *found}:
        names = WIND_CHANNELS
    elif found.keys() >= set(WIND_COMPONENTS):
        names = (*WIND_COMPONENTS, "hm0")
    else:
        raise NeedsSetting(f"nothing in it is known as `wind_speed`; {describe(columns)}; name it with `columns`")
    chosen |= {name: _best(found[name], name) for name in names if name in found}
    return list(filter(None, (_parameter(name, chosen[name], settings) for name in names if name in chosen)))


def are_ours(columns: Sequence[Column]) -> bool:
    """Whether Swellbook wrote them."""
    return {"hm0", "qc", "origin"} <= {column.title for column in columns}


def _symbol(column: Column) -> str:
    return "".join(name_words(column.title))


def _is_bare_height(column: Column) -> bool:
    """A `wave height` that does not say which. Where it stands alone, it is nearly always the significant one."""
    is_bare = re.fullmatch(r"wave ?(?:height|ht)(?: in)?(?: (?:c?m|ft|feet))?", " ".join(name_words(column.title)))
    return bool(is_bare) and all(unit_factor(part, "m") for part in stated_units(column))


def _found(columns: Sequence[Column], meaning: Meaning, chosen: Mapping[str, Column]) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = {}
    for column in columns:
        name = meaning(column)
        if name in _UNITS and name not in chosen and column not in chosen.values() and _could_hold(column, name):
            found.setdefault(name, []).append(column)
    return found


def _could_hold(column: Column, name: str) -> bool:
    """Not if it holds words, such as compass points, or has the unit or size of another quantity, as `tp` for rain."""
    if name in (*HEIGHT_CHANNELS, "wind_speed") or column.declared.channel:
        return True
    if column.examples and np.isnan(column.example_numbers()).all():
        return False
    if _UNITS[name] not in EXAMPLE_UNITS or header_unit(column, _UNITS[name]):
        return True
    if name == "tp" and 0 < np.nanmax(column.example_numbers(), initial=0) < _SHORTEST_PERIOD:
        return False
    return not any(is_unit(part) or _OTHER_QUANTITY.fullmatch(part) for part in stated_units(column))


def _best(rivals: Sequence[Column], name: str) -> Column:
    """Beside `Hm0`, a column `Hs` is often H1/3, so the variable's own name decides."""
    declared = [column for column in rivals if column.declared.channel]
    foremost = [column for column in declared if not column.declared.is_fallback] or declared
    exact = [column for column in rivals if "_".join(name_words(column.title)) == name]
    return only_column(foremost or exact or rivals, name)


def _parameter(name: str, column: Column, settings: Reading, ours: bool = False) -> Parameter | None:
    """None for an angle from another axis than north, unless it is also known which way the waves go."""
    si_unit, key = _UNITS[name], "wind_speed" if name in WIND_COMPONENTS else name
    conventions = Conventions(key, column, settings.units.get(key, ""))
    if name == "longitude":
        return _longitude(conventions)
    if si_unit not in EXAMPLE_UNITS:
        return Parameter(name, column, si_unit, 1.0)
    if si_unit == "s" and conventions.is_frequency():
        return Parameter(name, column, *conventions.unit("Hz", "", _is_remark), conventions, inverse=True)
    unit, factor = conventions.unit(si_unit, si_unit if ours or si_unit not in _NEVER_ASSUMED else "", _is_remark)
    if name not in _BEARINGS or ours:
        return Parameter(name, column, unit, factor, conventions, "true" if name in _BEARINGS else "")
    return _bearing(Parameter(name, column, unit, factor, conventions), conventions, name in settings.columns)


def _bearing(plain: Parameter, conventions: Conventions, is_named: bool) -> Parameter | None:
    name, column, given = plain.name, plain.column, senses.of_entry(conventions.given)
    way = conventions.sense("sense", senses.travel, {"from": "coming from", "towards": "going to"}, "from")
    entry = given if senses.travel(given, True) else senses.of_entry(column.declared.unit)
    said = given or " ".join([column.header, *column.said_of(name)])
    cartesian = senses.is_cartesian(f"{said} {entry}")
    if cartesian and not (senses.is_cartesian(entry) and senses.travel(entry, True)):
        if is_named or given:
            raise NeedsSetting(
                f"{column.label} is not counted clockwise from north; if it is anticlockwise from east, give {name} "
                'in `units` as "degree cartesian towards" or "degree cartesian from"'
            )
        return None
    if column.declared.doubt and not entry:
        conventions.doubt(f"is read as coming from, yet {column.declared.doubt}")
    if not given and other_words(column, senses.OF_A_BEARING):
        conventions.doubt("has words that are not understood, and is read as clockwise from north")
    # CF's standard names count from true north.
    north = conventions.north() or ("true" if re.search("_(?:from|to)_direction", column.header) else "")
    return replace(plain, north=north, turned=way == "towards", cartesian=cartesian)


def _longitude(conventions: Conventions) -> Parameter:
    column = conventions.column
    # Counting west spares a sign, so negative numbers have been turned already.
    is_signed = not conventions.given and (column.example_numbers() < 0).sum() > len(column.examples) / 2
    if is_signed or not conventions.sense("sense", _is_west, {False: "positive east", True: "positive west"}, False):
        return Parameter("longitude", column, _UNITS["longitude"], 1.0)
    return Parameter("longitude", column, _UNITS["longitude"], -1.0, conventions)


def _is_west(text: str, is_title: bool) -> bool | None:
    way = re.search(r"(?i)(?:deg(?:rees?)?|°|positive)[ _]?([we])(?:est|ast)?\b", text) if is_title else None
    return way[1].lower() == "w" if way else None


def _is_remark(part: str) -> bool:
    """Such as `(swell)` or `(Hs)`. In lower case, dm is a unit."""
    words = r"swell|sea|wind|wave|total|from|\bto\b|toward|going|coming|true|magn|direction|wise|convention"
    words += "|oceanographic|nautical|meteorological"
    return part != "dm" and bool(re.search(rf"(?i){words}|^(?:avg|smp|wvc|-+|[htd]\w?[\w/]{{1,3}})$", part))
