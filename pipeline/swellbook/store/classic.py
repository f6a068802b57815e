"""Put values straight into the bytes of a classic NetCDF file that the library has laid out, and take them out.

The library takes some 50 ms to declare a summary's variables, and 5 ms to assign them. The layout is in the
"NetCDF Classic and 64-bit Offset Format" standard (OGC 10-092r3): big-endian, and in words of four bytes.
"""

import copy
import math
import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

FORMAT: Final = "NETCDF3_64BIT_OFFSET"
MAGIC = b"CDF\x02"
_TYPES = {1: "i1", 2: "S1", 3: ">i2", 4: ">i4", 5: ">f4", 6: ">f8"}
_SIZES = {code: np.dtype(kind).itemsize for code, kind in _TYPES.items()}
_WORD, _TWO_WORDS, _OFFSET = struct.Struct(">I"), struct.Struct(">II"), struct.Struct(">Q")

Columns = Mapping[str, NDArray[Any]]


class CutShort(ValueError):
    pass


class _Slot(NamedTuple):
    kind: str
    # The shape of its values in the file, or in one record.
    shape: tuple[int, ...]
    # Where the header says at which byte they begin.
    pointer: int

    @property
    def length(self) -> int:
        return math.prod(self.shape)


class _Attribute(NamedTuple):
    kind: str
    place: slice


