"""What every kind of server offers, and how it fails."""

from pathlib import Path
from typing import NamedTuple, Protocol
from urllib.parse import unquote, urlsplit

from swellbook.core.addresses import Secrets
from swellbook.core.errors import SwellbookError
from swellbook.core.network import Remote


class FetchFailed(SwellbookError):
    """`passing` if a second try may do better, and `whole_server` if other files would fare the same."""

    def __init__(self, cause: str, passing: bool = False, whole_server: bool = False) -> None:
        super().__init__(cause)
        self.passing, self.whole_server = passing, whole_server


class Absent(FetchFailed):
    def __init__(self) -> None:
        super().__init__("the server has no such file or folder")


def unreachable(cause: object) -> FetchFailed:
    return FetchFailed(f"the server cannot be reached ({cause})", passing=True, whole_server=True)


def silent(seconds: float) -> FetchFailed:
    return FetchFailed(f"the server did not answer for {seconds:g} s", passing=True, whole_server=True)


def broken(cause: object) -> FetchFailed:
    return FetchFailed(f"the transfer broke off ({cause})", passing=True)


def refused_login() -> FetchFailed:
    return FetchFailed("the server refuses the login; check the credentials in `fetch`", whole_server=True)


class Listed(NamedTuple):
    name: str
    # As the server knows it.
    path: str
    is_folder: bool = False
    # What the listing says of its size and time. It changes with the file.
    stamp: str = ""
    size: int = 0


# The headers with which a web server can be asked whether a file has changed.
Conditions = dict[str, str]


class Server(Protocol):
    def list(self, folder: str) -> list[Listed]: ...

    def copy(self, path: str, target: Path, conditions: Conditions) -> Conditions | None:
        """None if the file has not changed, or else the conditions for next time."""

    def close(self) -> None: ...


def login(remote: Remote, secrets: Secrets) -> tuple[str | None, str | None]:
    """The user and the password, from their keys or else from the address."""
    parts = urlsplit(remote.url)
    user, password = remote.user or unquote(parts.username or ""), remote.password or unquote(parts.password or "")
    return secrets.filled(user) or None, secrets.remember(secrets.filled(password)) or None
