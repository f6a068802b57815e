import io

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from reading import START, read_back
from swellbook.core.dataset import sea_state_dataset
from swellbook.core.grid import Grid
from swellbook.core.rows import blank_rows
from swellbook.core.samples import PARAMETER_CHANNELS
from swellbook.core.settings import Reading
from swellbook.readers import NeedsSetting, NoWaves, UnreadableFile
from swellbook.readers.interpret.parameter_titles import parameter_meaning
from swellbook.readers.registry import read_blocks, read_wind
from swellbook.upkeep.export import write_csv

HOURS = START + 3600 * np.arange(4)
DAY = 86400


def table(titles, *rows, times=HOURS):
    return f"time;{titles}\n" + "".join(f"{time:.0f};{row}\n" for time, row in zip(times, rows, strict=False))


def netcdf(folder, **variables):
    time = ("time", HOURS, {"units": "seconds since 1970-01-01"})
    xr.Dataset(variables, {"time": time}).to_netcdf(folder / "made.nc")
    return (folder / "made.nc").read_bytes()


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("hm0", "Hs|Hm0 [m]|SWH|WVHT|VHM0|waveHs|Significant Wave Height (m)|hs_cm|Wave height (Hs)|Hs total"),
        ("h13", "H1/3|Significant wave height (H1/3)"),
        ("hmax", "Hmax (m)|Maximum wave height"),
        ("hm0_swell", "Hs swell|Hs (swell) [m]|swell_hs|Significant swell height|hm0_swell"),
        ("hm0_sea", "Hs_sea|Hs, wind sea|Significant height of wind waves"),
        ("tp", "Tp|Peak period (s)|DPD"),
        ("te", "Te|Energy Period|Tm-10"),
        ("dp", "Dp|Peak direction (towards)|Peak wave direction deg"),
        ("power", "Wave power (kW/m)|power_kw_m"),
        (None, "Hs (std)|Hs_qc|Hs max|Mean period|Direction|Tc|Depth|Wind direction|Mean wind direction|Te swell"),
    ],
)
def test_titles(name, titles):
    assert {title: parameter_meaning(title) for title in titles.split("|")} == dict.fromkeys(titles.split("|"), name)


def test_units_fills_and_directions(tmp_path):
    titles = "Hs (cm);Tz;Dp (deg towards);Dm (deg relative to true north);Power (kW/m);Tp (°C);water level"
    block = read_back(tmp_path, table(titles, "99;5,5;270;99;99;7;1", "9999;99;999;-999;999;7;1"))
    assert block.instrument.gives == "parameters"
    expected = {"hm0": 0.99, "tm02": 5.5, "dp": 90, "dm": 99, "power": 99e3}
    assert {name: values[0] for name, values in block.channels.items()} == pytest.approx(expected)
    assert np.isnan([values[1] for values in block.channels.values()]).all()


def test_columns_and_units_overrule_the_titles(tmp_path):
    keys = {"columns": {"hm0": 3, "dm": "D"}, "units": {"hm0": "ft", "dm": "degree towards"}}
    block = read_back(tmp_path, table("Hs;Hs;D", "1;10;30", "1;20;200"), **keys)
    assert_allclose([block.channels["hm0"], block.channels["dm"]], [[3.048, 6.096], [210, 20]])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("Hs;SWH", "1;2", "1;2"), "could each be the hm0"),
        (table("Hs sea;Hs swell", "1;2", "1;2"), "part of the sea"),
        (table("Hs;Power", "1;2", "1;2"), "no unit"),
        (table("Hs (fathoms)", "1", "2"), "unknown unit"),
        (table("Hs", *range(12), times=HOURS.repeat(3)), "share a stamp"),
        (table("heave;Hs", *["1;2"] * 20, times=START + np.arange(20)), "too close"),
    ],
    ids=range(6),
)
def test_what_is_open_is_not_guessed(tmp_path, content, cause):
    with pytest.raises(NeedsSetting, match=cause):
        read_back(tmp_path, content)


def test_a_row_years_from_all_others_is_dropped_and_sparse_rows_are_kept(tmp_path):
    real = [*(START + 3600 * np.arange(9)), START + 60 * DAY, START + 200 * DAY]
    block = read_back(tmp_path, table("Hs", *[1] * 12, times=[*real, START + 3000 * DAY]))
    assert_array_equal(block.time, real)
    assert block.damaged_rows == 1
    yearly = START - 400 * DAY * np.arange(5)
    assert_array_equal(read_back(tmp_path, table("Hs", *[1] * 5, times=yearly)).time, yearly)


@pytest.mark.parametrize(("titles", "stamp"), [("time", "20240315{}"), ("Date;Hour", "2024-03-15;{}")])
def test_stamps_in_whole_hours(tmp_path, titles, stamp):
    rows = "".join(f"{stamp.format(hour)};1\n" for hour in range(12, 16))
    assert_array_equal(read_back(tmp_path, f"{titles};Hs\n{rows}").time, HOURS)


