import gzip
from datetime import UTC, datetime

import numpy as np
import pytest

from reading import read_back
from ready_files import (
    BANDS_38,
    BANDS_46,
    BANDS_47,
    HOUR0,
    WIDTHS_46,
    blocks_of,
    damaged_readings,
    historical,
    hump,
    meteorological,
    real_time,
)
from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.settings import Reading
from swellbook.readers.registry import read_barometer, read_blocks, read_wind

DENSITY = hump(BANDS_47)


@pytest.mark.parametrize("dates", ["YY MM DD hh", "YYYY MM DD hh", "YYYY MM DD hh mm", "#YY  MM DD hh mm"])
def test_every_historical_header(tmp_path, dates):
    start = datetime(1996, 12, 31, 23, tzinfo=UTC).timestamp()
    text = historical(hump(BANDS_38), BANDS_38, start=start, dates=dates)
    block = read_back(tmp_path, gzip.compress(text.encode()), "46042w1996.txt.gz")
    assert block.time.tolist() == [start, start + 3600, start + 7200]
    np.testing.assert_allclose(block.channels["efth"][2], hump(BANDS_38))
    np.testing.assert_allclose(np.diff(block.instrument.edges), 0.01)


@pytest.mark.parametrize(
    ("name", "written", "channel", "value"),
    [
        ("41010d2019.txt", 99, "alpha1", 99),
        ("41010I2019.TXT", 270, "alpha2", 270),
        ("41010jb2019.txt", 1, "r1", 0.01),
        ("sanf1k2019.txt", 0.59, "r2", 0.59),
        ("41010_swr2.txt", 59, "r2", 0.59),
        ("41010j2019.txt", 999, "r1", np.nan),
        ("41010w2019.txt", 999.0, "efth", np.nan),
    ],
)
def test_the_name_tells_the_part(tmp_path, name, written, channel, value):
    block = read_back(tmp_path, historical(written), name)
    np.testing.assert_allclose(block.channels[channel], np.full((3, 47), value))


def test_only_densities_are_told_by_content(tmp_path):
    assert list(read_back(tmp_path, historical(DENSITY), "download.txt").channels) == ["efth"]
    for values, name in ((80, "download.txt"), (0.59, "download.txt"), (80, "41010w2019"), (DENSITY, "41010j2019")):
        with pytest.raises(UnreadableFile, match="name it like"):
            read_back(tmp_path, historical(values), name)


def test_a_header_may_repeat_or_change(tmp_path):
    path = tmp_path / "41010w.txt"
    old = historical(hump(BANDS_38), BANDS_38, dates="YYYY MM DD hh")
    path.write_text(old + old + historical(DENSITY))
    blocks = blocks_of(path)
    assert [(block.channels["efth"].shape, block.damaged_rows) for block in blocks] == [((6, 38), 0), ((3, 47), 0)]


@pytest.mark.parametrize("text", [historical(DENSITY, hours=6), real_time("efth", DENSITY[1:], hours=6)])
def test_damaged_and_cut_rows_cost_only_themselves(tmp_path, text):
    lines = text.splitlines()
    lines[1], lines[2], lines[3] = lines[1][:150], lines[2].replace("8.37", "8.x7"), lines[3].replace(" 02 ", " 13 ")
    path = tmp_path / "41010w2019.txt"
    path.write_text("\n".join(lines).rstrip()[:-1])
    blocks = list(read_blocks(path, Reading()))
    assert (sum(block.time.size for block in blocks), sum(block.damaged_rows for block in blocks)) == (2, 4)


def test_real_time_files_share_the_true_bands(tmp_path):
    parts = {"efth": 2.5, "alpha1": 99, "alpha2": 120, "r1": 0.8, "r2": 0.4}
    blocks = {name: read_back(tmp_path, real_time(name, value), "any") for name, value in parts.items()}
    (instrument,) = {block.instrument for block in blocks.values()}
    np.testing.assert_allclose(instrument.freq, BANDS_46)
    np.testing.assert_allclose(np.diff(instrument.edges), WIDTHS_46)
    assert all((blocks[name].channels[name] == value).all() for name, value in parts.items())


def test_unusual_real_time_bands_are_taken_as_printed(tmp_path):
    block = read_back(tmp_path, real_time("efth", 1.0, np.array([0.1, 0.2, 0.3, 0.5])), "any")
    assert block.instrument.edges == (0.05, 0.15, 0.25, 0.4, 0.6)


@pytest.mark.parametrize(
    "text",
    [
        "YY MM DD hh WD WSPD GST WVHT DPD APD MWD BAR\n96 01 02 03 99 4.6 99.0 1.50 99.00 5.10 999 999.0\n",
        "YYYY MM DD hh WD WSPD GST WVHT DPD APD MWD BAR TIDE\n1996 01 02 03 99 4.6 99.0 1.50 0.00 5.10 999 999.0\n",
        "#YY MM DD hh mm WDIR WSPD GST WVHT DPD APD MWD PRES\n#yr mo\n1996 01 02 03 00 99 4.6 MM 1.5 MM 5.1 MM 999.0\n",
    ],
)
def test_meteorological_files_of_every_era(tmp_path, text):
    block = read_back(tmp_path, text)
    assert block.time.tolist() == [datetime(1996, 1, 2, 3, tzinfo=UTC).timestamp()]
    expected = {"hm0": 1.5, "tp": np.nan, "tm02": 5.1, "dp": np.nan, "wind_speed": 4.6, "wind_direction": 99}
    np.testing.assert_equal({name: values[0] for name, values in block.channels.items()}, expected)
    assert read_back(tmp_path, text, read=read_barometer).channels["air_pressure"].tolist() == [99_900]


def test_the_real_time_summary(tmp_path):
    text = "#YY  MM DD hh mm WVHT SwH SwP WWH WWP SwD WWD STEEPNESS APD MWD\n"
    block = read_back(tmp_path, text + "2019 02 06 00 00 1.1 1.0 5.6 0.5 3.6 SSW ESE N/A 4.9 196\n", "41010.spec")
    assert block.time.tolist() == [HOUR0]
    assert {name: values[0] for name, values in block.channels.items()} == {"hm0": 1.1, "tm02": 4.9, "dp": 196}


def test_a_station_without_waves_gives_only_wind(tmp_path):
    with pytest.raises(NoWaves, match="atmosphere"):
        read_back(tmp_path, meteorological(99))
    assert read_back(tmp_path, meteorological(99), read=read_wind).channels["wind_speed"].tolist() == [4.6] * 3


@pytest.mark.parametrize(
    ("text", "channel", "value"),
    [
        (historical(DENSITY + 0.11, hours=8), "efth", DENSITY + 0.11),
        (real_time("efth", DENSITY[1:], hours=8), "efth", DENSITY[1:]),
        (meteorological(hours=8), "dp", 295),
    ],
    ids=["historical", "real-time", "meteorological"],
)
def test_damage_gives_data_or_a_refusal(tmp_path, text, channel, value):
    readings = list(damaged_readings(tmp_path / "41010w2019.txt", text.encode()))
    assert len(readings) > 60
    for block in (block for cut, blocks in readings if cut for block in blocks):
        assert np.allclose(block.channels[channel], value)


def test_real_parts_share_their_bands(real):
    blocks = [blocks_of(path)[0] for path in sorted(real.glob("samples/ndbc/41010*"))]
    assert [next(iter(block.channels)) for block in blocks] == ["alpha1", "alpha2", "r1", "r2", "efth"]
    assert len({block.instrument for block in blocks}) == 1
    assert not any(block.damaged_rows for block in blocks)
