"""Writes a file and reads it back through the registry."""

from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers import Block, RawFile, UnreadableFile
from swellbook.readers.registry import read_blocks

START = datetime(2024, 3, 15, 12, tzinfo=UTC).timestamp()


def read_back(folder, content, name="samples.csv", read=read_blocks, **keys):
    """All the blocks of a file with this content, as one."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return _joined(list(read(path, Reading(**keys))))


def _joined(blocks):
    return Block(
        np.concatenate([block.time for block in blocks]),
        {key: np.concatenate([block.channels[key] for block in blocks]) for key in blocks[0].channels},
        blocks[0].instrument,
        sum(block.damaged_rows for block in blocks),
    )


class Outcome(NamedTuple):
    block: Block | None
    receipt: Receipt
    refusal: str = ""

    @property
    def told(self):
        return self.refusal or "\n".join(self.receipt.notices)


def outcome(folder, content, name="samples.csv", **keys):
    """The same, with the receipt or the refusal."""
    file = RawFile(folder / name)
    file.path.write_bytes(content if isinstance(content, bytes) else content.encode())
    try:
        return Outcome(_joined(list(read_blocks(file, Reading(**keys)))), file.receipt)
    except UnreadableFile as fault:
        return Outcome(None, file.receipt, str(fault))


def heave_table(stamps, title="time"):
    """A table whose heave is the row's number."""
    return f"{title};heave\n" + "".join(f"{stamp};{row}\n" for row, stamp in enumerate(stamps))
