"""Files over FTP, SFTP and S3, through fsspec."""

import errno
import ftplib
import importlib.util
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import fsspec  # type: ignore[import-untyped]

from swellbook.core.addresses import Secrets
from swellbook.core.errors import SwellbookError
from swellbook.core.network import Remote
from swellbook.ingest.fetch import server
from swellbook.ingest.fetch.server import Absent, Conditions, FetchFailed, Listed

_LIBRARIES = {"sftp": "paramiko", "s3": "s3fs"}
# The details that change with a file, as each protocol calls them.
_STAMPS = ("size", "modify", "mtime", "ETag")
_REFUSED_LOGINS = ("InvalidAccessKeyId", "SignatureDoesNotMatch", "NoCredentialsError", "ExpiredToken")


class FileServer:
    def __init__(self, remote: Remote, secrets: Secrets, base: Path, folder: Path) -> None:
        """Relative paths start from `base`, and `folder` is the station's own."""
        if (library := _LIBRARIES.get(remote.kind)) and not importlib.util.find_spec(library):
            raise FetchFailed(f'it needs {library}; install it with `pip install "swellbook[{remote.kind}]"`')
        self._remote = remote
        with self._translating(connecting=True):
            self._system = _connect(remote, secrets, base, folder)

    def close(self) -> None:
        with suppress(Exception):
            if self._remote.kind == "ftp":
                self._system.ftp.close()
            elif self._remote.kind == "sftp":
                self._system.client.close()

    def list(self, folder: str) -> list[Listed]:
        with self._translating():
            found = [*map(self._followed, self._system.ls(folder or "/", detail=True))]
        return [_listed(details) for details in found if details and details["name"].strip("/") != folder.strip("/")]

    def copy(self, path: str, target: Path, conditions: Conditions) -> Conditions | None:
        with self._translating():
            self._system.get_file(path, str(target))
        return {}

    def _followed(self, details: dict[str, Any]) -> dict[str, Any] | None:
        """What an SFTP link leads to, if anything."""
        try:
            return self._system.info(details["name"]) if details["type"] == "link" else details
        except FileNotFoundError:
            return None

    @contextmanager
    def _translating(self, connecting: bool = False) -> Iterator[None]:
        time.sleep(self._remote.pause or 0)
        started = time.monotonic()
        try:
            yield
        except SwellbookError:
            raise
        # Each library has faults of its own, with no common base.
        except Exception as fault:
            raise self._translated(fault, connecting, time.monotonic() - started) from None

    def _translated(self, fault: Exception, connecting: bool, seconds: float) -> FetchFailed:
        cause, kinds = str(fault) or type(fault).__name__, f"{fault!r} {fault.__cause__!r}"
        if any(sign in kinds for sign in _REFUSED_LOGINS) or (connecting and isinstance(fault, ftplib.error_perm)):
            return server.refused_login()
        if isinstance(fault, FileNotFoundError):
            return Absent()
        if isinstance(fault, PermissionError | ftplib.error_perm) or getattr(fault, "errno", 0) == errno.ENOSPC:
            return FetchFailed(cause)
        if isinstance(fault, TimeoutError) or (seconds >= self._remote.timeout and (connecting or "Timeout" in kinds)):
            return server.silent(self._remote.timeout)
        return server.unreachable(cause) if connecting or "EndpointConnection" in kinds else server.broken(cause)


def _listed(details: dict[str, Any]) -> Listed:
    path, kind = details["name"].rstrip("/"), details["type"]
    # The size and time of an FTP link are not its file's.
    if kind not in ("file", "directory") or str(details.get("unix.mode")).startswith("l"):
        return Listed(path.rpartition("/")[2], path)
    stamp = " ".join(str(details[key]) for key in _STAMPS if key in details)
    return Listed(path.rpartition("/")[2], path, kind == "directory", stamp, int(details.get("size") or 0))


def _connect(remote: Remote, secrets: Secrets, base: Path, folder: Path) -> Any:
    parts, (user, password) = urlsplit(remote.url), server.login(remote, secrets)
    if remote.kind == "s3":
        return _connect_to_s3(remote, user, password)
    options: dict[str, Any] = {
        "host": parts.hostname,
        "username": user,
        "password": password,
        "timeout": remote.timeout,
    }
    if remote.kind == "ftp":
        return fsspec.filesystem("ftp", port=parts.port or 21, **options)
    from swellbook.ingest.fetch.ssh import connect

    key = base / Path(remote.key_file).expanduser() if remote.key_file else None
    return connect(port=parts.port or 22, key=key, folder=folder, **options)


def _connect_to_s3(remote: Remote, key: str | None, secret: str | None) -> Any:
    # The flow does the trying again.
    limits = {"connect_timeout": remote.timeout, "read_timeout": remote.timeout, "retries": {"total_max_attempts": 1}}
    access = {"key": key, "secret": secret, "anon": remote.anonymous, "endpoint_url": remote.server}
    system = fsspec.filesystem("s3", config_kwargs=limits, skip_instance_cache=True, **access)
    system.retries = 1
    return system
