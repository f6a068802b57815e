"""What the command does when Prefect's server, its database or a cluster is not as it should be."""

import os
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

from sites import cli, waves
from swellbook_flows.prefect_server import _DEFAULTS


def python(code, **environment):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment)


def test_a_database_from_a_newer_prefect_is_named_with_its_mend(site):
    with closing(sqlite3.connect(site.folder / "prefect.db")) as db:
        db.executescript("CREATE TABLE alembic_version (version_num); INSERT INTO alembic_version VALUES ('later');")
    done = cli("run", site.config, PREFECT_HOME=str(site.folder))
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert f"newer Prefect; delete {site.folder / 'prefect.db'}" in done.stderr


def test_prefect_reads_our_settings_and_the_death_of_its_server_is_one_message():
    done = python(
        """
import psutil, time
from swellbook_flows.prefect_server import connected

with connected(temporary=True):
    import logging
    from prefect.settings import get_current_settings

    server = get_current_settings().server
    print(server.analytics_enabled, server.ephemeral.startup_timeout_seconds, flush=True)
    print(*(handler.level for handler in logging.getLogger().handlers), flush=True)
    for child in psutil.Process().children():
        child.kill()
    time.sleep(60)
"""
    )
    assert done.stdout.split() == ["False", _DEFAULTS["PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"], "50"]
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "the Prefect server has stopped" in done.stderr


def test_a_scheduler_that_does_not_answer_is_a_wrong_call(site):
    site.write("a.csv", *waves(600))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = cli("run", site.config, "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "no dask scheduler answers at tcp://127.0.0.1" in done.stderr
