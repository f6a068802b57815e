"""The one place that undoes gzip, text encodings and line ends."""

import codecs
import gzip
import io
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from swellbook.core.errors import UnreadableFile
from swellbook.core.receipt import Receipt

HEAD_BYTES = 1 << 17
PIECE_CHARACTERS = 1 << 23
MAX_LINE_CHARACTERS = 1_000_000
# Measurements pack by a factor of 3 to 30. A small file may grow by any factor.
MAX_GZIP_GROWTH = 200
FREE_GZIP_BYTES = 1 << 25
BROKEN_GZIP = "its gzip data are cut short or damaged; copy or pack it again"

# The little-endian mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Loggers pad a file with NULs, and DOS ended it with Ctrl-Z.
_PADDING = "\0\x1a"


class _UpToTheCut(io.RawIOBase):
    """A gzip stream that ends quietly where its file was cut short."""

    def __init__(self, stream: gzip.GzipFile, file: "RawFile") -> None:
        self._stream, self._file = stream, file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            return self._stream.readinto1(buffer)
        except EOFError:
            self._file.cut_short = True
            return 0


class RawFile:
    """A file to be read. Its head is read once, however many readers look at it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # Whether `head` or `pieces` has met the end of a gzip file too soon.
        self.cut_short = False
        # The faults of those members of a zip that gave nothing, while others did.
        self.left_out: list[UnreadableFile] = []
        # The times of the rows beside which damage was met, so that a hole there is not taken for a correction.
        self.damaged_times: list[tuple[float, float]] = []
        # Readers fill it in as they read.
        self.receipt = Receipt()

    @contextmanager
    def open_bytes(self) -> Iterator[io.BufferedReader | gzip.GzipFile]:
        """The content as a stream of bytes, with gzip undone."""
        with open(self.path, "rb") as stream:
            if not stream.peek(2).startswith(b"\x1f\x8b"):
                yield stream
                return
            try:
                with gzip.GzipFile(fileobj=stream) as unpacked:
                    yield unpacked
            except (gzip.BadGzipFile, EOFError, zlib.error):
                raise UnreadableFile(BROKEN_GZIP) from None

    @contextmanager
    def open(self) -> Iterator[io.TextIOWrapper]:
        """The content as a stream of text, in which every line ends in a line feed."""
        with self.open_bytes() as stream:
            yield io.TextIOWrapper(stream, self._encoding, errors="replace")

    @contextmanager
    def unpacked_path(self) -> Iterator[Path]:
        """The content as a file on disk, for libraries that seek. That of a gzip file is temporary."""
        with self.open_bytes() as stream:
            if not isinstance(stream, gzip.GzipFile):
                # The path of a zip's member only names it.
                yield Path(os.fspath(self.path))
                return
            with TemporaryDirectory(prefix="swellbook-") as folder:
                with open(path := Path(folder, "unpacked"), "wb") as copy:
                    while piece := stream.read(PIECE_CHARACTERS):
                        self.check_growth(copy.tell() + len(piece))
                        copy.write(piece)
                yield path

    @cached_property
    def head(self) -> bytes:
        """The first 128 KiB of the content."""
        with self._open_up_to_a_cut() as stream:
            return stream.read(HEAD_BYTES)

    @cached_property
    def head_text(self) -> str:
        text = self.head.decode(self._encoding, errors="replace").rstrip(_PADDING)
        return self._without_cut_line(io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True))

    def first_lines(self, size: int) -> list[str]:
        """The lines in the first `size` bytes, which cost less than the whole head. The last may be cut."""
        return self.head[:size].decode(self._encoding, errors="replace").rstrip(_PADDING).splitlines()

    @cached_property
    def head_lines(self) -> list[str]:
        """The lines of the head, without one that runs past its end."""
        lines = self.head_text.split("\n")
        return lines if lines[-1] and len(self.head) < HEAD_BYTES else lines[:-1]

    def pieces(self) -> Iterator[str]:
        """The text in whole lines, about 8 MB at a time. A file that grows keeps its earlier pieces."""
        if len(self.head) < HEAD_BYTES:
            yield self.head_text
            return
        unpacked = 0
        with self._open_up_to_a_cut() as stream:
            text = io.TextIOWrapper(stream, self._encoding, errors="replace")
            while piece := text.read(PIECE_CHARACTERS):
                piece += text.readline(MAX_LINE_CHARACTERS + 1)
                unpacked += len(piece)
                self.check_growth(unpacked)
                piece = piece.rstrip(_PADDING)
                _check_line_length(piece)
                yield self._without_cut_line(piece)

    @contextmanager
    def _open_up_to_a_cut(self) -> Iterator[io.BufferedReader]:
        with self.open_bytes() as stream:
            yield io.BufferedReader(_UpToTheCut(stream, self)) if isinstance(stream, gzip.GzipFile) else stream

    def _without_cut_line(self, text: str) -> str:
        return text[: text.rfind("\n") + 1] if self.cut_short else text

    @cached_property
    def _encoding(self) -> str:
        for mark, encoding in _MARKS.items():
            if self.head.startswith(mark):
                return encoding
        even, odd = self.head[0:400:2], self.head[1:400:2]
        for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
            if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
                return encoding
        if self.head.isascii():
            return "utf-8"
        try:
            codecs.getincrementaldecoder("utf-8")().decode(self.head)
        except UnicodeDecodeError:
            # Digits and separators are the same in every code page, so the choice touches only labels.
            return "cp1252"
        return "utf-8"

    def check_growth(self, unpacked_bytes: int) -> None:
        if unpacked_bytes > max(FREE_GZIP_BYTES, MAX_GZIP_GROWTH * self.path.stat().st_size):
            raise UnreadableFile(f"it unpacks to over {MAX_GZIP_GROWTH} times its size; if that is right, unpack it")


def _check_line_length(text: str) -> None:
    start = 0
    while len(text) - start > MAX_LINE_CHARACTERS:
        start = text.rfind("\n", start, start + MAX_LINE_CHARACTERS + 1) + 1
        if not start:
            raise UnreadableFile(f"a line is over {MAX_LINE_CHARACTERS:,} characters; save it with a row per sample")
