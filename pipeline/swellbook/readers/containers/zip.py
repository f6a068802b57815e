"""Unpacks a zip within limits. Members are stored under numbers, so no name decides where anything is written."""

import gzip
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from swellbook.core.errors import UnreadableFile
from swellbook.readers.rawfile import RawFile

MAX_MEMBERS = 50_000
_CHUNK_BYTES = 1 << 18
# Workbooks and other documents are zips too. Their first member tells.
_DOCUMENT = re.compile(rb"PK\x03\x04.{26}(?:\[Content_Types\]|_rels/|docProps/|xl/|word/|ppt/|mimetype)", re.DOTALL)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)


@dataclass(frozen=True)
class Member:
    # As the zip gives it, with `/` between folders.
    name: str
    path: Path
    # Why it could not be unpacked.
    fault: str = ""

    def open(self) -> RawFile:
        if self.fault:
            raise UnreadableFile(self.fault)
        if is_zip(file := RawFile(self.path)):
            raise UnreadableFile("it is a zip within a zip; unpack the outer one")
        return file


def is_zip(file: RawFile) -> bool:
    is_document = _DOCUMENT.match(file.head) or file.path.suffix.lower() == ".xlsx"
    return file.head.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_document


def content_chunks(file: RawFile) -> Iterator[bytes]:
    """The bytes of the members in the order of their names, which are the same however they were packed."""
    with _opened(file) as (archive, entries):
        for entry in entries:
            with suppress(UnreadableFile):
                yield from _chunks(archive, entry)


@contextmanager
def unpacked_members(file: RawFile) -> Iterator[list[Member]]:
    with TemporaryDirectory(prefix="swellbook-") as folder:
        stored: dict[tuple[str, ...], str] = {}

        class MemberPath(type(Path())):  # type: ignore[misc]
            """It has the member's name, for readers that go by names or look beside it, but opens the numbered file."""

            def __fspath__(self) -> str:
                return stored.get(self.parts, os.path.join(folder, "absent"))

        members, size = [], 0
        with _opened(file) as (archive, entries):
            for number, entry in enumerate(entries):
                path = MemberPath(folder, file.path.stem, *_parts(entry))
                if path.parts in stored:
                    # The same name again is a later file that was added.
                    path = MemberPath(folder, str(number), *_parts(entry))
                stored[path.parts] = os.path.join(folder, str(number))
                members.append(Member("/".join(_parts(entry)), path, _unpack(archive, entry, stored[path.parts])))
                size = _with_size_of(path, size, file)
        yield members


@contextmanager
def _opened(file: RawFile) -> Iterator[tuple[zipfile.ZipFile, list[zipfile.ZipInfo]]]:
    with file.unpacked_path() as path, open(path, "rb") as stream:
        try:
            archive = zipfile.ZipFile(stream)
        except _DAMAGE:
            raise UnreadableFile("it is a zip that is cut short or damaged; copy or pack it again") from None
        if len(archive.infolist()) > MAX_MEMBERS:
            raise UnreadableFile(f"it is a zip of over {MAX_MEMBERS:,} members; unpack it, or pack it in parts")
        # No member is unpacked beyond the size that it declares.
        file.check_growth(sum(entry.file_size for entry in archive.infolist()))
        yield archive, sorted(filter(_is_wanted, archive.infolist()), key=_parts)


def _parts(entry: zipfile.ZipInfo) -> list[str]:
    return [part for part in re.split(r"[/\\]", entry.filename) if part not in ("", ".", "..")]


def _is_wanted(entry: zipfile.ZipInfo) -> bool:
    """Hidden files are passed over, as they are in a folder."""
    parts = _parts(entry)
    return bool(parts) and not entry.is_dir() and not any(part.startswith((".", "__MACOSX")) for part in parts)


def _chunks(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[bytes]:
    if entry.flag_bits & 1:
        raise UnreadableFile("it has a password; pack it without one")
    # The library unpacks other methods with no bound on its memory.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnreadableFile("it is packed by another method than deflate; unpack it, or pack it again")
    try:
        if entry.header_offset < 0:
            raise zipfile.BadZipFile
        with warnings.catch_warnings():
            # Newer Pythons warn of entries that share their bytes. The limit on growth already guards against those.
            warnings.filterwarnings("ignore", "Overlapped entries")
            stream = archive.open(entry)
        with stream:
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk
    except _DAMAGE:
        raise UnreadableFile("it is damaged within the zip; copy or pack it again") from None


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, target: str) -> str:
    """Gives the fault, if there is one. No part of a damaged member is left for another to read."""
    with open(target, "wb") as copy:
        try:
            copy.writelines(_chunks(archive, entry))
        except UnreadableFile as fault:
            copy.truncate(0)
            return str(fault)
    return ""


def _with_size_of(member: Path, size: int, file: RawFile) -> int:
    """Gzipped members count as unpacked, or the two limits on growth would multiply."""
    with open(member, "rb") as stream:
        if not stream.peek(2).startswith(b"\x1f\x8b"):
            return size + os.fstat(stream.fileno()).st_size
        # Its reader tells of any damage.
        with suppress(gzip.BadGzipFile, EOFError, zlib.error), gzip.GzipFile(fileobj=stream) as unpacked:
            while chunk := unpacked.read(_CHUNK_BYTES):
                file.check_growth(size := size + len(chunk))
    return size
