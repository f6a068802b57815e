"""A configuration for public stations, by name."""

import json
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import closing

from swellbook.core.addresses import Secrets
from swellbook.core.clock import Interval, to_iso
from swellbook.core.errors import ConfigError
from swellbook.core.network import PUBLIC_STATION, Remote
from swellbook.ingest.fetch import public
from swellbook.ingest.fetch.server import FetchFailed
from swellbook.ingest.fetch.web import WebServer
from swellbook.onboarding.draft import CHECK


def are_public(names: Sequence[str]) -> bool:
    """Or else they are all paths."""
    if not any(name.lower().startswith(("ndbc:", "cdip:")) and not os.path.exists(name) for name in names):
        return False
    for name in names:
        if not PUBLIC_STATION.fullmatch(name):
            raise ConfigError(f"`{name}` is no public station's name; give only names like ndbc:46042 or cdip:067")
    return True


def draft_public(names: Sequence[str], period: Interval) -> str:
    lines = ["# Written by `swellbook init`. Paths start from the folder of this file.", 'store = "store"']
    for name in dict.fromkeys(map(str.lower, names)):
        remote = Remote(url=name)
        lines += ["", f"[stations.{name.replace(':', '-')}]", _fetch_key(remote), *_period_keys(period)]
        lines += _ndbc_keys(remote) if remote.kind == "ndbc" else ["# CDIP's files give the position and the depth."]
    return "\n".join(lines) + "\n"


def _fetch_key(remote: Remote) -> str:
    """A server that the environment names is written down, so that no later run turns to the public one."""
    if server := public.server_from_environment(remote):
        return f'fetch = {{ url = "{remote.url}", server = {json.dumps(server)} }}'
    return f'fetch = "{remote.url}"'


def _period_keys(period: Interval) -> Iterator[str]:
    for key, seconds, example in (("fetch_start", period[0], 2015), ("fetch_end", period[1], 2024)):
        yield f"{key} = {to_iso(seconds)}" if math.isfinite(seconds) else f"# {key} = {example}"


def _ndbc_keys(remote: Remote) -> Iterator[str]:
    try:
        with closing(WebServer(remote, Secrets())) as server:
            place, why = public.ndbc_place(remote, server), "NDBC's list of active stations does not have it"
    except FetchFailed as fault:
        place, why = None, f"NDBC's list could not be read: {fault}"
    if place:
        yield f"# Where NDBC lists it today: {_one_line(place.name)}"
        yield from (f"latitude = {place.latitude}", f"longitude = {place.longitude}")
    else:
        yield f"# {CHECK}: no position, since {_one_line(why)}."
        yield from ("# latitude = 0.0", "# longitude = 0.0")
    yield f"# {CHECK}: NDBC's files give no depth. Without it the water is taken as deep."
    yield "# depth = 50.0"


def _one_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)
