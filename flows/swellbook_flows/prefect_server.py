"""Give Prefect a server to talk to. It reads its settings as it is imported, so import it only inside `connected`."""

import http.client
import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from swellbook.core.errors import ConfigError, SwellbookError
from swellbook_flows import display

_DEFAULTS = {
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "DO_NOT_TRACK": "1",
    # A first start builds the server's database, which can take longer than the 20 s that Prefect allows.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "180",
    # Faults reach the user through the closing table. Prefect's own log of a run still goes to its server.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    # Or multiprocessing would report the semaphores that it frees after a run was killed.
    "PYTHONWARNINGS": "ignore:resource_tracker",
}
# What a server that cannot use its database writes to its log.
_DATABASE_FAULTS = {
    "Can't locate revision": "was made by a newer Prefect",
    "file is not a database": "is damaged",
    "database disk image is malformed": "is damaged",
}


@contextmanager
def connected(*, temporary: bool, port: int = 0) -> Iterator[str]:
    """Give the address of the user's server if PREFECT_API_URL names one, or else of one started for this block."""
    state = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    if "PREFECT_HOME" not in os.environ:
        # Prefect keeps flow runs for ever unless told otherwise. A database of the user's own is theirs to trim.
        os.environ.setdefault("PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED", "events,flow_runs")
    for name, value in {"PREFECT_HOME": str(Path(state, "swellbook", "prefect")), **_DEFAULTS}.items():
        os.environ.setdefault(name, value)
    home = Path(os.environ["PREFECT_HOME"]).expanduser()
    home.mkdir(parents=True, exist_ok=True)
    if url := os.environ.get("PREFECT_API_URL"):
        _check_reachable(url)
        yield url
        return
    with _own_server(home, temporary, port) as url:
        yield url


def _check_reachable(url: str) -> None:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        if fault := client.api_healthcheck():
            raise ConfigError(
                f"no Prefect server answers at {url} ({fault}); start it, unset PREFECT_API_URL or use --direct"
            )


@contextmanager
def _own_server(home: Path, temporary: bool, port: int) -> Iterator[str]:
    """Prefect would start the same server by itself, but leave it running after a kill and let it print
    tracebacks as it stops."""
    port, log = _free_port(port), home / ("temporary-server.log" if temporary else "server.log")
    url = f"http://127.0.0.1:{port}/api"
    os.environ["PREFECT_API_URL"] = url
    os.environ["no_proxy"] = ",".join(
        filter(None, [os.environ.get("no_proxy") or os.environ.get("NO_PROXY"), "127.0.0.1"])
    )
    command = [sys.executable, "-m", "swellbook_flows.server_process", str(port), *["--temporary"] * temporary]
    server, stopping = None, threading.Event()
    try:
        # Two first starts would both build the database.
        with FileLock(home / "starting.lock"), log.open("w") as output:
            server = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                env={**os.environ, "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING"},
                # Ctrl-C must reach the flow first, which needs the server to record its end.
                start_new_session=True,
            )
            # Imported here to overlap with the server's start.
            import prefect.flow_engine  # noqa: F401

            _await_health(server, port, log)
        threading.Thread(target=_exit_with, args=(server, stopping, log), daemon=True).start()
        try:
            yield url
        finally:
            _flush_clients()
    finally:
        stopping.set()
        del os.environ["PREFECT_API_URL"]
        if server:
            server.communicate()


def _exit_with(server: subprocess.Popen[bytes], stopping: threading.Event, log: Path) -> None:
    """Prefect cannot wind a run down without its server, and the store is safe against any sudden end."""
    server.wait()
    if not stopping.is_set():
        display.warn(f"the Prefect server has stopped; see {log}, and start again")
        os._exit(1)


def _free_port(wanted: int) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
        try:
            probe.bind(("127.0.0.1", wanted))
        except OSError:
            probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def _await_health(server: subprocess.Popen[bytes], port: int, log: Path) -> None:
    deadline = time.monotonic() + float(os.environ["PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"])
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), closing(http.client.HTTPConnection("127.0.0.1", port, timeout=5)) as connection:
            connection.request("GET", "/api/health")
            if connection.getresponse().status == 200:
                return
        time.sleep(0.1)
    server.kill()
    written = log.read_text(errors="replace")
    for sign, fault in _DATABASE_FAULTS.items():
        if sign in written:
            raise SwellbookError(
                f"Prefect's database {fault}; delete {log.parent / 'prefect.db*'}, which holds only the history of"
                " runs, or use `swellbook run --direct`"
            )
    raise SwellbookError(f"the Prefect server did not start; see {log}, or use `swellbook run --direct`")


def _flush_clients() -> None:
    """Logs and task states travel in the background, and would otherwise be sent at exit, to no server."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=10)
    EventsWorker.drain_all(timeout=10)
