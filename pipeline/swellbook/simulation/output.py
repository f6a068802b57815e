"""A folder of simulated files, with a list of them by which a later simulation knows what it may replace."""

import zlib
from collections.abc import Iterable
from pathlib import Path

from swellbook.core.errors import ConfigError

_LIST = "simulated.txt"
_TITLE = "These files were simulated by Swellbook. Each line holds a CRC-32 and a name."


class Output:
    """Clears away the last simulation in `folder`, unless one of `places` holds a file that it did not make."""

    def __init__(self, folder: Path, places: Iterable[str]) -> None:
        self.folder = folder
        self.written: list[Path] = []
        if folder.exists() and not folder.is_dir():
            raise ConfigError(f"{folder} is a file; give a folder")
        own = self._own_files()
        for place in map(folder.joinpath, places):
            for path in (place, *place.rglob("[!.]*")):
                if path not in own and (path.is_file() or path.is_symlink()):
                    raise _not_ours(path)
        for path in own:
            path.unlink()
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _LIST).write_text(f"{_TITLE}\n", encoding="utf-8")

    def _own_files(self) -> set[Path]:
        """Those that are listed, and still as they were written."""
        listing = self.folder / _LIST
        if not listing.exists():
            return set()
        lines = listing.read_text(encoding="utf-8", errors="replace").splitlines()
        if lines[:1] != [_TITLE]:
            raise _not_ours(listing)
        listed = {self.folder / line[9:]: line[:8] for line in lines[1:] if ".." not in line}
        inside = (path for path in listed if path.is_relative_to(self.folder) and path.is_file())
        return {path for path in inside if _checksum(path) == listed[path]}

    def write(self, name: str, pieces: Iterable[bytes]) -> Path:
        path, checksum = self.folder / name, 0
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file, (self.folder / _LIST).open("a", encoding="utf-8") as listing:
            try:
                for piece in pieces:
                    file.write(piece)
                    checksum = zlib.crc32(piece, checksum)
            finally:
                # An interrupted file is listed too, so that the next try can replace it.
                listing.write(f"{checksum:08x} {name}\n")
        self.written.append(path)
        return path


def _checksum(path: Path) -> str:
    checksum = 0
    with path.open("rb") as file:
        while piece := file.read(1 << 20):
            checksum = zlib.crc32(piece, checksum)
    return f"{checksum:08x}"


def _not_ours(path: Path) -> ConfigError:
    return ConfigError(f"{path} was not simulated here, or has been changed since; move it or give another folder")
