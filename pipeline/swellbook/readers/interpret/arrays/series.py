"""Lays the arrays that run along a series out as the rows of a table, and finds how those rows are timed."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.provider import Provider
from swellbook.core.settings import Reading
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.fields import FIRST_ROWS, Field, Piece, Table
from swellbook.readers.interpret.arrays.selection import choice_hint
from swellbook.readers.interpret.columns import attribute_lines
from swellbook.readers.interpret.time.forms import BurstStamps, CountedRows, Form
from swellbook.readers.interpret.time.numbers import NumberStamps, number_stamps
from swellbook.readers.interpret.time.subsecond import nearest_usual_rate
from swellbook.readers.interpret.time.timing import Timing, table_timing
from swellbook.readers.interpret.time.zone import find_zone
from swellbook.readers.interpret.titles import meaning, named_field
from swellbook.readers.notation.units import unit_factor

SLICE_SAMPLES = 1 << 19
# A grid may have a chunk for each time, and HDF5 takes kilobytes for each chunk that one read touches.
_SLICE_SEA_STATES = 1 << 14
MAX_BURST_SAMPLES = 1 << 22
_RATE_POWERS = {"sample_rate": 1, "sample_frequency": 1, "fs": 1, "sample_interval": -1}
# With more seconds than this between samples a record holds no waves, and rough times do no harm.
_SLOW = 2.5
# A shorter dimension counts gauges or beams, not the samples of a burst.
_LEAST_BURST = 32


@dataclass(frozen=True)
class Series:
    """Arrays as rows. A value that is given once for a burst is repeated for each of its samples."""

    source: Arrays
    # The length of the one dimension of the rows, or of the bursts and of their samples.
    shape: dict[str, int]
    rows_in_piece: int
    # Further fill values, by the index of each field that has them.
    missing: Mapping[int, Sequence[float]] = field(default_factory=dict)

    def table(self, fields: Sequence[Field]) -> Table:
        """The table of those fields that run along the rows. The coordinate of a burst's samples only counts them."""
        along = [each for each in fields if each.axes and set(each.axes) <= self.shape.keys()]
        return Table([each for each in along if each.title not in self.shape], self.pieces)

    def pieces(self, wanted: Sequence[Field]) -> Iterator[Piece]:
        count, width = next(iter(self.shape.values())), self.width
        step = max(1, self.rows_in_piece // max(1, width))
        return (self.piece(wanted, slice(first, min(first + step, count))) for first in range(0, count, step))

    def piece(self, wanted: Sequence[Field], part: slice) -> Piece:
        variables, positions = self.source.everything, np.arange(part.start * self.width, part.stop * self.width)
        values = {x.index: variables[x.index].read([*self.shape], part, self.missing.get(x.index, ())) for x in wanted}
        cells = {index: pa.array(self.flat(each, part)) for index, each in values.items()}
        return Piece(cells, np.zeros(positions.size, bool), positions=positions)

    def flat(self, values: np.ndarray, part: slice) -> np.ndarray:
        rows = np.broadcast_to(values, (part.stop - part.start, *list(self.shape.values())[1:])).ravel()
        return rows if rows.dtype.isnative else rows.astype(rows.dtype.newbyteorder())

    @property
    def width(self) -> int:
        return math.prod(list(self.shape.values())[1:])

    def with_examples(self, of: Field) -> Field:
        first = self.piece([of], slice(0, min(next(iter(self.shape.values())), FIRST_ROWS if self.width == 1 else 1)))
        cells = first.cells[of.index][:FIRST_ROWS].to_pylist()
        # A number is written as a table would have it, without an exponent or needless zeros.
        texts = (cell if isinstance(cell, str) else f"{cell:.6f}".rstrip("0").rstrip(".") for cell in cells)
        return replace(of, first_cells=tuple(filter(None, texts)))


def find_series(
    source: Arrays, lead: Variable, settings: Reading, sea_states: bool, provider: Provider | None = None
) -> tuple[Series, Timing]:
    """The rows along which `lead` runs, and their timing."""
    fields, rate = source.fields, settings.sample_rate or _stated_rate(source)
    time = _find_time(fields, lead, settings)
    unstamped = [axis for axis in lead.axes if time is None or axis not in (time.dimensions or {})]
    axes = sorted(lead.axes, key=lambda axis: (axis in unstamped, _counts_samples(axis)))
    size = _SLICE_SEA_STATES if sea_states else SLICE_SAMPLES
    series = Series(source, {axis: lead.dimensions[axis] for axis in axes}, size)
    # A lone burst runs along one dimension, but has only its start for a stamp.
    length = lead.dimensions[axes[-1]] if len(axes) == 2 or (time and unstamped) else 0
    is_burst = len(unstamped) == 1 and (
        _counts_samples(unstamped[0]) or (settings.sample_rate and length >= _LEAST_BURST)
    )
    if not 1 <= len(axes) <= 2 or (length and unstamped and not is_burst):
        raise NeedsSetting(
            f"`{lead.path}` runs along ({', '.join(lead.dimensions)}), not along time or (burst, sample); "
            f"{choice_hint(source, lead)}; "
            "or choose another variable with `columns`, or set `sample_rate` if it does hold bursts"
        )
    if series.width > MAX_BURST_SAMPLES:
        raise UnreadableFile(f"a burst has over {MAX_BURST_SAMPLES:,} samples; save it along time alone")
    lines = attribute_lines(source.attributes)
    if time is None:
        return series, _as_in_a_table(series, lines, settings.model_copy(update={"sample_rate": rate}), provider)
    lines += [f"time {line}" for line in attribute_lines(time.attributes, "(?i)long_name|comments?|.*zone.*|tz")]
    zone = find_zone([time.without_notes()], lines, settings, provider)
    stamps = number_stamps(series.with_examples(time), settings.model_copy(update={"timezone": zone.name}))
    form: Form = stamps
    if unstamped:
        form = _in_bursts(stamps, next((x for x in fields if x.title == unstamped[0]), None), length, rate)
    elif source.variables[time.index].stored.dtype.str[1:] == "f4":
        form = _evened(series, stamps, rate)
    return series, Timing(form, zone, (time,), burst_length=length)


def _as_in_a_table(series: Series, lines: list[str], settings: Reading, provider: Provider | None) -> Timing:
    """With no variable of numbers for it, the time may be counted from a start, or be there as text or in parts."""
    table = series.table(series.source.fields)
    if settings.start_time is None or settings.sample_rate is None or "time" in settings.columns:
        table = replace(table, fields=list(map(series.with_examples, table.fields)))
    return table_timing(replace(table, lines=tuple(lines)), settings, provider)


def _in_bursts(starts: NumberStamps, coordinate: Field | None, length: int, rate: float | None) -> BurstStamps:
    if coordinate and (unit := unit_factor(coordinate.text("units"), "s")):
        return BurstStamps(starts, length, np.nan, coordinate, unit)
    if rate is None:
        raise NeedsSetting("it stamps only the start of a burst, and states no rate; set `sample_rate`")
    return BurstStamps(starts, length, rate)


def _evened(series: Series, stamps: NumberStamps, rate: float | None) -> NumberStamps | CountedRows:
    """Float32 stamps that are too coarse to place a sample give way to the even times that they round from."""
    grain, step, first, last = 0.0, np.inf, np.inf, -np.inf
    for piece in series.pieces([stamps.column]):
        numbers = piece.numbers(stamps.column)[0]
        if (numbers := numbers[np.isfinite(numbers)].astype(float)).size > 1:
            largest, seconds = np.abs(numbers).max(), stamps.convert(numbers)
            grain = max(grain, float(np.ptp(stamps.convert(largest + np.array([0, np.spacing(np.float32(largest))])))))
            step = min(step, float(np.median(np.abs(np.diff(seconds)))))
            first, last = min(first, seconds.min()), max(last, seconds.max())
    if step > _SLOW or step >= 4 * grain:
        return stamps
    fault = f"{stamps.column.label} is stored as float32, which tells the time only to {grain:.3g} s"
    if rate is None and last - first < 50 * grain:
        raise NeedsSetting(f"{fault}; set `sample_rate`")
    rate = rate or nearest_usual_rate((math.prod(series.shape.values()) - 1) / (last - first))
    least, most = np.inf, -np.inf
    for piece in series.pieces([stamps.column]):
        lags = stamps.seconds(piece) - np.asarray(piece.positions) / rate
        least, most = np.fmin.reduce(lags, initial=least), np.fmax.reduce(lags, initial=most)
    if most - least > grain + 2e-3:
        raise NeedsSetting(
            f"{fault}, and does not run evenly at {rate:g} Hz; set `sample_rate`, or save the time as float64"
        )
    return CountedRows((least + most) / 2, rate, stamps.offset)


def _find_time(fields: Sequence[Field], lead: Variable, settings: Reading) -> Field | None:
    """The one variable of numbers that tells the time, if there is such."""

    def fits(time: Field) -> bool:
        return all(name in lead.dimensions or length == 1 for name, length in (time.dimensions or {}).items())

    if (choice := settings.columns.get("time")) is not None:
        if isinstance(choice, tuple) or (time := named_field(fields, choice, "time")).is_text_variable:
            return None
        if not fits(time):
            raise NeedsSetting(f"`columns`: {time.label} and `{lead.path}` run along different dimensions")
        return time
    along = [x for x in fields if fits(x) and not x.is_text_variable and lead.dimensions.keys() & (x.dimensions or {})]
    ranks = {each: rank for each in along if any((rank := _rank(each))[1:3])}
    best = [each for each, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) > 1:
        raise NeedsSetting(f"{best[0].label} and {best[1].label} could each be the time; choose with `columns`")
    return best[0] if best else None


def _rank(time: Field) -> tuple[int, bool, bool, bool]:
    """The best time covers most dimensions, counts from a date, is called a time, and is a coordinate."""
    called = "time" in (time.text("standard_name"), meaning(time.text("long_name"))[0])
    called = called or time.text("axis") == "T" or meaning(time.own_title)[0] in ("time", "unix")
    return len(time.axes), " since " in time.text("units").lower(), called, time.title in (time.dimensions or {})


def _counts_samples(axis: str) -> bool:
    return bool(re.search(r"(?i)samp[^/]*$", axis))


def _stated_rate(source: Arrays) -> float | None:
    for name, power in _RATE_POWERS.items():
        value = np.ravel(source.attributes.get(name, ()))
        if value.size == 1 and value.dtype.kind in "iuf" and 1e-3 <= value[0] <= 1e3:
            # Six digits undo the rounding of a float32.
            return float(f"{float(value[0]) ** power:.6g}")
    return None
