import os
import signal
import threading
import time

from distributed import LocalCluster

from sites import T0, Site, assert_same_sea_states, assert_summaries_match_archive, waves


def test_a_cluster_that_loses_a_worker_gives_the_archive_of_a_serial_run(tmp_path, monkeypatch):
    monkeypatch.setattr("swellbook.ingest.batch._RECORDS_IN_TASK", 2)
    serial, site = Site(tmp_path / "serial"), Site(tmp_path / "cluster")
    for number in range(8):
        for each in (serial, site):
            each.write(f"{number}.csv", *waves(1500, T0 + 3600 + 1500 * number))
    serial.run()
    killed = []

    def kill_a_busy_worker(scheduler):
        while not killed and scheduler.status.name == "running":
            for worker in list(scheduler.workers.values()):
                if any(site.current.glob(".work/*.part")) and worker.processing and not killed:
                    killed.append(worker.address)
                    os.kill(cluster.workers[worker.name].pid, signal.SIGKILL)
            time.sleep(0.005)

    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=2, local_directory=tmp_path, **options) as cluster:
        threading.Thread(target=kill_a_busy_worker, args=[cluster.scheduler], daemon=True).start()
        site.run(scheduler=cluster.scheduler_address)
    assert killed
    assert_same_sea_states(site.archive(), serial.archive())
    assert_summaries_match_archive(site)
