import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from reading import START, read_back
from swellbook.core.settings import Reading
from swellbook.readers import NeedsSetting
from swellbook.readers.registry import read_barometer, read_blocks

ROWS = "2024-03-15 12:00:00,0.25\n2024-03-15 12:00:01,-1.50\n2024-03-15 12:00:02,1.75\n"
PLAIN = "time,heave\n" + ROWS


@pytest.mark.parametrize(
    "content",
    [
        PLAIN[:-1],
        PLAIN + "2024-03-15 12:00:03,1.2",
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\n\n"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.encode("utf-8-sig"),
        gzip.compress(PLAIN.encode()),
        ("Bouée 7, été\n# moored 2024\nTIME,Élévation [m]\n" + ROWS).encode("cp1252"),
        "Date Time Heave (m)\n" + ROWS.replace(",", "   "),
        "date,time,z\n" + ROWS.replace(" ", ","),
        '"TOA5","pier","CR1000"\n"TIMESTAMP","Heave"\n"TS","m"\n"","Smp"\n' + ROWS,
        PLAIN + "time,heave\n# the end\n,\n",
    ],
)
def test_ways_of_saving_a_table(tmp_path, content):
    block = read_back(tmp_path, content)
    assert_array_equal(block.time, START + np.arange(3))
    assert_array_equal(block.channels["heave"], [0.25, -1.5, 1.75])


@pytest.mark.parametrize(
    ("title", "channel", "factor", "reference"),
    [
        ("heave_cm", "heave", 0.01, None),
        ("Water level\ns,ft", "heave", 0.3048, None),
        ('"Abs Pres, kPa (S/N: 1)"', "pressure", 1e3, "absolute"),
        ("Sea pressure [dbar]", "pressure", 1e4, "gauge"),
        ("P (psig)", "pressure", 6894.757, "gauge"),
        ("Pressure.mbar", "pressure", 100, None),
    ],
)
def test_units_in_headers(tmp_path, title, channel, factor, reference):
    block = read_back(tmp_path, f"time,{title}\n{ROWS}")
    assert_allclose(block.channels[channel][0], 0.25 * factor)
    assert block.instrument.pressure_reference == reference


@pytest.mark.parametrize(
    ("content", "key"),
    [
        ("time,pressure\n" + ROWS, "units"),
        ("time,heave (fathom)\n" + ROWS, "units"),
        ("time,heave,eta\n" + ROWS.replace("\n", ",1\n"), "columns"),
        (PLAIN.replace(".", ","), "columns"),
        (ROWS, "columns"),
        ("heave\n0.1\n0.2\n", "sample_rate"),
        ("t,heave\n0,0.1\n1,0.2\n", "start_time"),
    ],
)
def test_what_is_left_open_names_its_key(tmp_path, content, key):
    with pytest.raises(NeedsSetting, match=f"`{key}`"):
        read_back(tmp_path, content)


def test_columns_by_number_and_west_as_east(tmp_path):
    keys = {"columns": {"time": 1, "heave": 2, "west": 3}, "units": {"west": "cm"}}
    assert_array_equal(read_back(tmp_path, ROWS.replace("\n", ",50\n"), **keys).channels["east"], [-0.5] * 3)


def test_rows_without_stamps_keep_their_slots(tmp_path):
    text = "heave\nNaN\n0,5\n\n1x\n-9999\n7\ninf\n1,5\n2,5\n"
    block = read_back(tmp_path, text, start_time="2024-03-15T12:00Z", sample_rate=2, missing=7)
    assert_array_equal(block.channels["heave"], [np.nan, 0.5, *[np.nan] * 5, 1.5, 2.5])
    assert (block.time[-1], block.damaged_rows, block.instrument.rate) == (START + 4, 1, 2)


def test_a_usual_fill_value_is_kept_where_it_can_be_a_measurement(tmp_path):
    assert read_back(tmp_path, "time,heave (mm)\n" + ROWS.replace("0.25", "-999")).channels["heave"][0] == -0.999


def test_a_barometer_in_the_wrong_unit_is_refused(tmp_path):
    with pytest.raises(NeedsSetting, match="`units`"):
        read_back(tmp_path, "time,baro (hPa)\n" + ROWS, read=read_barometer)


@pytest.mark.parametrize(
    ("name", "first", "pascals"),
    [
        ("samples/barometer/hobo.csv", "2018-03-26T05:00", 101690),
        ("samples/barometer/mesowest.csv", "2021-05-14T01:00", 101625.5639),
        ("samples/barometer/nerr.csv", "2016-08-01T00:00", 101800),
        ("owhl/201608_airpressure.csv", "2016-08-19T18:00", 101349.63),
    ],
)
def test_real_barometers_need_no_settings(real, name, first, pascals):
    (block,) = read_barometer(real / name, Reading())
    assert block.time[0] == np.datetime64(first, "s").astype(float)
    assert_allclose(block.channels["air_pressure"][0], pascals)
    assert block.damaged_rows == 0


def test_a_real_burst_needs_no_settings(real):
    (block,) = read_blocks(real / "puv/burst.csv", Reading())
    assert (list(block.channels), block.time.size) == (["pressure", "u", "v"], 2048)
