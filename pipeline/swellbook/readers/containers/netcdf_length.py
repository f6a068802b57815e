"""The length that a classic NetCDF file must have. The library reads a file that was cut short as zeros."""

import math
from pathlib import Path
from typing import BinaryIO

# By the format's number for each type.
_TYPE_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), start=1))


def is_cut_short(path: Path) -> bool:
    with open(path, "rb") as stream:
        if stream.read(3) != b"CDF":
            return False
        try:
            return _Header(stream).end_of_data() > path.stat().st_size
        except (EOFError, OSError, LookupError, ValueError, OverflowError):
            return True


class _Header:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        version = self._integer(1)
        self._count_bytes, self._offset_bytes = 8 if version == 5 else 4, 4 if version == 1 else 8

    def end_of_data(self) -> int:
        records = self._count()
        lengths = [self._dimension() for _ in self._list()]
        variables = self._variables(lengths)
        in_record = [size for _, size, repeats in variables if repeats]
        # A lone variable of the record dimension is not padded.
        stride = sum(map(_padded, in_record)) if len(in_record) > 1 else sum(in_record)
        ends = [
            start + size + repeats * (records - 1) * stride
            for start, size, repeats in variables
            if records or not repeats
        ]
        return max(ends, default=0)

    def _variables(self, lengths: list[int]) -> list[tuple[int, int, bool]]:
        """The start and the bytes of each, and whether it repeats in every record."""
        self._skip_attributes()
        variables = []
        for _ in self._list():
            self._skip(self._count())
            shape = [lengths[self._count()] for _ in range(self._count())]
            self._skip_attributes()
            size = _TYPE_BYTES[self._integer(4)] * math.prod(filter(None, shape))
            # The stated size overflows in large files.
            self._count()
            variables.append((self._integer(self._offset_bytes), size, 0 in shape))
        return variables

    def _dimension(self) -> int:
        self._skip(self._count())
        return self._count()

    def _skip_attributes(self) -> None:
        for _ in self._list():
            self._skip(self._count())
            self._skip(_TYPE_BYTES[self._integer(4)] * self._count())

    def _list(self) -> range:
        self._skip(4)
        return range(self._count())

    def _skip(self, size: int) -> None:
        self._stream.seek(_padded(size), 1)

    def _count(self) -> int:
        return self._integer(self._count_bytes)

    def _integer(self, size: int) -> int:
        if len(content := self._stream.read(size)) < size:
            raise EOFError
        return int.from_bytes(content, "big")


def _padded(size: int) -> int:
    return size + -size % 4
