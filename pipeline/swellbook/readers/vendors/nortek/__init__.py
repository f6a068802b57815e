"""Nortek AWAC and Aquadopp: the wave bursts of a text export."""

import re
from collections.abc import Iterator

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.containers.text.delimited import is_text
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.vendors.nortek import export, wad

# The first record of an AWAC, Aquadopp or Vector, and of a Signature.
CLASSIC_MARK = b"\xa5\x05\x18\x00"
BINARY_MARKS = (CLASSIC_MARK, b"\xa5\x0a\xa0", b"\xa5\x0c\xa0")
_DATE = r"\d\d \d\d \d{4} \d\d \d\d \d\d"
_AWAC_ROW = re.compile(rf"{_DATE}\S*(?: +-?\d+\.\d{{3}}){{3}}(?: +\d+){{2}}(?: +-?\d+\.\d{{3}}){{3}}(?: +\d+){{3}} *")
_OTHER_SUFFIXES = re.compile(r"\.(?:whd|sen|[vac][1-4]|wap|was|wdr|wds|wcf|stg|ssl|dia)")


def _is_companion(file: RawFile) -> bool:
    suffix = export.suffix(file.path)
    if not _OTHER_SUFFIXES.fullmatch(suffix):
        return export.is_header(file)
    dated = suffix in (".whd", ".sen") and re.match(_DATE, "".join(file.first_lines(40)[:1]))
    return bool(dated) or export.beside(file.path, ".hdr") is not None


def _recognises(file: RawFile) -> bool:
    if file.head.startswith(BINARY_MARKS):
        return False
    if _is_companion(file):
        return True
    if export.suffix(file.path) == ".wad":
        return is_text(file)
    return any(map(_AWAC_ROW.fullmatch, file.first_lines(300)[:2]))


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    if file.head.startswith(BINARY_MARKS):
        raise UnreadableFile("it is one of Nortek's binary files, not a text export; leave `format` out to read it")
    if _is_companion(file):
        raise NoWaves("it belongs to a Nortek export, whose wave samples, if any were taken, are in the .wad file")
    return wad.read(file, settings)


READERS = (Reader("nortek", _recognises, _read, export.companions, keys=("timezone", "columns")),)
