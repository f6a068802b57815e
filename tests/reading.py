"""Writes a file and reads it back through the registry."""

from datetime import UTC, datetime

import numpy as np

from swellbook.core.settings import Reading
from swellbook.readers import Block
from swellbook.readers.registry import read_blocks

START = datetime(2024, 3, 15, 12, tzinfo=UTC).timestamp()


def read_back(folder, content, name="samples.csv", read=read_blocks, **keys):
    """All the blocks of a file with this content, as one."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    blocks = list(read(path, Reading(**keys)))
    return Block(
        np.concatenate([block.time for block in blocks]),
        {key: np.concatenate([block.channels[key] for block in blocks]) for key in blocks[0].channels},
        blocks[0].instrument,
        sum(block.damaged_rows for block in blocks),
    )


def heave_table(stamps, title="time"):
    """A table whose heave is the row's number."""
    return f"{title};heave\n" + "".join(f"{stamp};{row}\n" for row, stamp in enumerate(stamps))
