"""Flows on a Prefect server that is already running, as a user's own would be. These tests share one."""

import os
import re
import socket
import subprocess
import sys

import pytest

from sites import cli, cli_process, waves
from swellbook_flows.prefect_server import _START_SECONDS, _comes_up, _free_port


@pytest.fixture(scope="module", autouse=True)
def server():
    """It stops when its standard input is closed."""
    port = _free_port(0)
    command = [sys.executable, "-m", "swellbook_flows.server_process", str(port), "--temporary"]
    environment = os.environ | {"PREFECT_SERVER_ANALYTICS_ENABLED": "false"}
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process,
        pytest.MonkeyPatch.context() as patch,
    ):
        assert _comes_up(process, port, _START_SECONDS)
        patch.setenv("PREFECT_API_URL", f"http://127.0.0.1:{port}/api")
        yield


def test_reprocess_is_a_flow_and_the_version_commands_follow_it(site):
    site.write("a.csv", *waves(1200))
    site.run()
    site.configure(depth=5)
    done = cli_process("reprocess", site.config, "bay")
    assert (done.returncode, done.stderr) == (0, "")
    assert f"Using the Prefect server at {os.environ['PREFECT_API_URL']}" in done.stdout
    assert re.search(r"depth +not set +5.0", cli("compare", site.config, "bay").stdout)
    assert "version 2 is now current" in cli("promote", site.config, "bay").stdout
    assert cli("verify", site.config).stdout == "bay: all agree\n"
    assert "`depth`" in cli("rollback", site.config, "bay").stdout
    assert cli("prune", site.config, "bay", "--version", "2").returncode == 0
    assert site.status()["versions"] == {1: "current"}


def test_a_scheduler_that_does_not_answer_is_a_wrong_call(site):
    site.write("a.csv", *waves(600))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = cli_process("run", site.config, "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "no dask scheduler answers at tcp://127.0.0.1" in done.stderr


_FLOW_WITH_A_BUG = """
import sys
from swellbook.readers import registry
from swellbook_flows.prefect_server import connected

def planted(*_):
    raise KeyError

registry.read_blocks = planted
with connected(temporary=True):
    from prefect import get_client
    from prefect.logging.handlers import APILogWorker
    from swellbook_flows.flows import ingest_flow
    from prefect.client.schemas.filters import LogFilter
    import asyncio

    async def read_logs():
        async with get_client() as client:
            return await client.read_logs(LogFilter(flow_run_id={"any_": [state.state_details.flow_run_id]}))

    state = ingest_flow(sys.argv[1], return_state=True)
    APILogWorker.drain_all()
    print(*(each.message for each in asyncio.run(read_logs())), file=sys.stderr)
"""


def test_the_traceback_is_in_the_log_of_the_flow_run(site):
    site.write("a.csv", *waves(600))
    done = subprocess.run([sys.executable, "-c", _FLOW_WITH_A_BUG, site.config], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Traceback" in done.stderr and "in planted" in done.stderr
