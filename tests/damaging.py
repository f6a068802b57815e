"""Ways to cut and corrupt raw files and stored ones."""

import warnings

import netCDF4
import numpy as np

from swellbook.core.errors import UnreadableFile
from swellbook.core.settings import Reading
from swellbook.readers.registry import read_blocks


def assert_survives_damage(path, form, damaged=None, trials=60):
    """Reads `path` with one fault after another in it, or in its companion `damaged`. Each is read or refused."""
    damaged, random, read = damaged or path, np.random.default_rng(4), 0
    sound = damaged.read_bytes()
    for trial in range(trials):
        at, size = random.integers(len(sound)), random.integers(1, 40)
        noise = (random.bytes(size), b"", b"\0" * size, b"9" * size)[trial % 4]
        damaged.write_bytes(sound[:at] + noise + sound[at + size :] if trial % 5 else sound[:at])
        try:
            with warnings.catch_warnings(action="error"):
                blocks = list(read_blocks(path, Reading(format=form)))
        except UnreadableFile as refusal:
            assert len(str(refusal)) > 10
            continue
        read += 1
        for block in blocks:
            assert np.isfinite(block.time).all()
            assert all(each.shape == block.time.shape and not np.isinf(each).any() for each in block.channels.values())
    assert read


def falsify(path, name="hm0", index=0):
    with netCDF4.Dataset(path, "r+") as file:
        file[name][index] = 9


def _overwritten(content, place, new):
    start = int(place * (len(content) - 1))
    return content[:start] + new(content[start : start + 4096]) + content[start + 4096 :]


# What can befall a stored file, from its bytes and a share of its length to the bytes that are left, if any.
STORE_DAMAGE = {
    "one bit": lambda content, place: _overwritten(content, place, lambda old: bytes([old[0] ^ 4]) + old[1:]),
    "a block": lambda content, place: _overwritten(
        content, place, lambda old: bytes(len(old)) if any(old) else b"x" * len(old)
    ),
    "cut short": lambda content, place: content[: int(place * (len(content) - 1))],
    "deleted": lambda content, place: None,
}
