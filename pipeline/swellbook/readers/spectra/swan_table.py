"""SWAN's tables of parameters: the TABLE that it writes, and the TPAR file that it reads at a boundary.

Each is rewritten as CSV, with titles that the general reader knows.
"""

import re
from collections.abc import Iterator

from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.general import TABLE
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import GENERAL_KEYS, Reader
from swellbook.readers.spectra.adapter import modelled, plain_copy

_START = re.compile(rb"(?:%\s*\n)*% Run:.*Table:.*SWAN version")
# A TPAR file may leave out the seconds, or the minutes too.
_STAMP = re.compile(r"\b(\d{4})(\d\d)(\d\d)\.(\d\d)(\d\d)?(\d\d)?\b")
# The general reader would not know these titles of SWAN's, or would take them for something else.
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
_TPAR_TITLES = ["time", "hm0 [m]", "period [s]", "direction [deg]", "spread [deg]"]


def _read_table(file: RawFile, settings: Reading) -> Iterator[Block]:
    comments = [line.strip("% ") for line in file.head_lines[:12] if line.startswith("%") and line.strip("% ")]
    names, units = "".join(comments[1:2]).split(), re.findall(r"\[(.*?)\]", "".join(comments[2:3]))
    if not names or len(names) != len(units):
        raise UnreadableFile('its header is not that of a SWAN table; copy it again, or set `format` to "table"')
    titles = [
        f"{_TITLES.get(name, name)} [{_UNITS.get(unit, unit).strip()}]".removesuffix(" []")
        for name, unit in zip(names, units, strict=True)
    ]
    settings = settings.model_copy(update={"missing": settings.missing + _EXCEPTION_VALUES})
    return modelled(_blocks(file, titles, settings), file.receipt)


def _read_tpar(file: RawFile, settings: Reading) -> Iterator[Block]:
    """The run's commands, and not the file, say what its period and its spread are. `columns` says it here."""
    numbers = {title.split()[0]: number for number, title in enumerate(_TPAR_TITLES, 1)}
    named = {numbers.get(str(column).partition(" ")[0], column) for column in settings.columns.values()}
    if 3 not in named:
        file.receipt.notice(
            "a TPAR file does not say which period it has, and it is taken as the peak period; set "
            "`columns = { tp = 3 }` if the run had BOUND SHAPE ... PEAK, and `{ tm01 = 3 }` if it had MEAN",
            about="period",
        )
    if 5 not in named:
        file.receipt.notice(
            "its spread is not read, since it may be a power of the cosine; add `spread_mean = 5` to `columns` if "
            "the run had DSPR DEGREES, and otherwise list `spread` in `ignore`",
            about="spread",
        )
    usual = {channel: number for channel, number in {"tp": 3, "dp": 4}.items() if number not in named}
    titles = _TPAR_TITLES if 5 in named else [*_TPAR_TITLES[:4], "unused"]
    return _blocks(file, titles, settings.model_copy(update={"columns": usual | settings.columns}))


def _blocks(file: RawFile, titles: list[str], settings: Reading) -> Iterator[Block]:
    with plain_copy(file, _as_csv(file, titles)) as path:
        copy = RawFile(path)
        copy.receipt = file.receipt
        for block in TABLE.read(copy, settings):
            if unsettled := sorted(block.channels.keys() & {"dm", "dp"} - settings.units.keys()):
                example = ", ".join(f'{name} = "deg from"' for name in unsettled)
                file.receipt.notice(
                    "SWAN's table does not say whether its directions are nautical, as is taken here; set "
                    f'`units = {{ {example} }}` if the run had SET NAUTICAL, and otherwise "deg towards cartesian"',
                    about="units",
                )
            yield block


def _as_csv(file: RawFile, titles: list[str]) -> Iterator[str]:
    yield ",".join(titles) + "\n"
    for piece in file.pieces():
        rows = re.sub(r"(?m)^(?:[%$]|\s*TPAR).*\n?|^[ \t]+|[ \t]+$", "", piece)
        rows = _STAMP.sub(lambda stamp: "{}-{}-{}T{}:{}:{}".format(*stamp.groups("00")), rows)
        yield re.sub(r"[ \t]*,[ \t]*|[ \t]+", ",", rows)


READERS = (
    Reader("swan-table", lambda file: bool(_START.match(file.head)), _read_table, keys=GENERAL_KEYS),
    Reader("swan-tpar", lambda file: bool(re.match(rb"\s*TPAR\b.*\s+\d{8}\.", file.head)), _read_tpar),
)
