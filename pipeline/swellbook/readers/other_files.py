"""Files that lie among data and are something else."""

import re
import tomllib
from collections import Counter

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.readers.containers.text.lines import is_comment, is_row
from swellbook.readers.rawfile import HEAD_BYTES, RawFile

_NOT_DATA = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": "a picture",
    rb"\0\0\0\x01Bud1|\0\x05\x16\x07": "a file that macOS keeps for itself",
    rb"PK\x03\x04.*word/": "a Word document",
}
# These may well hold data, so the user must hear of them.
_NOT_READ = {
    rb"\xd0\xcf\x11\xe0": "an old Office file that is not named .xls, or one with a password; save it as xlsx or CSV",
    rb"PK\x03\x04.{26}mimetype": "an OpenDocument file, but no spreadsheet; save the data as xlsx or CSV",
    rb"PK\x03\x04": "an Office file, but no workbook; save the data as xlsx or CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|.{257}ustar": "an archive of files; unpack it, or pack it as a zip",
    rb"(?i:\s*<(?:!doctype html|html))": "a web page; download the data file itself",
    rb"ARROW1": "an Arrow or Feather file; save it as Parquet",
    rb"SQLite format": "an SQLite database; export its rows as CSV",
    rb"GRIB...[\x01\x02]": "a GRIB file; download the data as NetCDF",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}


def refuse_other_kinds(file: RawFile) -> None:
    """Give the true reason for a file of a known kind that is not read."""
    if any(part.endswith(".zarr") for part in file.path.parts[-4:-1]):
        raise UnreadableFile(
            "it is part of a Zarr store; save that as NetCDF, with xarray's `open_zarr` and `to_netcdf`"
        )
    for kinds, fault in ((_NOT_DATA, NoWaves), (_NOT_READ, UnreadableFile)):
        for mark, kind in kinds.items():
            if re.match(mark, file.head, re.DOTALL):
                raise fault(f"it is {kind}")


def refuse_writing(file: RawFile) -> None:
    """Give the true reason for text that failed as a table because it is none."""
    if re.match(r"\s*<[?!\w]", file.head_text):
        raise UnreadableFile("it is XML, which is not read; export its rows as CSV or JSON")
    if _is_toml(file.head_text):
        raise NoWaves("it is a file of settings (TOML), not of measurements")
    if re.match(r"(?i)(?:read_?me|licen[cs]e)(?:\.txt)?$|.*\.(?:md|rst)$", file.path.name) or (
        len(file.head) < HEAD_BYTES and _is_prose(file)
    ):
        raise NoWaves("it holds text but no rows of samples")


def _is_toml(text: str) -> bool:
    try:
        return bool(tomllib.loads(text))
    except (ValueError, RecursionError):
        return False


def _is_prose(file: RawFile) -> bool:
    """Whether hardly a line is mostly digits, or has a number straight after a delimiter."""
    lines = [line for line in file.head_lines if line.strip()]
    rows = sum(
        sum(map(str.isdigit, line)) > sum(map(str.isalpha, line)) or bool(re.search(r'[,;\t|]"?-?\d', line))
        for line in lines
    )
    return 10 * rows < len(lines) and rows < 3


def is_irregular(file: RawFile) -> bool:
    """Whether its later lines lack the one width of a table's rows, as in formats that have a block for each record."""
    lines = [line for line in file.head_lines[:2000] if line.strip() and not is_comment(line)]
    lines = lines[next((number for number, line in enumerate(lines) if is_row(line)), len(lines)) :]
    lines = lines[len(lines) // 2 :]
    by_blanks = Counter(len(line.split()) for line in lines)
    by_marks = Counter(len(re.split("[,;\t|]", line)) for line in lines if re.search("[,;\t|]", line))
    usual = max([0, *by_blanks.values(), *by_marks.values()])
    return len(lines) > 10 and usual < 0.9 * len(lines)