@pytest.mark.parametrize("encoding", ["cp932", "gbk", "mac_roman", "cp850"])
def test_a_degree_sign_in_any_code_page(tmp_path, encoding):
    block = read_back(tmp_path, table("Hs;Dp (°)", "1;10", "1;20").encode(encoding))
    assert_array_equal(block.channels["dp"], [10, 20])


def test_spreadsheet_habits(tmp_path):
    block = read_back(tmp_path, table("heave", "1,5", "(1,5)", "2,5", "2,5-") + ";\n;\n")
    assert_array_equal(block.channels["heave"], [1.5, -1.5, 2.5, -2.5])
    assert block.damaged_rows == 0


@pytest.mark.parametrize("count", [1, 4])
@pytest.mark.parametrize("form", ["csv", "netcdf"])
def test_our_own_output_reads_back(tmp_path, form, count):
    rows, random = blank_rows(count, 2), np.random.default_rng(1)
    rows["time"][:], rows["end"][:] = HOURS[:count], HOURS[:count] + 1800
    for name in PARAMETER_CHANNELS:
        rows[name][:] = random.uniform(1, 4, count)
    if form == "csv":
        write_csv([rows], text := io.StringIO())
        block = read_back(tmp_path, text.getvalue())
    else:
        grid = Grid(np.array([0.1, 0.2]), np.array([0.05, 0.15, 0.25]))
        sea_state_dataset(rows, grid, {"recipe": "{}"}).to_netcdf(tmp_path / "ours.nc")
        block = read_back(tmp_path, (tmp_path / "ours.nc").read_bytes())
        assert block.instrument.duration == 1800
    assert_array_equal(block.time, rows["time"])
    assert block.channels.keys() == PARAMETER_CHANNELS.keys()
    for name, values in block.channels.items():
        assert_allclose(values, rows[name], rtol=1e-6, err_msg=name)


def test_netcdf_by_standard_name(tmp_path):
    ones = np.ones(4)
    content = netcdf(
        tmp_path,
        a=("time", 2 * ones, {"standard_name": "sea_surface_wave_significant_height", "units": "m"}),
        hs=("time", ones, {"standard_name": "sea_surface_swell_wave_significant_height"}),
        b=("time", 10 * ones, {"standard_name": "sea_surface_wave_to_direction", "units": "degree"}),
        tp=("time", ones, {"long_name": "Total precipitation", "units": "m"}),
        lat=((), 45.0),
    )
    block = read_back(tmp_path, content)
    assert {name: values[0] for name, values in block.channels.items()} == {"hm0": 2, "hm0_swell": 1, "dm": 190}
    assert (block.instrument.gives, block.instrument.latitude) == ("parameters", 45)


@pytest.mark.parametrize(
    ("title", "speed"),
    [
        ("Wind speed (m/s)", 36),
        ("wspd_kt", 18.52),
        ("WindSpeed [km/h]", 10),
        ("wind_speed_km_h", 10),
        ("WS, mph", 16.09344),
    ],
)
def test_wind(tmp_path, title, speed):
    content = table(f"{title};Wind direction;Gust", "36;99;50", "999;999;50")
    block = read_back(tmp_path, content, read=read_wind)
    assert_allclose([block.channels["wind_speed"], block.channels["wind_direction"]], [[speed, np.nan], [99, np.nan]])
    with pytest.raises(NoWaves, match="wind"):
        read_back(tmp_path, content)


def test_a_wind_speed_needs_its_unit(tmp_path):
    with pytest.raises(UnreadableFile, match="`units`"):
        read_back(tmp_path, table("wind speed", "3", "4"), read=read_wind)


def test_wind_from_components(tmp_path):
    east, north = (("time", np.array(values), {"units": "m s**-1"}) for values in ([5.0, 0, -5, 0], [0.0, 5, 0, -5]))
    block = read_back(tmp_path, netcdf(tmp_path, u10=east, v10=north, swh=("time", np.ones(4))), read=read_wind)
    assert_allclose(list(block.channels.values()), [[5] * 4, [270, 180, 90, 0], [1] * 4])


def test_real_files(real):
    (waves,) = read_blocks(real / "ten-years/ec-benchmark_dataset_A.txt.gz", Reading())
    assert (waves.time.size, waves.channels["hm0"][0], waves.channels["tm02"][0]) == (82805, 0.2845, 4.7252)
    (wind,) = read_wind(real / "samples/barometer/nerr.csv", Reading(date_order="mdy"))
    assert (wind.channels["wind_speed"][0], wind.channels["wind_direction"][0]) == (1.3, 78)
