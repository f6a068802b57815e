"""Files over HTTP.

Not through fsspec, which takes a server that is down for a missing file, and cannot ask whether a file has changed.
"""

import io
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.utils import parsedate_to_datetime
from html.parser import HTMLParser
from importlib.metadata import version
from pathlib import Path
from typing import BinaryIO
from urllib.parse import unquote, urljoin

import httpx

from swellbook.core.addresses import Secrets
from swellbook.core.network import Remote
from swellbook.ingest.fetch import server
from swellbook.ingest.fetch.server import Absent, Conditions, FetchFailed, Listed

# A server that only drips would otherwise hold a run for ever.
_LEAST_BYTES_PER_SECOND = 1000


class WebServer:
    def __init__(self, remote: Remote, secrets: Secrets, pause: float = 0) -> None:
        user, password = server.login(remote, secrets)
        headers = {"User-Agent": f"swellbook/{version('swellbook')}"}
        if remote.token:
            headers["Authorization"] = f"Bearer {secrets.remember(secrets.filled(remote.token))}"
        auth = (user, password or "") if user else None
        self._client = httpx.Client(auth=auth, headers=headers, timeout=remote.timeout, follow_redirects=True)
        self._timeout, self._pause = remote.timeout, pause if remote.pause is None else remote.pause

    def close(self) -> None:
        self._client.close()

    def list(self, folder: str) -> list[Listed]:
        """From the folder's index page. Links that lead anywhere but straight into the folder are passed over."""
        page, index = io.BytesIO(), _Index()
        with self._asking(folder.rstrip("/") + "/", {}) as response:
            self._receive(response, page)
        index.feed(page.getvalue().decode("utf-8", "replace"))
        here, found = str(response.url.copy_with(userinfo=b"", query=None)).rstrip("/") + "/", {}
        for link, beside in index.links:
            with suppress(ValueError):
                address = urljoin(here, link)
                if address.startswith(here) and (child := re.fullmatch(r"([^/?#]+)(/?)", address[len(here) :])):
                    stamp = " ".join(beside.split())[:80] if re.search(r"\d:\d\d", beside) else ""
                    path = f"{folder.rstrip('/')}/{child[1]}"
                    found[path] = Listed(unquote(child[1]), path, bool(child[2]), stamp)
        return [*found.values()]

    def read(self, address: str) -> bytes:
        with self._asking(address, {}) as response:
            self._receive(response, content := io.BytesIO())
        return content.getvalue()

    def copy(self, path: str, target: Path, conditions: Conditions) -> Conditions | None:
        with self._asking(path, conditions) as response:
            if response.status_code == httpx.codes.NOT_MODIFIED:
                response.read()
                return None
            with target.open("wb") as stream:
                self._receive(response, stream)
        return _conditions(response.headers)

    @contextmanager
    def _asking(self, address: str, conditions: Conditions) -> Iterator[httpx.Response]:
        time.sleep(self._pause)
        try:
            with self._client.stream("GET", address, headers=conditions) as response:
                _check(response)
                yield response
        except httpx.TimeoutException:
            raise server.silent(self._timeout) from None
        except (httpx.ConnectError, httpx.ProxyError) as fault:
            raise server.unreachable(fault) from None
        except httpx.HTTPError as fault:
            raise server.broken(fault) from None

    def _receive(self, response: httpx.Response, stream: BinaryIO) -> None:
        started = time.monotonic()
        for chunk in response.iter_bytes():
            stream.write(chunk)
            if time.monotonic() - started > self._timeout + stream.tell() / _LEAST_BYTES_PER_SECOND:
                raise FetchFailed("the server sends under 1 kB a second", passing=True, whole_server=True)


def _check(response: httpx.Response) -> None:
    status = response.status_code
    if status in (404, 410):
        raise Absent
    if status == 401:
        raise server.refused_login()
    if status not in (200, 304):
        cause = f"the server answers {status} {httpx.codes.get_reason_phrase(status)}"
        raise FetchFailed(cause, passing=status >= 500, whole_server=status in (429, 503))


def _conditions(headers: httpx.Headers) -> Conditions:
    # With neither, a transfer that broke off looks whole, so the file must be fetched again.
    if "content-length" not in headers and "transfer-encoding" not in headers:
        return {}
    conditions = {"If-None-Match": headers["etag"]} if "etag" in headers else {}
    with suppress(KeyError, ValueError, TypeError):
        age = parsedate_to_datetime(headers["date"]) - parsedate_to_datetime(headers["last-modified"])
        # Within its own second, a file may change again and keep its time.
        if age.total_seconds() > 1:
            conditions["If-Modified-Since"] = headers["last-modified"]
    return conditions


class _Index(HTMLParser):
    """Each link with the text after it, where servers put a file's time and size."""

    def __init__(self) -> None:
        super().__init__()
        self.links: list[list[str]] = []
        self._in_link = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "a" and (link := dict(attrs).get("href")):
            self.links.append([link, ""])
            self._in_link = True

    def handle_endtag(self, tag: str) -> None:
        self._in_link &= tag != "a"

    def handle_data(self, data: str) -> None:
        if self.links and not self._in_link:
            self.links[-1][1] += f" {data}"
