import json
import os
import re
import signal
import socket
import subprocess
import time
from contextlib import contextmanager
from itertools import pairwise

import httpx
import pytest

from sites import COMMAND, T0, cli, waves


def wait_for(condition, log, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, log.read_text()
        time.sleep(0.3)
    return found


@contextmanager
def serving(site, stop):
    log = site.folder / "serve.log"
    environment = os.environ | {"PREFECT_HOME": str(site.folder / "prefect")}
    with log.open("w") as output:
        process = subprocess.Popen(
            [*COMMAND, "serve", site.config, "--port", "0"], stdout=output, stderr=output, env=environment
        )
    try:
        port = int(wait_for(lambda: re.search(r"UI is at http://127.0.0.1:(\d+)", log.read_text()), log)[1])
        with httpx.Client(base_url=f"http://127.0.0.1:{port}/api", trust_env=False, timeout=60) as api:
            yield api, log
        process.send_signal(stop)
        assert process.wait(60) == 0
    finally:
        process.kill()
    assert "Traceback" not in log.read_text()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))


def post(api, path, body):
    """A server whose SQLite file is busy answers 503, and Prefect's own client then tries again."""
    for _ in range(20):
        if (response := api.post(path, json=body)).status_code != 503:
            break
        time.sleep(0.3)
    assert response.is_success, response.text
    return response.json()


def add_overdue_runs(api):
    """What a server holds for a runner that has been down."""
    (deployment,) = api.post("/deployments/filter", json={}).json()
    assert not deployment["paused"] and all(schedule["active"] for schedule in deployment["schedules"])
    states = [
        {"type": "SCHEDULED", "state_details": {"scheduled_time": f"2024-01-0{day}T00:00Z"}} for day in range(1, 6)
    ]
    return [post(api, f"/deployments/{deployment['id']}/create_flow_run", {"state": s})["id"] for s in states]


def cancelled(api, runs):
    return sum(api.get(f"/flow_runs/{run}").json()["state_type"] == "CANCELLED" for run in runs)


def test_a_schedule_of_seconds_picks_up_new_files_before_and_after_a_restart(site):
    site.configure(top={"schedule": 4})
    for number, stop in enumerate([signal.SIGTERM, signal.SIGINT]):
        with serving(site, stop) as (api, log):
            # Dropped after the run at the start, so that only the schedule can find it.
            wait_for(lambda log=log: "Run ended" in log.read_text(), log)
            site.write(f"{number}.csv", *waves(600, T0 + 600 * number))
            wait_for(lambda number=number: site.status()["sea_states"] == number + 1, log)
            backlog = add_overdue_runs(api)
            wait_for(lambda api=api, backlog=backlog: cancelled(api, backlog) >= len(backlog) - 1, log)
            artifacts = api.post("/artifacts/filter", json={}).json()
            runs = api.post("/flow_runs/filter", json={"sort": "START_TIME_ASC"}).json()
    assert (site.current / "climate/report.html").exists()
    assert json.loads(artifacts[0]["data"])[0]["station"] == "bay"
    done = [run for run in runs if run["state_type"] == "COMPLETED"]
    assert all(one["end_time"] <= other["start_time"] for one, other in pairwise(done))


def test_status_tells_a_monitor_of_a_silent_station(site):
    site.write("old.csv", *waves(600))
    site.run()
    done = cli("status", site.config, "--output", "json")
    assert (done.returncode, json.loads(done.stdout)["stations"]["bay"]["silent"]) == (1, True)
    site.write("new.csv", *waves(600, time.time() // 600 * 600 - 3600))
    site.run()
    assert cli("status", site.config, "--output", "json").returncode == 0


def test_reprocess_is_a_flow_and_the_version_commands_follow_it(site):
    site.write("a.csv", *waves(1200))
    site.run()
    site.configure(depth=5)
    done = cli("reprocess", site.config, "bay")
    assert (done.returncode, done.stderr) == (0, "")
    assert re.search(r"depth +not set +5.0", cli("compare", site.config, "bay").stdout)
    assert "version 2 is now current" in cli("promote", site.config, "bay").stdout
    assert cli("verify", site.config).stdout == "bay: all agree\n"
    assert "`depth`" in cli("rollback", site.config, "bay").stdout
    assert cli("prune", site.config, "bay", "--version", "2").returncode == 0
    assert site.status()["versions"] == {1: "current"}
