import gzip

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import swellbook
from reading import START, read_back
from swellbook.readers import NeedsSetting, NoWaves, UnreadableFile
from swellbook.readers.interpret.arrays import series
from swellbook.readers.registry import read_barometer

SINCE = {"units": "seconds since 2024-03-15 12:00:00"}
ROWS = np.arange(8.0)
TIME = ("time", ROWS / 2, SINCE)
HEAVE = ("time", ROWS, {})
FORMS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]


@pytest.fixture
def make(tmp_path):
    """The bytes of a file, from variables given as (dimensions, stored numbers, attributes)."""

    def content(variables, form="NETCDF4", unlimited=None, **attributes):
        with netCDF4.Dataset(tmp_path / "made.nc", "w", format=form) as file:
            file.setncatts(attributes)
            for path, (dimensions, values, notes) in variables.items():
                for name, length in zip(dimensions.split(), values.shape, strict=True):
                    if name not in file.dimensions:
                        file.createDimension(name, None if name == unlimited else length)
                variable = file.createVariable(
                    path, values.dtype, dimensions.split(), fill_value=notes.get("_FillValue")
                )
                variable.set_auto_maskandscale(False)
                variable.setncatts({key: note for key, note in notes.items() if key != "_FillValue"})
                variable[:] = values
        return (tmp_path / "made.nc").read_bytes()

    return content


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unlimited", [None, "time"])
def test_whole_files_are_read_and_cut_ones_refused(tmp_path, make, form, unlimited):
    content = make({"time": TIME, "eta": ("time lat", ROWS[:, None], {"units": "cm"})}, form, unlimited)
    for whole in (content, gzip.compress(content)):
        block = read_back(tmp_path, whole)
        assert_array_equal(block.time, START + ROWS / 2)
        assert_allclose(block.channels["heave"], ROWS / 100)
    # The library may leave spare bytes after the last number of a classic file.
    end = len(content) if form == "NETCDF4" else content.rindex(np.array(ROWS[-1], ">f8").tobytes()) + 8
    assert_allclose(read_back(tmp_path, content[:end]).channels["heave"], ROWS / 100)
    for size in (5, 40, end // 2, end - 1):
        with pytest.raises(UnreadableFile, match="copy it again"):
            read_back(tmp_path, content[:size])


def test_corrupted_classic_files_give_data_or_a_refusal(tmp_path, make):
    sound, random, read = make({"time": TIME, "heave": HEAVE}, FORMS[0]), np.random.default_rng(3), 0
    for _ in range(150):
        content = bytearray(sound)
        content[random.integers(4, len(content))] = random.integers(256)
        try:
            block = read_back(tmp_path, bytes(content))
        except UnreadableFile:
            continue
        read += 1
        assert np.isfinite(block.time).all()
    assert read > 30


@pytest.mark.parametrize(
    ("numbers", "units", "keys"),
    [
        (ROWS / 2, "seconds since 2024-3-15 6:00:00 -6:00", {"timezone": "+03:00"}),
        (ROWS / 2, "seconds since 2024-03-15 13:00", {"timezone": "Europe/Paris"}),
        (np.arange(8) * 500 + int(START) * 1000, "milliseconds since 1970-01-01T00:00:00Z", {}),
        # 1970 starts 719,164 days after the Julian 0001-01-01.
        (719_164 + (START + ROWS / 2) / 86400, "days since 0001-01-01 00:00:00 0:00", {}),
        (START + ROWS / 2, "", {}),
        ((START + ROWS / 2) * 1000, "", {}),
        (ROWS / 2, "s", {"start_time": "2024-03-15T12:00Z"}),
        (None, "", {"start_time": "2024-03-15T12:00Z", "sample_rate": 2}),
        (np.arange(8) // 2, SINCE["units"], {}),
    ],
)
def test_forms_of_time(tmp_path, make, numbers, units, keys):
    time = {} if numbers is None else {"time": ("time", numbers, {"units": units})}
    assert_allclose(read_back(tmp_path, make({**time, "heave": HEAVE}), **keys).time - START, ROWS / 2, atol=1e-6)


def test_float32_time_is_evened_out_across_slices_unless_it_has_a_gap(tmp_path, make, monkeypatch):
    monkeypatch.setattr(series, "SLICE_SAMPLES", 7000)
    true = START + 37 + np.arange(30_000) / 4

    def content(seconds):
        return make({"time": ("time", seconds.astype("f4"), {}), "heave": ("time", np.sin(true), {})})

    assert_allclose(read_back(tmp_path, content(true)).time - true, 0, atol=0.25)
    with pytest.raises(NeedsSetting, match="float32"):
        read_back(tmp_path, content(true + 20 * (true > true[9000])))


def test_packing_and_every_kind_of_missing_value(tmp_path, make):
    packing = {"scale_factor": 0.01, "add_offset": 1.0, "_FillValue": -7, "valid_range": np.int16([-500, 500])}
    variables = {
        "g/t": TIME,
        "g/a": ("time", np.int16([0, 100, -7, 501, -501, 500, 33, 50]), packing),
        "g/b": ("time", np.float32([1, -999.99, -12.34, 7.7, 9.96921e36, np.inf, 2, 3]), {"missing_value": 7.7}),
    }
    block = read_back(tmp_path, make(variables), columns={"heave": "g/a", "west": "/g/b"}, missing=[-12.34, 1.33])
    assert_allclose(block.channels["heave"], [1, 2, np.nan, np.nan, np.nan, 6, np.nan, 1.5])
    assert_allclose(block.channels["east"], [-1, *[np.nan] * 5, -2, -3])


@pytest.mark.parametrize(("count", "interval", "bursts"), [(3, 3600, True), (1, 3600, True), (3, 2, False)])
@pytest.mark.parametrize("turned", [False, True])
def test_bursts(tmp_path, make, count, interval, bursts, turned):
    values, starts = np.arange(8.0 * count).reshape(count, 8), interval * np.arange(count)
    dimensions, stored = ("sample time", values.T) if turned else ("time sample", values)
    variables = {
        "time": ("time", starts, SINCE),
        "P_1": (dimensions, stored + 10, {"units": "dbar"}),
        "P_1ac": (dimensions, stored, {"units": "dbar"}),
    }
    block = read_back(tmp_path, make(variables, sample_interval=0.25))
    assert_array_equal(block.time, START + (starts[:, None] + ROWS / 4).ravel())
    assert_array_equal(block.channels["pressure"], 1e4 * values.ravel())
    assert (block.instrument.bursts, block.instrument.pressure_reference) == (bursts, "gauge")


@pytest.mark.parametrize(("axes", "expected"), [("earth", {"u": 1, "v": 2}), ("inst", {}), ("beam", {})])
def test_velocities_count_only_in_earth_axes(tmp_path, make, axes, expected):
    variables = {
        "time": TIME,
        "pressure": ("time", ROWS, {"units": "dbar"}),
        "vel": ("dir time", np.outer([1, 2, 3], ROWS), {"units": "m s-1", "long_name": "Water Velocity"}),
        "pitch": HEAVE,
    }
    block = read_back(tmp_path, make(variables, coord_sys=axes))
    assert {name: values[1] for name, values in block.channels.items()} == {"pressure": 1e4, **expected}


@pytest.mark.parametrize(
    ("variables", "key"),
    [
        ({"time": ("time", ROWS, SINCE | {"calendar": "360_day"}), "heave": HEAVE}, "360_day.*`units`"),
        ({"time": ("time", ROWS, {"units": "months since 2024-01-01"}), "heave": HEAVE}, "`units`"),
        ({"time": TIME, "pressure": ("time", ROWS, {"units": "counts"})}, "`units`"),
        ({"time": TIME, "pressure": HEAVE}, "`units`"),
        ({"time": TIME, "heave": HEAVE, "eta": HEAVE}, "`columns`"),
        ({"time": TIME, "z": ("time", ROWS, {"standard_name": "altitude"})}, "`columns`"),
        ({"time": TIME, "heave": ("time station", np.ones((8, 3)), {})}, "`columns`"),
        ({"time": TIME, "heave": ("time sample", np.ones((8, 3)), {})}, "`sample_rate`"),
        ({"heave": HEAVE}, "`start_time`"),
    ],
)
def test_refusals_name_the_key(tmp_path, make, variables, key):
    with pytest.raises(NeedsSetting, match=key):
        read_back(tmp_path, make(variables))


def test_a_barometer(tmp_path, make):
    content = make({"time": TIME, "x": ("time", 1000 + ROWS, {"standard_name": "air_pressure", "units": "hPa"})})
    assert_array_equal(read_back(tmp_path, content, read=read_barometer).channels["air_pressure"], 1e5 + 100 * ROWS)
    with pytest.raises(NoWaves, match="`atmosphere`"):
        read_back(tmp_path, content)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("b}2024-03-15T12h00Z.raw", "0,-27,21,162\n2,0,0,0\n" * 9),
        ("a.csv", "POSIXt,frac.seconds,Pressure.mbar\n" + "".join(f"171050400{n},25,1020.5\n" for n in range(9))),
        ("one.csv", "time,heave\n2024-03-15T12:00:00Z,1.5\n"),
    ],
    ids=["datawell", "owhl", "one sample"],
)
def test_saved_samples_read_back(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    samples = swellbook.read(tmp_path / name)
    samples.to_netcdf(tmp_path / "saved.nc")
    again = swellbook.read(tmp_path / "saved.nc")
    xr.testing.assert_equal(again, samples)
    assert again.attrs["instrument"] == samples.attrs["instrument"]


def test_a_real_barometer_agrees_with_xarray(tmp_path, real):
    path = real / "samples/barometer/wavelab.nc"
    block = read_back(tmp_path, path.read_bytes(), read=read_barometer)
    with xr.open_dataset(path, decode_times=False) as expected:
        assert_allclose(block.channels["air_pressure"], 1e4 * expected.air_pressure.values)
        assert_allclose(block.time, expected.time.values / 1000, rtol=0, atol=1e-6)
