"""What a page is made of, and how it becomes HTML. All text is escaped by the templates."""

import base64
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from time import time
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from swellbook.core.clock import to_datetime
from swellbook.core.variables import Origin
from swellbook.store.files import replacing

NOTHING = "–"
MODELLED = {Origin.TRANSFORMED: "transformed", Origin.HINDCAST: "hindcast"}


class Tile(NamedTuple):
    """One headline figure."""

    label: str
    value: str
    unit: str = ""
    remark: str = ""


class Download(NamedTuple):
    """A CSV file that lies within the page, so that the page stays one file."""

    name: str
    content: bytes

    @property
    def address(self) -> str:
        return f"data:text/csv;base64,{base64.b64encode(self.content).decode()}"


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    # Whether the columns after the first hold words and not numbers.
    words: bool = False
    download: Download | None = None


@dataclass(frozen=True)
class Section:
    caption: str = ""
    picture: str = ""
    tiles: Sequence[Tile] = ()
    # One that stands above the warnings. The others follow them.
    lead: Table | None = None
    tables: Sequence[Table] = ()
    # How much data is behind it, and whatever else qualifies it.
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    # What must be weighed before any figure is used, the gravest first. Other sections give these in full.
    concerns: Sequence[str] = ()
    # In the place of all the rest.
    why_empty: str = ""


def number(value: Any, digits: int = 2) -> str:
    return f"{float(value):z,.{digits}f}" if math.isfinite(value) else NOTHING


def significant(value: Any) -> str:
    """Three digits or more, for power and energy, which differ a thousandfold between sites."""
    if not math.isfinite(value) or value == 0:
        return number(value, 0)
    return number(value, min(max(2 - math.floor(math.log10(abs(value))), 0), 4))


def percent(share: Any) -> str:
    """Never rounded to all or to nothing, and always one decimal otherwise, so that columns line up."""
    if not math.isfinite(share):
        return NOTHING
    if 0 < share < 0.0005:
        return "<0.1\u00a0%"
    if 0.9995 <= share < 0.999999:
        return ">99.9\u00a0%"
    return f"{100 * float(share):.{int(share != 0 and abs(share - 1) > 1e-6)}f}\u00a0%"


def covering(share: Any) -> str:
    return f"Coverage: {percent(share)} of the period."


def cell_text(amount: float, decimals: int) -> str:
    """For a scatter table. A cell that no sea state fell in is blank, and no other is rounded to zero."""
    if not amount:
        return ""
    text = f"{amount:.{decimals}f}"
    return text if float(text) else f"<{10.0**-decimals:g}"


def day(seconds: float) -> str:
    moment = to_datetime(seconds)
    return f"{moment.day} {moment:%b %Y}"


def minute(seconds: float) -> str:
    return f"{day(seconds)}, {to_datetime(seconds):%H:%M} UTC"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:].removesuffix(".") + "."


@cache
def _templates() -> Environment:
    loader = PackageLoader("swellbook.report")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def write_page(path: Path, template: str, **content: Any) -> None:
    text = _templates().get_template(template).render(release=version("swellbook"), made=minute(time()), **content)
    with replacing(path) as staged:
        staged.write_text(text, encoding="utf-8", errors="replace")


def for_client(remark: str) -> str:
    """A remark as a sentence, without the key, flag or command to use, which its reader cannot act on."""
    return sentence(re.sub(r"; (set )?(`|--).*", "", remark))
