"""What a reader of a file format is made of. Other packages add theirs to the `swellbook.readers` entry points."""

from swellbook.core.errors import NeedsSetting, NoWaves, UnreadableFile
from swellbook.core.samples import Block, Instrument
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader

__all__ = ["Block", "Instrument", "NeedsSetting", "NoWaves", "RawFile", "Reader", "UnreadableFile"]
