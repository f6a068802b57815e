"""What a reader of a file format is made of. Other packages add theirs to the `swellbook.readers` entry points."""

from swellbook.errors import NeedsSetting, NoWaves, UnreadableFile
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.samples import Block, Instrument

__all__ = ["Block", "Instrument", "NeedsSetting", "NoWaves", "RawFile", "Reader", "UnreadableFile"]
