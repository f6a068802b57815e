"""Simulated RBR databases and exports, and real ones without waves."""

import gzip
import json
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from damaging import assert_survives_damage
from reading import START, read_back
from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.settings import Reading
from swellbook.readers.registry import companions, read_barometer, read_blocks
from swellbook.readers.vendors.rbr import rsk


def times(rate=4, count=60, bursts=1, interval=1200):
    return np.concatenate([START + interval * burst + np.arange(count) / rate for burst in range(bursts)])


def dbar(time):
    return 15 + np.arange(time.size) / 1000


def database(folder, time, mode="continuous", period=250, version=2, offset="0.0", then=""):
    """Its pressure is listed first but stored second, and its sea pressure is stored third."""
    path = folder / "made"
    with closing(sqlite3.connect(path)) as made:
        made.executescript(f"""
            PRAGMA journal_mode = WAL;
            CREATE TABLE channels (channelID, longName, units);
            INSERT INTO channels VALUES (1, 'Pressure', 'dbar'), (2, 'Temperature', '°C'),
                (3, 'Sea pressure', 'dbar'), (4, 'Depth', 'm');
            CREATE TABLE instrumentChannels (channelID, channelOrder);
            INSERT INTO instrumentChannels VALUES (1, 2), (2, 1), (3, 3), (4, 4);
            CREATE TABLE parameterKeys AS SELECT 'OFFSET_FROM_UTC' AS key, '{offset}' AS value;
            CREATE TABLE schedules AS SELECT '{mode}' AS mode {f", {period} AS samplingPeriod" * (version == 1)};
            CREATE TABLE {mode if version == 2 else "other"} AS SELECT {period} AS samplingPeriod, 60 AS samplingCount;
            CREATE TABLE data (tstamp BIGINT, channel01 DOUBLE, channel02 DOUBLE, channel03 DOUBLE);
            CREATE TABLE burstData AS SELECT * FROM data;
        """)
        rows = [(round(1000 * t), 9.0, p, p - 10) for t, p in zip(time.tolist(), dbar(time).tolist(), strict=True)]
        made.executemany("INSERT INTO data VALUES (?, ?, ?, ?)", rows if mode == "continuous" else rows[::60])
        made.executemany("INSERT INTO burstData VALUES (?, ?, ?, ?)", [] if mode == "continuous" else rows)
        made.commit()
        made.executescript(then)
    content = path.read_bytes()
    path.unlink()
    return content


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(("mode", "rate", "period"), [("continuous", 16, 63), ("wave", 6, 167), ("burst", 4, 250)])
def test_a_database_in_each_mode(tmp_path, monkeypatch, version, mode, rate, period):
    monkeypatch.setattr(rsk, "PIECE_ROWS", 90)
    time, name = times(rate, bursts=3), "a b?mode=rw#%41é.rsk"
    block = read_back(tmp_path, database(tmp_path, time, mode, period, version), name)
    np.testing.assert_allclose(block.time, time, rtol=0, atol=6e-4)
    np.testing.assert_allclose(block.channels["pressure"], dbar(time) * 1e4)
    assert (block.instrument.rate, block.instrument.bursts) == (rate, mode != "continuous")
    assert (block.instrument.pressure_reference, block.damaged_rows) == ("absolute", 0)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_bursts_without_a_pause_are_continuous(tmp_path):
    assert not read_back(tmp_path, database(tmp_path, times(count=180), "wave")).instrument.bursts


def test_a_period_that_the_stamps_contradict_is_not_used(tmp_path):
    assert read_back(tmp_path, database(tmp_path, times(), period=500)).instrument.rate is None


def test_sea_pressure_on_request_is_gauge(tmp_path):
    block = read_back(tmp_path, gzip.compress(database(tmp_path, times())), columns={"pressure": "Sea pressure"})
    assert (block.channels["pressure"][0], block.instrument.pressure_reference) == (5e4, "gauge")


@pytest.mark.parametrize(
    ("offset", "zone", "hours"), [("-3.5", None, -3.5), ("-3.5", "UTC", 0), ("0.0", "+01:00", 1), ("2", "+00:00", 0)]
)
def test_local_clocks(tmp_path, offset, zone, hours):
    keys = {"timezone": zone} if zone else {}
    assert read_back(tmp_path, database(tmp_path, times(), offset=offset), **keys).time[0] == START - 3600 * hours


def test_bad_rows_cost_only_themselves(tmp_path):
    faults = "UPDATE data SET channel02 = 'x' WHERE rowid = 2; UPDATE data SET tstamp = 5 WHERE rowid = 9"
    block = read_back(tmp_path, database(tmp_path, times(), then=faults), missing=15)
    np.testing.assert_array_equal(block.time, np.delete(times(), 8))
    assert (np.flatnonzero(np.isnan(block.channels["pressure"])).tolist(), block.damaged_rows) == ([0, 1], 2)


