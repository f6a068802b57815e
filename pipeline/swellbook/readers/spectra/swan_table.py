"""The table of parameters that SWAN writes beside its spectra. It is read as a general table."""

import re
from collections.abc import Iterator

from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers import table
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import GENERAL_KEYS, Reader
from swellbook.readers.spectra.adapter import modelled, plain_copy

_START = re.compile(rb"(?:%\s*\n)*% Run:.*Table:.*SWAN version")
_STAMP = re.compile(r"\b(\d{4})(\d\d)(\d\d)\.(\d\d)(\d\d)(\d\d)\b")
# SWAN's own words, where the general reader would not know them or would take them for something else.
_TITLES = {
    "Hsig": "hm0",
    "Depth": "water depth",
    "RTpeak": "tp",
    "Tm_10": "te",
    "Dir": "dm",
    "PkDir": "dp",
    "dpm": "dp",
    "dep": "water depth",
}
_UNITS = {"degr": "deg", "sec": "s"}
_EXCEPTION_VALUES = (-9.0, -99.0, -999.0)


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    settings = settings.model_copy(update={"missing": settings.missing + _EXCEPTION_VALUES})
    with plain_copy(file, _as_csv(file)) as path:
        copy = RawFile(path)
        copy.receipt = file.receipt
        for block in modelled(table.READER.read(copy, settings), file.receipt):
            if unsettled := sorted(block.channels.keys() & {"dm", "dp"} - settings.units.keys()):
                example = ", ".join(f'{name} = "deg from"' for name in unsettled)
                file.receipt.notice(
                    "SWAN's table does not say whether its directions are nautical, as is taken here; set "
                    f'`units = {{ {example} }}` if the run had SET NAUTICAL, and otherwise "deg towards cartesian"',
                    about="units",
                )
            yield block


def _as_csv(file: RawFile) -> Iterator[str]:
    comments = [line.strip("% ") for line in file.head_lines[:12] if line.startswith("%") and line.strip("% ")]
    titles, units = "".join(comments[1:2]).split(), re.findall(r"\[(.*?)\]", "".join(comments[2:3]))
    if not titles or len(titles) != len(units):
        raise UnreadableFile('its header is not that of a SWAN table; copy it again, or set `format` to "table"')
    named = (
        (_TITLES.get(title, title), _UNITS.get(unit, unit).strip()) for title, unit in zip(titles, units, strict=True)
    )
    yield ",".join(f"{title} [{unit}]" if unit else title for title, unit in named) + "\n"
    for piece in file.pieces():
        rows = re.sub(r"(?m)^%.*\n?|^ +| +$", "", piece)
        yield re.sub(r"[ \t]+", ",", _STAMP.sub(r"\1-\2-\3T\4:\5:\6", rows))


READER = Reader("swan-table", lambda file: bool(_START.match(file.head)), _read, keys=GENERAL_KEYS)
