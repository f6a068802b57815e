import csv
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from sites import T0, cli, cli_process, waves
from swellbook.upkeep.versions import reprocess


def test_help_loads_nothing_heavy():
    script = "import sys, swellbook_flows.cli; print({'numpy', 'xarray', 'dask', 'prefect'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_the_demo_runs_as_a_prefect_flow_without_noise(tmp_path):
    done = cli_process("demo", tmp_path / "demo")
    assert (done.returncode, done.stderr) == (0, "")
    assert len(list(tmp_path.glob("demo/store/*/current/seastates/*/*/*.nc"))) == 92 + 48
    assert "this report is simulated" in (tmp_path / "demo/store/buoy/current/climate/report.html").read_text()
    assert done.stdout.endswith(f"Open the explorer: {tmp_path / 'demo/store/explore/index.html'}\n")
    with closing(sqlite3.connect(Path(os.environ["PREFECT_HOME"]) / "prefect.db")) as db:
        states = "SELECT t.state_type, f.state_type FROM task_run t JOIN flow_run f ON f.id = t.flow_run_id"
        assert db.execute(f"{states} WHERE t.name = 'buoy'").fetchall() == [("COMPLETED", "COMPLETED")]


def test_run_status_and_export(site):
    site.write("a.csv", *waves(4440))
    (site.raw / "[bold]x.bin").write_bytes(bytes(range(256)))
    first = cli("run", site.config, "--direct")
    assert first.returncode == 1
    assert "rejected raw/[bold]x.bin" in first.stdout and "Traceback" not in first.stderr
    assert cli("run", site.config, "--direct").returncode == 0
    assert "raw/[bold]x.bin" in cli("status", site.config).stdout
    rows = list(csv.DictReader(cli("export", site.config, "bay", "--from", "2024-01-01").stdout.splitlines()))
    assert [row["time"] for row in rows] == ["2024-01-01T00:00:00Z", "2024-01-01T00:10:00Z"]
    assert np.float32(rows[0]["hm0"]) == site.archive().hm0[6]
    assert (rows[1]["qc"], rows[1]["hm0"], rows[1]["coverage"]) == ("4", "", "0.4")
    assert len(cli("export", site.config, "bay", "--to", "2023-12-31").stdout.splitlines()) == 7


def test_a_switch_shows_its_table_only_if_it_had_something_to_catch_up(site):
    site.table("a.csv", [0], 1.0)
    site.run()
    site.run(reprocess)
    promoted = cli("promote", site.config, "bay")
    assert promoted.stdout == "bay: version 2 is now current, in place of version 1\n"
    site.table("b.csv", [1], 1.0)
    rolled_back = cli("rollback", site.config, "bay")
    assert rolled_back.stdout.splitlines()[1].split()[:5] == ["bay", "1", "0", "0", "1"]


def test_analyze_takes_station_keys_as_flags(site, tmp_path):
    time = T0 + np.arange(1200) / 2
    path = site.write("a.csv", time, 100 * np.sin(2 * np.pi * time / 10), "laser")
    flags = "--columns heave=laser --units heave=cm --record-length 600 --band 0.05 0.5 --output json"
    (state,) = json.loads(cli("analyze", path, *flags.split(), "--netcdf", tmp_path / "out.nc").stdout)
    assert (state["hm0"], state["tp"], state["depth"]) == (pytest.approx(8**0.5, rel=1e-3), 10, None)
    with xr.open_dataset(tmp_path / "out.nc") as written:
        assert written.freq[[0, -1]].values.tolist() == [0.05, 0.5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nowhere.toml"], "nowhere.toml"),
        (["run", "stations.toml", "bey"], "did you mean `bay`"),
        (["analyze", "nowhere.csv"], "no such file"),
        (["analyze", "raw/p.csv"], "sensor_height"),
        (["analyze", "raw/p.csv", "--overlap", "2"], "`overlap`"),
        (["export", "stations.toml", "bay", "--from", "May"], "--from"),
    ],
)
def test_a_wrong_call_gets_one_message_and_status_2(site, arguments, message):
    site.write("p.csv", *waves(60), "pressure (dbar)")
    done = cli(*arguments, cwd=site.folder)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
    assert not site.store.exists()


def test_every_real_station_holds(real, monkeypatch):
    """The script judges as it always does, but its two commands for each station run in this process."""

    def swellbook(*arguments):
        done = cli(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    path = real.parent / "check-real"
    exec(compile(path.read_text(), path, "exec"), script := {"__name__": "check_real", "__file__": str(path)})
    script["swellbook"] = swellbook
    monkeypatch.setattr(sys, "argv", [str(path)])
    assert not script["main"]()
