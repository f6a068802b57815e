import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import swellbook
from sites import T0, Site
from swellbook.core.clock import from_datetime64, to_iso
from swellbook.core.errors import SwellbookError
from swellbook.core.variables import Origin
from swellbook_flows.cli import app


def call(*arguments):
    return CliRunner().invoke(app, ["hindcast", *map(str, arguments)], catch_exceptions=False)


def answer(*arguments):
    return json.loads(call(*arguments, "--output", "json").stdout)


def write(path, header, hours, cells):
    path.write_text("\n".join([f"time,{header}", *(f"{to_iso(T0 + hour * 3600)},{cells}" for hour in hours)]) + "\n")
    return path


def wind_file(folder, hours=48, direction=270):
    return write(folder / "wind.csv", "wind speed (m/s),wind direction", range(hours), f"20,{direction}")


def test_one_case():
    found = answer("--wind", 20, "--fetch", 100, "--duration", 6)
    assert [found["hm0"], found["tp"]] == pytest.approx([2.852, 7.236], abs=1e-3)
    assert found["limited_by"] == "duration"
    found = answer("--wind", 20, "--fetch", 100, "--method", "smb")
    assert [found["hm0"], found["ts"], found["tp"]] == pytest.approx([3.692, 7.6, 7.6 / 0.945], abs=1e-3)
    assert "limited by fetch" in call("--wind", 20, "--fetch", 100).stdout
    assert answer("--wind", 0)["tp"] is None


@pytest.mark.parametrize(("direction", "km"), [(280, 100), (340, 25)])
def test_fetch_by_direction_from_flags_or_a_file(tmp_path, direction, km):
    wind, table = wind_file(tmp_path, direction=direction), tmp_path / "fetch.csv"
    table.write_text("direction;fetch (km)\n270;100,0\n# The bay\n0;25\n")
    for flags in (["--fetch", "270=100", "--fetch", "0=25"], ["--fetch", table]):
        last = answer(wind, *flags)["sea_states"][-1]
        assert [last["hm0"], last["dm"]] == pytest.approx([3.231 * (km / 100) ** 0.5, direction], abs=1e-3)


def test_reading_flags_and_wind_height(tmp_path):
    wind = write(tmp_path / "mast.csv", "ff", range(24), 72)
    flags = "--columns", "wind_speed=ff", "--units", "wind_speed=km/h", "--wind-height", 4, "--fetch", 100
    assert answer(wind, *flags)["sea_states"][-1]["hm0"] == pytest.approx(3.231 * np.log(5e4) / np.log(2e4), abs=1e-3)


@pytest.mark.parametrize("hindcast_first", [True, False])
def test_a_hindcast_is_marked_and_never_replaces_a_measurement(tmp_path, hindcast_first):
    site = Site(tmp_path, declination=10)
    arrivals = [
        lambda: call(wind_file(tmp_path), "--fetch", 100, "--out", site.raw / "z.csv"),
        lambda: write(site.raw / "a.csv", "Hs (m)", range(20, 30), 1.5),
    ]
    for arrive in arrivals[:: 1 if hindcast_first else -1]:
        arrive()
        site.run()
    archive = site.archive()
    measured = np.isin(np.arange(9, 48), range(20, 30))
    np.testing.assert_allclose(archive.hm0, np.where(measured, 1.5, 3.231), rtol=1e-6)
    np.testing.assert_array_equal(archive.origin, np.where(measured, Origin.PARAMETERS, Origin.HINDCAST))
    np.testing.assert_array_equal(archive.dm[~measured], 270)


def test_times_that_the_station_covers_are_left_out(site):
    write(site.raw / "buoy.csv", "Hs (m)", np.r_[19:25, 30:35] + 5 / 6, 1.5)
    site.run()
    flags = wind_file(site.folder), "--fetch", 100, "--config", site.config, "--station", site.name
    assert answer(*flags, "--keep-overlap")["count"] == 39
    assert "three weeks" in call(*flags, "--out", site.raw / "hindcast.csv").stderr
    site.run()
    archive = site.archive()
    hours = (from_datetime64(archive.time.values[archive.origin == Origin.HINDCAST]) - T0) / 3600
    np.testing.assert_array_equal(hours, np.r_[9:20, 26:31, 36:48])


