"""Files that lie among data and are something else."""

import json
import re
import tomllib

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.readers.rawfile import RawFile

_NOT_DATA = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": "a picture",
    rb"\0\0\0\x01Bud1|\0\x05\x16\x07": "a file that macOS keeps for itself",
    rb"PK\x03\x04.*word/": "a Word document",
}
# These may well hold data, so the user must hear of them.
_NOT_READ = {
    rb"\xd0\xcf\x11\xe0": "an old Office file, such as .xls, or one with a password; save it as xlsx or CSV",
    rb"PK\x03\x04.{26}mimetype": "an OpenDocument file; save it as xlsx or CSV",
    rb"PK\x03\x04": "an Office file, but no workbook; save the data as xlsx or CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|.{257}ustar": "an archive of files; unpack it, or pack it as a zip",
    rb"(?i:\s*<(?:!doctype html|html))": "a web page; download the data file itself",
    rb"PAR1": "a Parquet file; save it as CSV",
    rb"GRIB...[\x01\x02]": "a GRIB file; download the data as NetCDF",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}


def refuse_stranger(file: RawFile) -> None:
    """Give the true reason for a file of a known kind that is not read."""
    for kinds, fault in ((_NOT_DATA, NoWaves), (_NOT_READ, UnreadableFile)):
        for mark, kind in kinds.items():
            if re.match(mark, file.head, re.DOTALL):
                raise fault(f"it is {kind}")


def refuse_writing(file: RawFile) -> None:
    """Give the true reason for text that failed as a table because it is none."""
    if _is_toml(file.head_text):
        raise NoWaves("it is a file of settings (TOML), not of measurements")
    if re.match(r"(?i)(?:read_?me|licen[cs]e)(?:\.txt)?$|.*\.(?:md|rst)$", file.path.name) or _is_prose(file):
        raise NoWaves("it holds text but no rows of samples")
    if _is_json(file.head_text.lstrip()):
        raise UnreadableFile("it is JSON in a layout that is not known; save its rows as CSV")


def _is_toml(text: str) -> bool:
    try:
        return bool(tomllib.loads(text))
    except (ValueError, RecursionError):
        return False


def _is_json(head: str) -> bool:
    """One document, or one to a line. A table under a header of JSON is neither."""
    if not re.match(r'[\[\s]*\{\s*"', head):
        return False
    try:
        _, end = json.JSONDecoder().raw_decode(head)
    except (ValueError, RecursionError):
        # A long document is cut where the head ends.
        return True
    return head[end:].lstrip()[:1] in ("", "{")


def _is_prose(file: RawFile) -> bool:
    """Whether hardly a line is mostly digits, or has a number straight after a delimiter."""
    lines = [line for line in file.head_lines if line.strip()]
    rows = sum(
        sum(map(str.isdigit, line)) > sum(map(str.isalpha, line)) or bool(re.search(r'[,;\t|]"?-?\d', line))
        for line in lines
    )
    return 10 * rows < len(lines) and rows < 3
