import numpy as np
import pytest
from numpy.testing import assert_array_equal

from reading import START, read_back
from swellbook.readers import NeedsSetting

NAME = "buoy}2024-03-15T12h00Z.raw"
ROW = " 0,  -27,   21,  162\r\n"


@pytest.mark.parametrize("row", [ROW, "0,-27,21,162\n", "0\t-27\t+21\t162\r", "1, -027, 0021, 162\r\r\n"])
def test_centimetres_become_metres_and_west_becomes_east(tmp_path, row):
    block = read_back(tmp_path, row * 3, NAME)
    assert_array_equal(block.time, START + np.array([0, 0.78125, 1.5625]))
    assert {name: values[2] for name, values in block.channels.items()} == {
        "heave": -0.27,
        "north": 0.21,
        "east": -1.62,
    }
    assert block.instrument.rate == 1.28


@pytest.mark.parametrize(
    ("fault", "slots", "damaged"),
    [(" 2, 1, 1, 1\n", 1, 0), (" 0, 1x, 1, 1\n", 1, 1), (ROW[:-2] + ROW, 2, 2), ("\0" * 64 + ROW, 4, 4)],
)
def test_lost_and_damaged_samples_keep_their_slots(tmp_path, fault, slots, damaged):
    block = read_back(tmp_path, ROW * 2 + fault + ROW, NAME)
    assert_array_equal(block.channels["heave"], [-0.27, -0.27, *[np.nan] * slots, -0.27])
    assert block.damaged_rows == damaged


@pytest.mark.parametrize(("lost", "rows"), [(2, 4), (3, 3), (9, 3)])
def test_a_last_line_is_dropped_only_if_cut(tmp_path, lost, rows):
    block = read_back(tmp_path, (ROW * 4)[:-lost], NAME)
    assert (block.time.size, block.damaged_rows) == (rows, 4 - rows)


def test_a_renamed_file_needs_its_start(tmp_path):
    with pytest.raises(NeedsSetting, match="`start_time`"):
        read_back(tmp_path, ROW, "buoy.raw")
    assert read_back(tmp_path, ROW, "buoy.raw", start_time="2024-03-15T13:00", timezone="+01:00").time[0] == START