class Template:
    """The bytes of a whole classic file. Raises ValueError if it is given anything else."""

    def __init__(self, content: bytes) -> None:
        if not content.startswith(MAGIC):
            raise ValueError("not a classic file with 64-bit offsets")
        self._content, self._at = bytes(content), len(MAGIC)
        self._fixed: dict[str, _Slot] = {}
        self._in_records: dict[str, _Slot] = {}
        try:
            self._read_header()
        except (struct.error, KeyError, IndexError) as fault:
            raise ValueError("its header is damaged") from fault

    def __contains__(self, name: str) -> bool:
        return name in self._fixed or name in self._in_records

    def attribute_names(self) -> list[str]:
        return list(self._attributes)

    def attribute(self, name: str) -> bytes | NDArray[Any]:
        kind, place = self._attributes[name]
        return self._content[place] if kind == "S1" else _native(np.frombuffer(self._content[place], kind))

    def shape(self, name: str) -> tuple[int, ...]:
        return self._fixed[name].shape if name in self._fixed else (record_count(self._content),)

    def read(self, name: str, index: slice = slice(None)) -> NDArray[Any]:
        if slot := self._fixed.get(name):
            values = np.frombuffer(self._content, slot.kind, slot.length, self._begin(slot)).reshape(slot.shape)
        elif name in self._in_records:
            values = np.frombuffer(self._content, self._record(), record_count(self._content), self._extent()[1])[name]
        else:
            raise KeyError(name)
        return _native(values[index])

    def close(self) -> None:
        """There is no file to close, since the bytes are in memory."""

    def with_attributes_of(self, other: "Template") -> "Template":
        """A copy with the global attributes of another template, which must have the same dimensions."""
        shift, rest = other._variables_at - self._variables_at, self._content[self._variables_at :]
        content = bytearray(self._content[:8] + other._content[8 : other._variables_at] + rest)
        moved = copy.copy(self)
        moved._fixed, moved._in_records = (
            {name: slot._replace(pointer=slot.pointer + shift) for name, slot in slots.items()}
            for slots in (self._fixed, self._in_records)
        )
        for slot in (*self._fixed.values(), *self._in_records.values()):
            _OFFSET.pack_into(content, slot.pointer + shift, self._begin(slot) + shift)
        moved._content, moved._attributes, moved._variables_at = bytes(content), other._attributes, other._variables_at
        return moved

    def filled(
        self, columns: Columns, texts: Sequence[Mapping[str, str]] = (), records: Sequence[Columns] = ()
    ) -> Iterator[bytes]:
        """A file for each row of `columns`. What is not given stays as it is.

        Each may have `texts` in the place of global attributes of the same length, and its own `records`.
        """
        start, stop = self._extent()
        count = len(next(iter(columns.values())))
        data = np.tile(np.frombuffer(self._content[start:stop], np.uint8), (count, 1))
        for name, column in columns.items():
            slot = self._fixed[name]
            values = np.ascontiguousarray(column, slot.kind).reshape(count, slot.length).view(np.uint8)
            first = self._begin(slot) - start
            data[:, first : first + values.shape[1]] = values
        header, rest, record = bytearray(self._content[:start]), self._content[stop:], self._record()
        for row in range(count):
            for name, text in texts[row].items() if texts else ():
                memoryview(header)[self._attributes[name].place] = text.encode()
            if records:
                table = np.zeros(max(map(len, records[row].values()), default=0), record)
                for name in self._in_records if table.size else ():
                    table[name] = records[row][name]
                _WORD.pack_into(header, len(MAGIC), table.size)
                rest = table.tobytes()
            yield b"".join((header, data[row].data, rest))

    def _begin(self, slot: _Slot) -> int:
        return int(_OFFSET.unpack_from(self._content, slot.pointer)[0])

    def _extent(self) -> tuple[int, int]:
        """The bytes at which the values that are not in records begin and end."""
        first, last = next(iter(self._fixed.values())), next(reversed(self._fixed.values()))
        stop = self._begin(last) + _padded(last.length * np.dtype(last.kind).itemsize)
        return self._begin(first), min(map(self._begin, self._in_records.values()), default=stop)

    def _record(self) -> np.dtype[Any]:
        """The layout of a record. Ours hold one value of four bytes for each variable, and so no padding."""
        return np.dtype([(name, slot.kind) for name, slot in self._in_records.items()])

    def _read_header(self) -> None:
        records = self._word()
        dimensions = [self._word() for _ in self._names()]
        self._attributes = self._read_attributes()
        self._variables_at = self._at
        for name in self._names():
            shape = [dimensions[self._word()] for _ in range(self._word())]
            self._skip_attributes()
            kind, _ = _TYPES[self._word()], self._word()
            # The unlimited dimension is given as 0.
            slots = self._in_records if 0 in shape else self._fixed
            slots[name] = _Slot(kind, tuple(filter(None, shape)), self._at)
            self._at += _OFFSET.size
        if self._fixed and len(self._content) < self._extent()[1] + records * self._record().itemsize:
            raise CutShort("it is cut short")

    def _names(self) -> Iterator[str]:
        """The name of each item in the list that starts here. The caller reads the rest of each item."""
        _, count = self._word(), self._word()
        for _ in range(count):
            yield self._content[self._span(self._word())].decode()

    def _read_attributes(self) -> dict[str, _Attribute]:
        attributes = {}
        for name in self._names():
            code, length = self._word(), self._word()
            attributes[name] = _Attribute(_TYPES[code], self._span(_SIZES[code] * length))
        return attributes

    def _skip_attributes(self) -> None:
        """A summary has some 700, and reading them would be most of the cost of amending it."""
        _, count = self._word(), self._word()
        for _ in range(count):
            name_length = _WORD.unpack_from(self._content, self._at)[0]
            self._at += _WORD.size + _padded(name_length)
            code, length = _TWO_WORDS.unpack_from(self._content, self._at)
            self._at += _TWO_WORDS.size + _padded(_SIZES[code] * length)

    def _word(self) -> int:
        self._at += _WORD.size
        return int(_WORD.unpack_from(self._content, self._at - _WORD.size)[0])

    def _span(self, size: int) -> slice:
        start, self._at = self._at, self._at + _padded(size)
        return slice(start, start + size)


def record_count(content: bytes) -> int:
    """The length of a file's unlimited dimension, which follows its first four bytes."""
    return int.from_bytes(content[len(MAGIC) : len(MAGIC) + _WORD.size])


def _native(values: NDArray[Any]) -> NDArray[Any]:
    return values.astype(values.dtype.newbyteorder("="))


def _padded(size: int) -> int:
    return size + -size % _WORD.size
