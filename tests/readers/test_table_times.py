from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from reading import START, heave_table, read_back
from swellbook.readers import NeedsSetting, rawfile


def spell(times, pattern="%Y-%m-%d %H:%M:%S", zone=UTC):
    return [datetime.fromtimestamp(time, zone).strftime(pattern) for time in times]


@pytest.mark.parametrize(
    ("title", "pattern"),
    [
        ("time", "%Y-%m-%dT%H:%M:%S.%fZ"),
        ("time", "%Y-%m-%dT13:%M:%S.%f+01:00"),
        ("time", "%Y%m%dT%H%M%S.%f"),
        ("time", "%d.%m.%Y 13:%M:%S,%f CET"),
        ("time", "%m/%d/%Y %I:%M:%S.%f %p"),
        ("time", "%d-%b-%Y %H:%M:%S.%f"),
        ("time", "%A, %B %d, %Y %H:%M:%S.%f"),
        ("time", "%Y%m%d%H%M%S.%f"),
        ("Date Time, GMT-05:00", "%m/%d/%y 07:%M:%S.%f AM"),
        ("day;month;year;hour;min;sec", "%d;%m;%Y;%H;%M;%S.%f"),
    ],
)
def test_spellings_of_a_stamp(tmp_path, title, pattern):
    times = START + np.arange(6) / 4
    assert_array_equal(read_back(tmp_path, heave_table(spell(times, pattern), title)).time, times)


@pytest.mark.parametrize(
    ("first", "per_second", "keys"),
    [
        (START, 1, {"timezone": "+05:00"}),
        (START * 1000, 1000, {}),
        (45366.5, 1 / 86400, {}),
        (739326.5, 1 / 86400, {}),
        (0, 1, {"start_time": "2024-03-15T12:00"}),
        (43200, 1, {"units": {"time": "s since 2024-03-15"}}),
    ],
)
def test_times_as_numbers(tmp_path, first, per_second, keys):
    seconds = np.arange(6) / 4
    assert_array_equal(read_back(tmp_path, heave_table(first + seconds * per_second), **keys).time, START + seconds)


def test_date_order_is_settled_by_even_time_or_by_its_key(tmp_path):
    times = START - 13 * 86400 + 3600 * np.arange(20)
    stamps = spell(times, "%d/%m/%Y %H:%M")
    assert_array_equal(read_back(tmp_path, heave_table(stamps)).time, times)
    with pytest.raises(NeedsSetting, match="`date_order`"):
        read_back(tmp_path, heave_table(stamps[:5]))
    assert_array_equal(read_back(tmp_path, heave_table(stamps[:5]), date_order="dmy").time, times[:5])


def test_the_hour_that_occurs_twice(tmp_path):
    times = datetime(2024, 10, 26, 23, tzinfo=UTC).timestamp() + 600 * np.arange(24)
    stamps = spell(times, zone=ZoneInfo("Europe/Berlin"))
    for rows in (slice(None), slice(0, 9), slice(14, None)):
        assert_array_equal(read_back(tmp_path, heave_table(stamps[rows]), timezone="Europe/Berlin").time, times[rows])
    with pytest.raises(NeedsSetting, match="`timezone`"):
        read_back(tmp_path, heave_table(stamps[7:10]), timezone="Europe/Berlin")


@pytest.mark.parametrize("rate", [1.28, 2, 2.5, 2.56, 4])
@pytest.mark.parametrize("first", [0, 1, 7])
def test_whole_second_stamps_give_the_true_times_wherever_the_file_starts(tmp_path, rate, first):
    samples = np.r_[first:400, 1000:1400]
    seconds, rest = np.divmod(samples * 100, round(rate * 100))
    times = START + seconds + rest / round(rate * 100)
    assert_array_equal(read_back(tmp_path, heave_table(spell(START + seconds))).time, times)


def test_a_file_read_in_pieces_gives_the_same_times(tmp_path, monkeypatch):
    monkeypatch.setattr(rawfile, "PIECE_CHARACTERS", 50_001)
    times = START - 13 * 86400 + 42_000 + np.arange(7000) / 4
    block = read_back(tmp_path, heave_table(spell(times, "%d/%m/%Y %H:%M:%S")), units={"heave": "mm"})
    assert_array_equal(block.time, times)
    assert_array_equal(block.channels["heave"], np.arange(7000) * 0.001)


@pytest.mark.parametrize(("row", "error"), [(0, -1e8), (5, 1e9), (5, 60), (19, 1e6)])
def test_a_wild_stamp_is_a_damaged_row(tmp_path, row, error):
    times = START + np.arange(20)
    times[row] += error
    block = read_back(tmp_path, heave_table(spell(times)))
    assert_array_equal(block.time, np.delete(times, row))
    assert block.damaged_rows == 1


def test_repeated_and_unordered_rows_are_left_as_they_are(tmp_path):
    seconds = np.random.default_rng(1).permutation(200).repeat(2)
    text = "time,heave\n" + "".join(f"{START + second:.0f},{second / 100}\n" for second in seconds)
    assert_array_equal(read_back(tmp_path, text).time, START + seconds)