def test_calibration_uses_only_usable_measurements(site):
    wind = wind_file(site.folder, 24 * 35)
    write(site.raw / "buoy.csv", "Hs (m),qc", range(24 * 22), "2.5,1")
    write(site.raw / "broken.csv", "Hs (m),qc", range(24 * 22, 24 * 25), "9,4")
    call(wind, "--fetch", 100, "--out", site.raw / "hindcast.csv")
    site.run()
    found = answer(wind, "--fetch", 100, "--config", site.config, "--station", site.name)
    fit = found["calibration"]
    assert fit["pairs_fitted"] + fit["pairs_held_out"] == 24 * 22 - 9
    assert fit["hm0_estimated_share"] == 0
    assert fit["held_out"]["hm0"]["before"]["bias"] == pytest.approx(3.231 - 2.5, abs=1e-3)
    assert [state["hm0"] for state in found["sea_states"]] == pytest.approx([2.5] * 24 * 13, abs=0.02)


def test_calibration_tells_of_heights_that_are_estimated_from_h13(site):
    write(site.raw / "buoy.csv", "h13 (m)", range(24 * 22), 2.5)
    site.run()
    done = call(wind_file(site.folder, 24 * 23), "--fetch", 100, "--config", site.config, "--station", site.name)
    assert "Hm0 is estimated for 100 % of those heights, as 1.05 H1/3" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("", "--wind"),
        ("--wind -1", "--wind"),
        ("--wind 9 --duration -1", "--duration"),
        ("--wind 9 --fetch -1", "--fetch"),
        ("--wind 9 --wind-height 0", "--wind-height"),
        ("wind.csv", "--fetch"),
        ("wind.csv --fetch far", "--fetch"),
        ("wind.csv --fetch 0=1 --fetch 360=2", "two fetches"),
        ("wind.csv --fetch 0=1 --fetch 90=2", "no direction"),
        ("wind.csv --fetch 500", "spin-up"),
        ("wind.csv --fetch 1 --station bay", "--config"),
        ("wind.csv --fetch 1 --out wind.csv", "not a hindcast"),
        ("absent.csv --fetch 1", "absent.csv"),
    ],
)
def test_a_wrong_call_is_explained(tmp_path, monkeypatch, arguments, named):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "wind.csv", "wind speed (m/s)", range(6), 10)
    with pytest.raises(SwellbookError, match=named):
        call(*arguments.split())


def test_calibration_helps_on_a_real_record(real):
    found = answer(real / "samples" / "wind", "--fetch", 300)["calibration"]["held_out"]["hm0"]
    assert found["after"]["rmse"] < found["before"]["rmse"]


@pytest.mark.parametrize("given_as", ["file", "table"])
def test_right_heights_with_short_periods_show_as_too_little_power(tmp_path, given_as):
    time = pd.date_range("2020", periods=24 * 22, freq="h", name="time")
    winds = pd.DataFrame({"wind_speed": 20, "wind_direction": 270, "hm0": 3.231, "tp": 2 * 7.863, "dm": 250}, time)
    if given_as == "file":
        winds.rename(columns={"wind_speed": "wind speed (m/s)"}).to_csv(winds := tmp_path / "wind.csv")
    sea_states, report = swellbook.hindcast(winds, {270: 100, 90: 5})
    before = {name: stages["before"] for name, stages in report["calibration"]["held_out"].items()}
    assert [before[name]["relative_bias"] for name in ("hm0", "tp", "power")] == pytest.approx(
        [0, -0.5, -0.5], abs=1e-3
    )
    assert before["direction"]["bias"] == pytest.approx(20)
    assert swellbook.assess(sea_states).hindcast_share == 1
