import os
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

from sites import T0, Site, assert_same_sea_states, assert_summaries_match_archive, waves
from swellbook.core.errors import StoreError

PRESSURE = "absolute pressure (dbar)"


def pressure(seconds, air=1000.0, start=T0):
    time, head = waves(seconds, start, scale=0.5)
    return time, (air * 100 + 1025 * 9.81 * (4 + head)) / 1e4


def test_a_summary_holds_the_spectrum_and_each_wave(site):
    time = T0 + np.arange(1200) / 2
    site.write("sine.csv", time, 1.5 * np.cos(2 * np.pi * (time - T0) / 10))
    site.run()
    assert [path.relative_to(site.current).as_posix() for path in site.summaries()] == [
        "seastates/2023/12/bay_20231231T230000Z.nc"
    ]
    with xr.open_dataset(site.summaries()[0]) as summary:
        assert summary.wave.size == summary.n_waves.item() == 59
        np.testing.assert_allclose(summary.wave_height, 3, rtol=1e-3)
        assert summary.efth.sum() * 0.01 == pytest.approx(1.5**2 / 2, rel=1e-3)
        assert summary.source.item() == b"raw/sine.csv"


def test_a_partial_record_is_completed_by_the_next_run(site):
    site.write("a.csv", *waves(840))
    site.run()
    np.testing.assert_allclose(site.archive().coverage, [1, 0.4])
    assert site.archive().qc.values.tolist() == [1, 4]
    site.write("b.csv", *waves(360, T0 + 840))
    assert site.run().written == 1
    assert site.archive().qc.values.tolist() == [1, 1]
    assert site.archive().source[1] == b"raw/a.csv;raw/b.csv"


def test_a_run_with_nothing_new_rewrites_nothing(site):
    site.write("a.csv", *waves(1200))
    site.run()
    before = site.fingerprint()
    assert site.run().files_read == 0
    assert site.fingerprint() == before


def test_a_touched_or_repeated_file_rewrites_no_result(site):
    path = site.write("a.csv", *waves(1200))
    site.run()
    before = {file: stamp for file, stamp in site.fingerprint().items() if file.suffix == ".nc"}
    os.utime(path)
    site.write("b.csv", *waves(1200))
    assert site.run().written == 0
    assert before.items() <= site.fingerprint().items()


