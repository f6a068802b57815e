"""Tell a file's content from any other, and find earlier contents that it begins with."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from gzip import GzipFile
from pathlib import Path

from swellbook.core.errors import UnreadableFile
from swellbook.readers import RawFile
from swellbook.readers.containers.zip import content_chunks, is_zip
from swellbook.store.contents import HEAD_BYTES, Content, content_id

_CHUNK_BYTES = 1 << 18


def identify(file: RawFile) -> tuple[str, Content]:
    """The SHA-256 of the file as it lies on disk, and its content."""
    with open(file.path, "rb", buffering=0) as stream:
        first = stream.read(_CHUNK_BYTES)
        digest, size = hashlib.sha256(first), len(first)
        while chunk := stream.read(_CHUNK_BYTES):
            digest.update(chunk)
            size += len(chunk)
    if first.startswith(b"\x1f\x8b") or (first.startswith(b"PK") and is_zip(file)):
        return digest.hexdigest(), _unpacked_content(file)
    return digest.hexdigest(), Content(content_id(digest.hexdigest()), size, _head_id(first))


def _unpacked_content(file: RawFile) -> Content:
    digest, size, first = hashlib.sha256(), 0, b""
    for chunk in _chunks(file):
        digest.update(chunk)
        size += len(chunk)
        first += chunk[: HEAD_BYTES - len(first)]
    return Content(content_id(digest.hexdigest()), size, _head_id(first))


def _head_id(first: bytes) -> str:
    return content_id(hashlib.sha256(first[:HEAD_BYTES]).hexdigest()) if len(first) >= HEAD_BYTES else ""


def _chunks(file: RawFile) -> Iterator[bytes]:
    """As far as it can be unpacked. Its reader tells of what is wrong with it."""
    size = 0
    with suppress(UnreadableFile), file.open_bytes() as stream:
        if is_zip(file):
            yield from content_chunks(file)
            return
        while chunk := stream.read1(_CHUNK_BYTES):
            size += len(chunk)
            if isinstance(stream, GzipFile):
                file.check_growth(size)
            yield chunk


def beginnings(path: str, sizes: Sequence[int]) -> list[str]:
    """The id of the file's content up to each of these sizes, the longest first."""
    waiting, found = sorted(sizes, reverse=True), []
    digest, done = hashlib.sha256(), 0
    # A file that has just gone has no beginnings, which only keeps more sea states.
    with suppress(OSError):
        for chunk in _chunks(RawFile(Path(path))) if waiting else ():
            while waiting and (count := waiting[-1] - done) <= len(chunk):
                digest.update(chunk[:count])
                chunk, done = chunk[count:], waiting.pop()
                found.append(content_id(digest.hexdigest()))
            if not waiting:
                break
            digest.update(chunk)
            done += len(chunk)
    return found[::-1]
