"""Simulated grids, in which each cell's height tells which cell it is."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import swellbook
from swellbook.core.errors import NeedsSetting, NoWaves
from swellbook.core.settings import Reading
from swellbook.readers import RawFile
from swellbook.readers.registry import read_barometer, read_blocks, read_wind

TIMES = pd.date_range("2020-01-02", periods=4, freq="h")
NORTH, EAST = np.array([51.0, 50.5, 50.0]), np.array([0.0, 0.5, 359.0, 359.5])
HEIGHTS = 1 + np.arange(12).reshape(3, 4) / 10 + np.zeros((4, 1, 1))
HERE = {"latitude": 50.45, "longitude": -0.45}


def read(folder, data, reader=read_blocks, **keys):
    path = folder / "grid"
    data.to_csv(path) if isinstance(data, pd.DataFrame) else data.to_netcdf(path)
    file = RawFile(path)
    (block,) = reader(file, Reading(**keys))
    return block, file.receipt


def era5(time="time", heights=HEIGHTS):
    along = (time, "latitude", "longitude")
    variables = {"swh": (along, heights.copy(), {"units": "m"}), "mwp": (along, 4 * heights, {"units": "s"})}
    return xr.Dataset(variables, {time: TIMES, "latitude": NORTH, "longitude": EAST}, {"GRIB_centre": "ecmf"})


def test_the_new_era5_layout_packed_and_in_any_order(tmp_path):
    grid = era5("valid_time").assign_coords(number=0, expver=("valid_time", ["0001", "0001", "0005", "0005"]))
    grid.swh.encoding = {"dtype": "i2", "scale_factor": 0.001, "add_offset": 2.0, "_FillValue": -32767}
    for data in (grid, grid.transpose("longitude", "valid_time", "latitude"), grid.to_dataframe()):
        block, receipt = read(tmp_path, data, **HERE)
        assert_allclose([block.channels["hm0"], block.channels["te"]], [[1.7] * 4, [6.8] * 4])
        assert "50.5 N 359.5 E, 6.6 km" in receipt.parts["place"] and not receipt.notices
        with pytest.raises(NeedsSetting, match="set `latitude` and `longitude`"):
            read(tmp_path, data)


def test_final_and_preliminary_months_are_joined(tmp_path):
    final = era5().time < TIMES[2]
    grid = xr.concat([era5().where(final), (2 * era5()).where(~final)], pd.Index([1, 5], name="expver"))
    block, receipt = read(tmp_path, grid.transpose("time", ...), **HERE)
    assert_allclose(block.channels["hm0"], [1.7, 1.7, 3.4, 3.4])
    assert not receipt.notices
    grid.to_dataframe().to_csv(tmp_path / "grid.csv")
    assert_allclose(swellbook.analyze(tmp_path / "grid.csv", **HERE).hm0, [1.7, 1.7, 3.4, 3.4], rtol=1e-6)


def test_land_ice_and_distance(tmp_path):
    grid = era5()
    grid.swh[:3, 1, 3] = np.nan
    assert_allclose(read(tmp_path, grid, **HERE)[0].channels["hm0"], [np.nan, np.nan, np.nan, 1.7])
    grid.swh[:, 1, 3] = np.nan
    block, receipt = read(tmp_path, grid, **HERE)
    assert block.channels["hm0"][0] == pytest.approx(1.4) and "land" in receipt.notices[0]
    with pytest.raises(NeedsSetting, match="too far"):
        read(tmp_path, grid, latitude=-50.45, longitude=0)
    with pytest.raises(NoWaves, match="land"):
        read(tmp_path, era5(heights=np.nan * HEIGHTS), **HERE)


@pytest.mark.parametrize("seed", range(4))
def test_a_curvilinear_grid_gives_the_cell_that_is_nearest_in_space(tmp_path, seed):
    random = np.random.default_rng(seed)
    y, x = np.mgrid[:20, :30]
    north, east = 60 + 0.3 * y + 0.1 * x, (175 + 0.5 * x - 0.2 * y + 180) % 360 - 180
    heights = random.uniform(1, 5, north.shape)
    grid = xr.Dataset(
        {"hs": (("time", "rlat", "rlon"), heights + np.zeros((4, 1, 1)))},
        {"time": TIMES, "lat": (("rlat", "rlon"), north), "lon": (("rlat", "rlon"), east)}
        | {"rlat": ("rlat", y[:, 0], {"standard_name": "grid_latitude", "units": "degrees_north"})},
    )
    position = {"latitude": random.uniform(63, 65), "longitude": random.uniform(178, 183)}
    (a, b), (c, d) = np.radians([north, east]), np.radians(list(position.values()))
    cosines = np.sin(a) * np.sin(c) + np.cos(a) * np.cos(c) * np.cos(b - d)
    assert read(tmp_path, grid, **position)[0].channels["hm0"][0] == heights.flat[cosines.argmax()]


def test_sites_are_chosen_by_position_or_by_name(tmp_path):
    along = {"lat": ("site", [50.0, 50.4]), "lon": ("site", [0.0, -0.4]), "site": ["A", "B"], "time": TIMES}
    sites = xr.Dataset({"hs": (("site", "time"), [[1.0] * 4, [2.0] * 4])}, along)
    assert read(tmp_path, sites, **HERE)[0].channels["hm0"][0] == 2
    assert read(tmp_path, sites, select={"site": "A"})[0].channels["hm0"][0] == 1
    with pytest.raises(NeedsSetting, match=r"`latitude`.*select = "):
        read(tmp_path, sites)


def test_a_drifting_buoy_keeps_its_rows(tmp_path):
    track = pd.DataFrame({"Hs": 1.0, "lat": [50, 50.2, 50.4, 50.6], "lon": 0.0}, TIMES.rename("time"))
    assert read(tmp_path, track, **HERE)[0].time.size == read(tmp_path, track.to_xarray(), **HERE)[0].time.size == 4
    assert read(tmp_path, pd.concat([track.assign(lat=50.123), track.assign(lat=50.12)]))[0].time.size == 8


def test_wind_and_air_pressure_from_a_grid(tmp_path):
    grid = era5().assign(u10=3 + 0 * era5().swh, v10=4 + 0 * era5().swh, msl=1e5 + 1000 * era5().swh)
    grid.u10.attrs = grid.v10.attrs = {"units": "m s**-1"}
    grid.msl.attrs = {"units": "Pa", "standard_name": "air_pressure_at_mean_sea_level"}
    assert read(tmp_path, grid, read_wind, **HERE)[0].channels["wind_speed"][0] == 5
    assert read(tmp_path, grid, read_barometer, **HERE)[0].channels["air_pressure"][0] == pytest.approx(101700)


def test_the_one_level_with_data(tmp_path):
    levels = xr.Dataset({"Hs": (("time", "level"), [[np.nan, 2.0]] * 4)}, {"time": TIMES})
    assert_allclose(read(tmp_path, levels)[0].channels["hm0"], 2)
    levels.Hs[0, 0] = 1
    with pytest.raises(NeedsSetting, match="select = "):
        read(tmp_path, levels)


def test_copernicus_flags_follow_their_variable_from_level_to_level(tmp_path):
    along, nan = ("TIME", "DEPTH"), np.nan
    variables = {
        "VHM0": (along, [[nan, 1], [nan, 2], [3, nan], [nan, nan]]),
        "VHM0_QC": (along, np.int8([[9, 1], [9, 4], [1, 9], [9, 4]])),
        "VZMX": (along, [[nan, 2]] * 4),
        "TIME_QC": ("TIME", np.int8([1, 1, 1, 1])),
    }
    place = {"TIME": TIMES, "LATITUDE": [54.0] * 4, "LONGITUDE": [6.5] * 4}
    block, receipt = read(tmp_path, xr.Dataset(variables, place))
    assert_allclose([block.channels["hm0"], block.channels["qc"]], [[1, 2, 3, nan], [1, 4, 1, 1]])
    assert block.instrument.latitude == 54 and not block.instrument.modelled and not receipt.notices


def test_a_copernicus_model(tmp_path):
    grid = era5().rename(swh="VHM0", mwp="VTM10").drop_attrs().assign(VTM01_SW1=era5().mwp)
    block, receipt = read(tmp_path, grid, **HERE)
    assert block.channels.keys() == {"hm0", "te"} and block.instrument.modelled and not receipt.notices
