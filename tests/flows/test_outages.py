"""What the command does when Prefect's server or its database is not as it should be."""

import os
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from sites import cli_process
from swellbook_flows.prefect_settings import plan_server


def python(code, **environment):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment)


def test_a_database_from_a_newer_prefect_is_named_with_its_mend(site, tmp_path, monkeypatch):
    monkeypatch.delenv("PREFECT_HOME")
    (home := tmp_path / "swellbook/prefect").mkdir(parents=True)
    with closing(sqlite3.connect(home / "prefect.db")) as db:
        db.executescript("CREATE TABLE alembic_version (version_num); INSERT INTO alembic_version VALUES ('later');")
    done = cli_process("run", site.config, HOME=str(tmp_path), XDG_STATE_HOME=str(tmp_path))
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert f"newer Prefect; delete {home / 'prefect.db'}" in done.stderr


@pytest.mark.parametrize(
    ("file", "text", "deleted"),
    [
        ("none", "", {"events", "flow_runs", "orphans"}),
        (".env", "PREFECT_API_DATABASE_CONNECTION_URL=sqlite+aiosqlite:///theirs.db", set()),
        ("prefect.toml", 'server.database.connection_url = "sqlite+aiosqlite:///theirs.db"', set()),
        ("prefect.toml", 'home = "theirs"', set()),
        ("mine.toml", 'active = "a"\nprofiles.a.PREFECT_SERVER_DATABASE_DRIVER = "sqlite+aiosqlite"', set()),
        ("mine.toml", 'active = "a"\nprofiles.a.PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED = "events"', {"events"}),
    ],
)
def test_history_is_deleted_only_from_our_own_database(tmp_path, monkeypatch, file, text, deleted):
    from prefect.settings import Settings

    (tmp_path / file).write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PREFECT_HOME")
    monkeypatch.setenv("PREFECT_PROFILES_PATH", str(tmp_path / "mine.toml"))
    monkeypatch.delenv("PREFECT_SERVER_ANALYTICS_ENABLED", raising=False)
    for name, value in plan_server(Settings()).environment.items():
        monkeypatch.setenv(name, value)
    server = Settings().server
    assert (server.services.db_vacuum.enabled_vacuum_types, server.analytics_enabled) == (deleted, False)


def test_the_death_of_our_server_is_one_message():
    done = python(
        """
import psutil, time
from swellbook_flows.prefect_server import connected

with connected(temporary=True):
    import logging

    print(*(handler.level for handler in logging.getLogger().handlers), flush=True)
    for child in psutil.Process().children():
        child.kill()
    time.sleep(60)
"""
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "50\n", 1)
    assert "the Prefect server has stopped" in done.stderr


def test_a_prefect_server_that_is_down_is_one_message_and_an_alert(site, web):
    site.configure(notify=f"json://{web.host}/hook", silent_after=0)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{closed.getsockname()[1]}"
        (site.folder / ".env").write_text(f"PREFECT_API_URL=http://me:hush@{host}/api")
        done = cli_process("run", site.config, cwd=site.folder)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert f"no Prefect server answers at http://{host}/api" in done.stderr
    assert [post["title"] for post in web.posts] == ["bay: run failed"] and "hush" not in f"{web.posts}{done.stderr}"
