"""The stations of one run go side by side, and none holds up or harms another."""

import multiprocessing
import os
import signal
import subprocess
import threading
import time
from functools import partial

import pytest
import tomli_w
from distributed import LocalCluster

import swellbook
from sites import COMMAND, SHORT, T0, Site, assert_same_sea_states, cli_process, waves
from swellbook.core.errors import StoreError
from swellbook.ingest.config import load_config
from swellbook.ingest.outside import Outside
from swellbook.ingest.processes import Processes
from swellbook.ingest.run import ingest
from swellbook.ingest.stations import work_through
from swellbook.ingest.workers import Workers

CROWD = 16


class Network:
    def __init__(self, folder, count):
        self.site, self.names = Site(folder), [f"s{number:02d}" for number in range(count)]
        for number, name in enumerate(self.names):
            self.site.write(f"{name}/a.csv", *waves(1200, T0 + 3000, scale=1 + number / 10))
        self.configure()

    def configure(self, **own_keys):
        stations = {name: {"files": f"raw/{name}", **SHORT, **own_keys.get(name, {})} for name in self.names}
        self.site.config.write_text(tomli_w.dumps({"stations": stations}))

    def run(self, workers, **options):
        stations = load_config(self.site.config).select(None)
        return work_through(stations, self.site.store, ingest, workers, side_by_side=True, **options)

    def archive(self, name):
        with swellbook.open_archive(self.site.config, name) as archive:
            return archive.load()

    def assert_as(self, other):
        for name in (self.names[0], self.names[-1]):
            assert_same_sea_states(self.archive(name), other.archive(name))


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    network = Network(tmp_path_factory.mktemp("serial"), CROWD)
    with Workers(1) as workers:
        assert [tally.written for tally in network.run(workers)] == [2] * CROWD
    return network


@pytest.fixture(scope="module")
def workers():
    with Workers(2) as shared:
        yield shared


def steps_taken_here(network, workers):
    names = []
    return network.run(workers, step=lambda name, work: names.append(name) or work()), names


def test_a_crowd_goes_to_the_workers_and_gives_the_archives_of_a_serial_run(serial, workers, tmp_path):
    network = Network(tmp_path, CROWD)
    (network.site.raw / "s03/b.bin").write_bytes(bytes(range(256)))
    tallies, steps = steps_taken_here(network, workers)
    assert steps == []
    assert [(tally.station, tally.written) for tally in tallies] == [(name, 2) for name in network.names]
    assert [tally.station for tally in tallies if tally.rejected] == ["s03"]
    network.assert_as(serial)

    network.configure(s05={"depth": 9})
    network.site.write("s06/b.csv", *waves(600, T0 + 4200))
    failed, grown = network.run(workers)[5:7]
    assert "settings that shaped the archive have changed" in failed.error
    assert (grown.error, grown.written) == ("", 1)


def test_a_crowd_goes_through_prefect_to_workers_that_started_before_it(serial, tmp_path):
    network = Network(tmp_path, CROWD)
    done = cli_process("run", network.site.config, "--workers", "2")
    assert (done.returncode, done.stderr) == (0, "")
    assert "Prefect server" in done.stdout
    network.assert_as(serial)


def test_a_crowd_goes_to_a_cluster(serial, tmp_path):
    network = Network(tmp_path, CROWD)
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, local_directory=tmp_path, **options) as cluster,
        Workers(1, cluster.scheduler_address) as workers,
    ):
        tallies, steps = steps_taken_here(network, workers)
    assert ([tally.written for tally in tallies], steps) == ([2] * CROWD, [])
    network.assert_as(serial)


def test_a_slow_station_holds_up_no_other(workers, tmp_path):
    network, ended, others_are_done = Network(tmp_path, 3), [], threading.Event()

    def first_to_start_waits_for_the_others(name, work):
        assert others_are_done.wait(60)
        return work()

    def then(station, run):
        ended.append((run.tally.error, run.tally.written))
        if len(ended) == 2:
            others_are_done.set()

    network.run(workers, step=first_to_start_waits_for_the_others, then=then)
    assert ended == [("", 2)] * 3


def test_a_station_with_a_backlog_is_handed_back_to_be_shared_out(serial, workers, tmp_path):
    network = Network(tmp_path, CROWD)
    with open(network.site.raw / "s00/large.bin", "wb") as file:
        file.write(bytes(range(256)))
        file.truncate(101_000_000)
    tallies, steps = steps_taken_here(network, workers)
    assert steps.count("discover") == 1
    assert (tallies[0].files_read, len(tallies[0].rejected), tallies[0].written) == (1, 1, 2)
    network.assert_as(serial)


def test_a_worker_that_dies_costs_its_own_task_alone():
    processes = Processes(1)
    try:
        first = processes.run(os.getpid)
        with pytest.raises(OSError, match="a worker process died"):
            processes.run(partial(os.kill, first, signal.SIGKILL))
        with pytest.raises(StoreError, match="its own"):
            processes.run(partial(exec, "import swellbook.core.errors as e; raise e.StoreError('its own')"))
        second = processes.run(os.getpid)
        assert second not in (first, os.getpid())
    finally:
        processes.close()
    assert second not in [child.pid for child in multiprocessing.active_children()]


def test_ctrl_c_ends_a_crowded_run_quietly_and_the_next_completes_it(serial, workers, tmp_path):
    network = Network(tmp_path, CROWD)
    command = [*COMMAND, "run", network.site.config, "--direct", "--workers", "2"]
    # A job in the background inherits that Ctrl-C is ignored.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, preexec_fn=heed
    ) as run:
        while run.poll() is None and not any(network.site.store.glob("*/current")):
            time.sleep(0.01)
        run.send_signal(signal.SIGINT)
        assert "Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == 130
    assert not any(tally.error for tally in network.run(workers))
    network.assert_as(serial)


@pytest.mark.parametrize(("alone", "failures", "most"), [(False, 0, 3), (False, 2, 1), (True, 0, 1)])
def test_a_server_has_few_visitors_at_once(alone, failures, most):
    outside, inside, leave = Outside(), [], threading.Event()
    for _ in range(failures):
        outside.note("server", answered=False)

    def visit():
        with outside.visiting("server", alone=alone):
            inside.append(1)
            leave.wait(60)

    visitors = [threading.Thread(target=visit) for _ in range(5)]
    for visitor in visitors:
        visitor.start()
    while len(inside) < most:
        time.sleep(0.01)
    with outside.visiting("another", alone=alone):
        time.sleep(0.1)
    at_once = len(inside)
    leave.set()
    for visitor in visitors:
        visitor.join()
    assert (at_once, len(inside)) == (most, 5)
