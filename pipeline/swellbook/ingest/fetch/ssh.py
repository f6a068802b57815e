"""An SFTP connection that checks whom it talks to, and never waits for ever."""

import logging
import threading
from pathlib import Path
from typing import Any

import paramiko  # type: ignore[import-untyped]
from fsspec.implementations.sftp import SFTPFileSystem  # type: ignore[import-untyped]

from swellbook.ingest.fetch import server
from swellbook.ingest.fetch.server import FetchFailed
from swellbook.store.files import replacing

# It would print a traceback for each fault that it also raises.
logging.getLogger("paramiko").addHandler(logging.NullHandler())


def connect(*, key: Path | None, folder: Path, timeout: float, **options: Any) -> SFTPFileSystem:
    if key and not key.is_file():
        raise FetchFailed(f"there is no key at {key}; check `key_file`")
    # Each key that is tried in vain counts as a failed login.
    search = not (key or options["password"])
    options |= {"key_filename": key and str(key), "look_for_keys": search, "allow_agent": search}
    options |= dict.fromkeys(["timeout", "banner_timeout", "auth_timeout", "channel_timeout"], timeout)
    return _Connection(known=folder / ".known_hosts", skip_instance_cache=True, **options)


class _Connection(SFTPFileSystem):
    def _connect(self) -> None:
        options = dict(self.ssh_kwargs)
        known, timeout = options.pop("known"), options["timeout"]
        self.client = paramiko.SSHClient()
        self.client.load_system_host_keys()
        self.client.set_missing_host_key_policy(_TrustAtFirst(known))
        # Nothing else limits the wait for the server's SFTP program to start.
        watchdog = threading.Timer(timeout, self.client.close)
        try:
            self.client.connect(self.host, **options)
            watchdog.start()
            self.ftp = self.client.open_sftp()
        except Exception as fault:
            self.client.close()
            if isinstance(fault, paramiko.BadHostKeyException):
                raise _changed_key("~/.ssh/known_hosts") from None
            if isinstance(fault, paramiko.AuthenticationException) and "timeout" not in str(fault):
                raise server.refused_login() from None
            raise
        finally:
            watchdog.cancel()
        self.ftp.get_channel().settimeout(timeout)


class _TrustAtFirst(paramiko.MissingHostKeyPolicy):
    """For a host that the user's own file does not know: its first key is noted, and no other is accepted."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def missing_host_key(self, client: paramiko.SSHClient, hostname: str, key: paramiko.PKey) -> None:
        known = paramiko.HostKeys(str(self._path) if self._path.exists() else None)
        if known.lookup(hostname) is None:
            known.add(hostname, key.get_name(), key)
            with replacing(self._path) as staged:
                known.save(str(staged))
        elif not known.check(hostname, key):
            raise _changed_key(self._path)


def _changed_key(file: Path | str) -> FetchFailed:
    cause = f"the server's host key has changed, so no login was sent; if that is right, delete its line in {file}"
    return FetchFailed(cause, whole_server=True)