def test_a_growing_or_corrected_file_updates_only_what_it_touches(site):
    site.write("a.csv", *waves(1500))
    site.run()
    time, heave = waves(2400)
    site.write("a.csv", time, heave)
    assert site.run().written == 2
    before, stamp = site.fingerprint(), (site.raw / "a.csv").stat()
    site.write("a.csv", time, np.where((time - T0) // 600 == 1, 1.5 * heave, heave))
    os.utime(site.raw / "a.csv", ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert site.run().written == 1
    rewritten = {path.name for path, _ in site.fingerprint().items() - before.items() if "history" not in path.parts}
    assert rewritten == {"bay_20231231T231000Z.nc", "bay_2023.nc", "ledger.sqlite"}


def test_a_correction_may_take_samples_out(site):
    time, heave = waves(1800)
    site.write("a.csv", time, heave)
    site.run()
    kept = abs(time - T0 - 960) > 60
    site.write("a.csv", time[kept], heave[kept])
    site.run()
    np.testing.assert_allclose(site.archive().coverage, [1, 0.8, 1], atol=1e-3)


@pytest.mark.parametrize("fate", ["deleted", "emptied", "cut short", "overwritten", "garbled"])
def test_sea_states_outlive_their_raw_files(site, fate):
    path = site.write("a.csv", *waves(1200))
    site.run()
    before = site.archive()
    {
        "deleted": path.unlink,
        "emptied": lambda: path.write_text(""),
        "cut short": lambda: site.write("a.csv", *waves(700)),
        "overwritten": lambda: site.write("a.csv", *waves(600, T0 + 1200)),
        "garbled": lambda: path.write_bytes(bytes(range(256))),
    }[fate]()
    site.run()
    site.write("late.csv", *waves(300, T0 + 900))
    site.run()
    assert_same_sea_states(site.archive().isel(time=[0, 1]), before)
    assert_summaries_match_archive(site)


def test_a_rejected_file_stops_nothing_stays_listed_and_is_tried_again(site):
    site.write("good.csv", *waves(600))
    (site.raw / "bad.csv").write_bytes(bytes(range(256)) * 9)
    (site.raw / "header.csv").write_text("time,heave (m)\n")
    tally = site.run()
    assert (tally.written, tally.files_without_waves, list(tally.rejected)) == (1, 1, ["raw/bad.csv"])
    assert not site.run().rejected
    assert list(site.status()["rejected"]) == ["raw/bad.csv"]
    site.write("bad.csv", *waves(600, T0 + 600))
    assert site.run().written == 1
    assert not site.status()["rejected"]


def test_a_file_that_needs_a_setting_is_read_once_it_has_it(site):
    site.write("p.csv", *pressure(600), "pressure (dbar)")
    assert "sensor_height" in site.run().rejected["raw/p.csv"]
    site.configure(sensor_height=1)
    assert "atmosphere" in site.run().rejected["raw/p.csv"]
    site.configure(sensor_height=1, atmosphere="gauge", depth=5)
    assert "absolute" in site.run().rejected["raw/p.csv"]
    site.configure(sensor_height=1, atmosphere=1000)
    site.run()
    assert site.archive().depth.item() == pytest.approx(5, abs=0.01)


def test_a_late_barometer_updates_the_sea_states_near_it(tmp_path):
    site = Site(tmp_path, sensor_height=1, atmosphere="raw/air*.csv")
    site.write("p1.csv", *pressure(600, air=980), PRESSURE)
    site.write("p2.csv", *pressure(600, air=980, start=T0 + 86400), PRESSURE)
    site.run()
    assert site.archive().qc_atmosphere.values.tolist() == [3, 3]
    air = site.write("air.csv", [T0 - 1500, T0 + 2100], [970, 990], "air pressure (hPa)")
    tally = site.run()
    assert (tally.written, tally.rejected) == (1, {})
    assert site.archive().qc_atmosphere.values.tolist() == [1, 3]
    assert site.archive().depth[0] == pytest.approx(5, abs=0.01)
    air.unlink()
    site.write("again.csv", *pressure(600, air=980), PRESSURE)
    assert site.run().written == 0


def test_changed_settings_stop_the_station_and_are_named(site):
    site.write("a.csv", *waves(600))
    site.run()
    before = site.fingerprint()
    site.write("b.csv", *waves(600, T0 + 600))
    site.configure(taper="cosine", depth=20)
    with pytest.raises(StoreError, match=r"(?=.*`taper`)(?=.*`depth`).*reprocess"):
        site.run()
    assert site.fingerprint() == before


def test_settings_that_shaped_nothing_may_change(site):
    site.write("a.csv", *waves(600))
    site.run()
    site.write("b.csv", *waves(600, T0 + 600))
    site.configure(files=["raw/a*", "raw/b*"], summaries=False, tail="none", record_interval=600)
    assert site.run().written == 1
    assert len(site.summaries()) == 1


def test_names_stay_text_in_paths_and_files(tmp_path):
    site = Site(tmp_path / "[x]", name="../<b>Ñ's")
    site.write("å; 100%'.csv", *waves(600))
    site.run()
    assert [path.name for path in site.store.iterdir()] == ["%2E.%2F%3Cb%3EÑ's"]
    assert site.archive().source.item() == b"raw/%C3%A5%3B 100%25'.csv"


def test_one_wild_stamp_makes_no_sea_state(site):
    time, heave = waves(600)
    time[500] += 3e9
    site.write("a.csv", time, heave)
    assert site.run().written == 1


def test_raw_files_may_lie_in_the_store_and_results_are_never_input(site):
    site.configure(top={"store": "."}, files=["**/*.csv", "**/*.nc"])
    site.store = site.folder
    site.write("a.csv", *waves(600))
    assert site.run().written == 1
    assert site.run().files_found == 1


def test_a_run_with_nothing_new_opens_no_raw_file(site):
    site.write("a.csv", *waves(600))
    script = (
        "import sys; from swellbook_flows.cli import main;"
        "sys.addaudithook(lambda event, what: event == 'open' and str(what[0]).endswith('a.csv') and print('opened'));"
        "main()"
    )
    command = [sys.executable, "-c", script, "run", site.config, "--direct"]
    assert ["opened" in subprocess.check_output(command, text=True) for _ in range(2)] == [True, False]
