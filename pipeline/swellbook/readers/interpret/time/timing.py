"""The part of a plan that says how each row gets its time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from swellbook.core.errors import NeedsSetting
from swellbook.core.provider import Provider
from swellbook.core.settings import Reading
from swellbook.readers.fields import Field, Table
from swellbook.readers.interpret.time.forms import (
    BurstStamps,
    CountedRows,
    Form,
    half_day_column,
    stamp_form,
    time_columns,
)
from swellbook.readers.interpret.time.numbers import NumberStamps
from swellbook.readers.interpret.time.start import is_start, stated_rate, stated_start
from swellbook.readers.interpret.time.zone import Zone, find_zone, zone_column
from swellbook.readers.interpret.titles import describe
from swellbook.readers.notation.zones import start_seconds


@dataclass(frozen=True)
class Timing:
    form: Form
    zone: Zone
    # The columns of the stamps, and those that add AM or PM and a zone to them.
    stamps: tuple[Field, ...] = ()
    halves: Field | None = None
    zones: Field | None = None
    # The number of samples in each burst, or 0 if the rows are not laid out in bursts.
    burst_length: int = 0
    # The lines above the header that gave the start or the rate, and what each gave.
    used_lines: dict[str, str] = field(default_factory=dict)
    # The keys that are used in the place of such lines.
    overruling: tuple[str, ...] = ()

    @property
    def columns(self) -> list[Field]:
        return [*self.stamps, *filter(None, (self.halves, self.zones))]

    @property
    def fields(self) -> list[Field]:
        """All that must be read for the time, which includes the coordinate of a burst's samples."""
        return [*self.columns, *([self.form.within] if isinstance(self.form, BurstStamps) and self.form.within else [])]


def table_timing(table: Table, settings: Reading, provider: Provider | None = None) -> Timing:
    """Rows with no date are timed from `start_time` or, failing that, from the start that the file states."""
    stamps, starts = time_columns(table.fields, settings), list(filter(is_start, table.lines))
    # `start_time` is that of the whole file, and so does not hold for a later table with a start of its own.
    if table.is_later and (starts or not stamps):
        settings = settings.model_copy(update={"start_time": None})
    try:
        timing = _timing(table, stamps, settings, provider)
    except NeedsSetting:
        if settings.start_time or (start := stated_start(starts, settings.date_order)) is None:
            raise
        # A zone in those lines is that of the start alone.
        table = replace(table, lines=tuple(line for line in table.lines if line not in starts or not start.tzinfo))
        timing = _timing(table, stamps, settings.model_copy(update={"start_time": start}), provider)
        return replace(timing, used_lines=timing.used_lines | dict.fromkeys(starts, "start"))
    if starts and settings.start_time and isinstance(timing.form, CountedRows | NumberStamps):
        return replace(timing, overruling=(*timing.overruling, "start_time"))
    return timing


def _timing(table: Table, stamps: list[Field], settings: Reading, provider: Provider | None) -> Timing:
    zone = find_zone(stamps, table.lines, settings, provider)
    settings = settings.model_copy(update={"timezone": zone.name})
    if stamps:
        form = stamp_form(table, stamps, settings, provider.date_order if provider else None)
        others = [column for column in table.fields if column not in stamps]
        return Timing(form, zone, tuple(stamps), half_day_column(others), zone_column(others))
    stated = {line: rate for line in table.lines if (rate := stated_rate(line))}
    rate = settings.sample_rate or (max(stated.values()) if len(set(stated.values())) == 1 else None)
    if settings.start_time is None or rate is None:
        raise _without_time(
            table.fields, has_start=bool(settings.start_time), has_rate=bool(rate), is_later=table.is_later
        )
    form = CountedRows(start_seconds(settings.start_time, zone.name), rate)
    if settings.sample_rate:
        differs = any(abs(each / rate - 1) > 0.01 for each in stated.values())
        return Timing(form, zone, overruling=("sample_rate",) if differs else ())
    return Timing(form, zone, used_lines=dict.fromkeys(stated, "rate"))


def _without_time(fields: Sequence[Field], has_start: bool, has_rate: bool, is_later: bool = False) -> NeedsSetting:
    if is_later:
        return NeedsSetting("no column is known as its time, so it has no place; save it as a file of its own")
    keys = " and ".join(key for key, has in (("`start_time`", has_start), ("`sample_rate`", has_rate)) if not has)
    mend = f"name it with `columns`, or set {keys}" if len(fields) > 1 else f"set {keys}"
    return NeedsSetting(
        f"no {fields[0].noun if fields else 'variable'} is known as the time; {describe(fields)}; {mend}"
    )
