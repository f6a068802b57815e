import json
import re
import signal
import socket
import subprocess
import time
from contextlib import contextmanager
from datetime import UTC, datetime
from itertools import pairwise

import httpx
import pytest

from sites import COMMAND, cli, cli_process, waves


def wait_for(condition, log, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, log.read_text()
        time.sleep(0.3)
    return found


@contextmanager
def serving(site, stop):
    """Run `serve` on the Prefect database that the other tests use, since a new one takes 10 s to build."""
    log = site.folder / "serve.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*COMMAND, "serve", site.config, "--port", "0"],
            stdout=output,
            stderr=output,
            cwd=site.folder,
            # A suite that a script starts in the background inherits an ignored Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        port = int(wait_for(lambda: re.search(r"UI is at http://127.0.0.1:(\d+)", log.read_text()), log)[1])
        with httpx.Client(
            base_url=f"http://127.0.0.1:{port}/api", auth=("me", "pass"), trust_env=False, timeout=60
        ) as api:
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


def add_overdue_runs(api, *parameters):
    """What a server holds for a runner that has been down."""
    (deployment,) = post(api, "/deployments/filter", {})
    assert not deployment["paused"] and all(schedule["active"] for schedule in deployment["schedules"])
    bodies = (
        {
            "parameters": each,
            "state": {"type": "SCHEDULED", "state_details": {"scheduled_time": f"202{year}-01-01T00:00Z"}},
        }
        for year, each in enumerate(parameters)
    )
    return [post(api, f"/deployments/{deployment['id']}/create_flow_run", body)["id"] for body in bodies]


def cancelled(api, runs):
    return [api.get(f"/flow_runs/{run}").json()["state_type"] == "CANCELLED" for run in runs]


def add_secret(api, name, value):
    kind = api.get("/block_types/slug/secret").json()["id"]
    schema = post(api, "/block_schemas/filter", {"block_schemas": {"block_type_id": {"any_": [kind]}}})[0]["id"]
    block = {"name": name, "data": {"value": value}, "block_type_id": kind, "block_schema_id": schema}
    post(api, "/block_documents/", block)


def served_runs(api):
    """The runs of other tests belong to no deployment."""
    return [run for run in post(api, "/flow_runs/filter", {"sort": "START_TIME_ASC"}) if run["deployment_id"]]


def runs_named(api, state):
    return [run for run in served_runs(api) if run["state_name"] == state]


def test_serving_goes_from_a_file_on_a_server_to_a_sea_state_an_alert_and_the_page(site, web):
    (site.folder / "prefect.toml").write_text('server.api.auth_string = "me:pass"\napi.auth_string = "me:pass"')
    keys = {"top": {"schedule": 4}, "silent_after": 0, "alert_hm0": 1, "notify": f"json://{web.host}/${{block.key}}"}
    site.configure(**keys, fetch=f"{web.url}/*.csv")
    started = datetime.now(UTC)
    with serving(site, signal.SIGTERM) as (api, log):
        add_secret(api, "key", "hush")
        # Put there after the run at the start has looked, so that only the schedule can find them.
        wait_for(lambda: web.statuses, log)
        web.put("a.csv", site.write("a.csv", *waves(600, time.time() // 600 * 600 - 1200)).read_text())
        (site.raw / "a.csv").unlink()
        web.put("[b](c).csv", bytes(range(256)) * 9)
        (run,) = wait_for(lambda: runs_named(api, "CompletedWithFaults"), log)
        of_run = {"flow_run_id": {"any_": [run["id"]]}}
        (artifact,) = post(api, "/artifacts/filter", {"artifacts": of_run})
        ours = {"filter": {"event": {"prefix": ["swellbook."]}, "occurred": {"since": started.isoformat()}}}
        wait_for(lambda: post(api, "/events/filter", ours)["total"] == 4, log)
        events = post(api, "/events/filter", ours)["events"]
        logs = wait_for(lambda: post(api, "/logs/filter", {"logs": of_run | {"level": {"ge_": 30}}}), log)

        (site.folder / "profiles.toml").write_text(f'active = "a"\nprofiles.a.PREFECT_API_URL = "{api.base_url}"')
        # In the served store it would raise an alert, which a scheduled run might clear before the end.
        apart = ("--store", site.folder / "apart")
        refused = cli_process("run", site.config, *apart, PREFECT_PROFILES_PATH=str(site.folder / "profiles.toml"))

    assert site.status()["sea_states"] == 1 and (site.current / "climate/report.html").exists()
    assert "/report.html" in (site.store / "explore/index.html").read_text()
    assert [(each["to"], each["title"]) for each in web.posts] == [
        ("/hush", "bay: high waves"),
        ("/hush", "bay: file rejected"),
    ]
    assert "high waves, file rejected" in (site.store / "morning.html").read_text()
    assert {event["event"].removeprefix("swellbook.") for event in events} == {
        *("station.updated", "file.rejected", "alert.storm.raised", "alert.rejected.raised")
    }
    assert any("bay: rejected fetched/bay/latest/127.0.0.1/[b](c).csv" in line["message"] for line in logs)
    (row,) = json.loads(artifact["data"])
    assert row["station"] == "bay" and re.fullmatch(r"(`+) .*\[b]\(c\)\.csv.* \1", row["notes"])
    assert "hush" not in f"{log.read_text()}{logs}{events}{artifact}"
    assert (refused.returncode, refused.stderr.count("refuses the login")) == (2, 1)

    with serving(site, signal.SIGINT) as (api, log):
        backlog = add_overdue_runs(api, {}, {"stations": ["bay"]}, {"stations": None}, {}, {})
        wait_for(lambda: sum(cancelled(api, backlog)) >= 2, log)
        assert not cancelled(api, backlog)[1]
        runs = served_runs(api)
    done = [run for run in runs if run["state_type"] == "COMPLETED"]
    assert len(done) > 1 and all(one["end_time"] <= other["start_time"] for one, other in pairwise(done))


def test_status_tells_a_monitor_of_a_silent_station(site):
    site.write("old.csv", *waves(600))
    site.run()
    done = cli("status", site.config, "--output", "json")
    assert (done.returncode, json.loads(done.stdout)["stations"]["bay"]["silent"]) == (1, True)
    site.write("new.csv", *waves(600, time.time() // 600 * 600 - 3600))
    site.run()
    assert cli("status", site.config, "--output", "json").returncode == 0