@pytest.mark.parametrize("fault", ["page", "cut"])
def test_a_damaged_page_costs_little_more_than_its_rows(tmp_path, fault):
    time = times(count=3000)
    sound = database(tmp_path, time)
    content = sound[:-40960] + bytes(4096) + sound[-36864:] if fault == "page" else sound[:-4096]
    block = read_back(tmp_path, content)
    np.testing.assert_allclose(block.channels["pressure"], (15 + (block.time - START) * 4 / 1000) * 1e4)
    assert 2800 < block.time.size < 3000
    assert block.damaged_rows == (3000 - block.time.size if fault == "page" else 1)


def test_a_slow_logger_has_no_waves_but_can_be_a_barometer(tmp_path):
    content = database(tmp_path, times(1 / 60), period=60000, then="UPDATE data SET channel02 = 10.1")
    with pytest.raises(NoWaves, match="60 s apart"):
        read_back(tmp_path, content)
    assert read_back(tmp_path, content, read=read_barometer).channels["air_pressure"] == pytest.approx(101_000)


def export(time, burst_size=None):
    stamps = np.datetime_as_string((time * 1000).round().astype("datetime64[ms]"))
    return f"Time,{'Burst,' if burst_size else ''}Pressure\r\n" + "".join(
        f"{stamp.replace('T', ' ')},{f'{row // burst_size + 1},' if burst_size else ''}{value:.4f}\r\n"
        for row, (stamp, value) in enumerate(zip(stamps, dbar(time), strict=True))
    )


def metadata(folder, mode, offset=0.0):
    sections = {"version": {"ruskin": "2.18.2"}, "dataheader": [{"name": "Pressure", "units": "dbar"}]}
    sections |= {"sampling": {"mode": mode, "period": "250"}, "parameters": {"offsetfromutc": offset}}
    (path := folder / "a_metadata.txt").write_text(json.dumps(sections))
    return path


@pytest.mark.parametrize(("interval", "bursts"), [(1200, True), (15, False)])
def test_exported_bursts_need_no_metadata(tmp_path, interval, bursts):
    time = times(bursts=3, interval=interval)
    block = read_back(tmp_path, export(time, 60)[:-4], "a_burst.txt")
    np.testing.assert_array_equal(block.time, time[:-1])
    np.testing.assert_allclose(block.channels["pressure"], dbar(time)[:-1] * 1e4)
    assert (block.instrument.bursts, block.instrument.pressure_reference, block.damaged_rows) == (bursts, "absolute", 1)


def test_exported_data_follow_their_metadata(tmp_path):
    described = metadata(tmp_path, "CONTINUOUS", offset=1.0)
    block = read_back(tmp_path, export(times()), "a_data.txt")
    assert (block.time[0], block.instrument.rate, block.instrument.bursts) == (START - 3600, 4, False)
    assert described in companions(tmp_path / "a_data.txt", Reading())


def test_a_table_that_is_only_named_like_an_export_is_not_taken_for_dbar(tmp_path):
    with pytest.raises(UnreadableFile, match="no unit"):
        read_back(tmp_path, export(times()), "a_data.txt")


@pytest.mark.parametrize("name", ["a_data.txt", "a_wave.txt", "a_events.txt"])
def test_the_rest_of_a_wave_export_has_no_waves(tmp_path, name):
    metadata(tmp_path, "WAVE")
    with pytest.raises(NoWaves, match=r"_burst\.txt"):
        read_back(tmp_path, export(times(1 / 1200)), name)


def test_any_damage_to_a_database_gives_data_or_a_refusal(tmp_path):
    content = database(tmp_path, times(bursts=5), "wave", then="PRAGMA journal_mode=OFF; PRAGMA page_size=512; VACUUM")
    (path := tmp_path / "a.rsk").write_bytes(content)
    assert_survives_damage(path, "rsk", trials=200)


@pytest.mark.parametrize("damaged", ["a_burst.txt", "a_metadata.txt"])
def test_any_damage_to_an_export_gives_data_or_a_refusal(tmp_path, damaged):
    metadata(tmp_path, "WAVE")
    (path := tmp_path / "a_burst.txt").write_text(export(times(count=20, bursts=2), 20))
    assert_survives_damage(path, "ruskin", tmp_path / damaged)


def test_real_files(real):
    folder = real / "samples/rbr"
    (block,) = read_blocks(folder / "231853_20240624_1036_somlit_24.rsk", Reading())
    assert (block.time.size, block.time[0], block.instrument.rate) == (1004, 1719385302.5, 2)
    assert block.channels["pressure"][0] == pytest.approx(100_516, abs=1)
    for name in ("sample.rsk", "076611_20201012_1352.rsk", "055109_20220808_1605_metadata.txt"):
        with pytest.raises(NoWaves, match=r"no pressure|Ruskin export"):
            list(read_blocks(folder / name, Reading()))
