"""What goes on the receipt of any file, so that a reader need only add what is its own."""

from collections.abc import Iterable, Mapping

from swellbook.core.receipt import Origin, Receipt
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.reader import GENERAL_KEYS, Reader


def account_for_format(receipt: Receipt, reader: Reader, settings: Reading, block: Block) -> None:
    """Fills in the receipt of a format with a fixed layout, from its first block."""
    receipt.account("channels", f"{', '.join(block.channels)}, in the units that the format fixes")
    zone = settings.given_timezone
    if "time zone" not in receipt.conventions:
        origin = Origin.FORMAT if "timezone" not in reader.keys else Origin.SET if zone else Origin.ASSUMED
        receipt.convention("time zone", "UTC" if origin is Origin.FORMAT else zone or "UTC", origin)
    if block.instrument.true_north:
        receipt.convention("directions", "coming from, by true north", Origin.FORMAT)
    given = {
        # The key is also the zone of a `start_time` that has none.
        "timezone": zone not in ("", "UTC") and not (settings.start_time and settings.start_time.tzinfo is None),
        # These may be meant for the station's barometer.
        "columns": settings.columns.keys() - {"air_pressure"},
        "units": settings.units.keys() - {"air_pressure"},
        "select": settings.select,
        "provider_flags": settings.provider_flags,
        "provider": settings.provider not in (None, "none"),
    }
    for key in GENERAL_KEYS:
        if given[key] and key not in reader.keys:
            mend = "for a clock that was set to local time, use `clock_offset`" if key == "timezone" else "remove it"
            receipt.notice(
                f"`{key}` is not applied to the format {reader.name}; {mend}, or list `{key}` in `ignore`", about=key
            )


def account_for_fields(receipt: Receipt, titles: Iterable[str], used: Mapping[str, str], noun: str = "column") -> None:
    """`used` says what each title is read as. The format defines the others, and none of them bears on the result."""
    others = []
    for title in titles:
        if title in used:
            receipt.account(f"{noun} `{title}`", f"used as {used[title]}")
        else:
            others.append(title)
    if others:
        receipt.account(f"other {noun}s", f"known to the format, and not needed: {', '.join(others)}")
