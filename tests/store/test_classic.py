"""Bytes that we put into a classic file are read back by two libraries that share no code."""

import netCDF4
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.io import netcdf_file

from sites import T0
from swellbook.core.errors import Damaged
from swellbook.core.grid import Grid
from swellbook.core.settings import Settings
from swellbook.core.variables import VARIABLES
from swellbook.store import classic
from swellbook.store.summary import read_waves, stage_amended, stage_summaries

NAMES = st.text("abcdefgh_", min_size=1, max_size=9)
ATTRIBUTES = st.dictionaries(NAMES, st.text("xyz é°", min_size=1) | st.floats(-9, 9), max_size=4)
WAVE_NAMES = [name for name, variable in VARIABLES.items() if variable.shape == "wave"]


def read_by_netcdf4(path):
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        return {name: variable[:] for name, variable in file.variables.items()}, file.__dict__


def read_by_scipy(path):
    with netcdf_file(path, mmap=False, maskandscale=False) as file:
        texts = {name: each.decode() if isinstance(each, bytes) else each for name, each in file._attributes.items()}
        return {name: variable.data for name, variable in file.variables.items()}, texts


def assert_holds(path, values, attributes):
    for read in (read_by_netcdf4, read_by_scipy):
        found, found_attributes = read(path)
        assert found.keys() == values.keys()
        for name, expected in values.items():
            np.testing.assert_array_equal(found[name], expected, err_msg=name)
        assert {name: found_attributes[name] for name in attributes} == attributes


def laid_out(widths, attributes, variables=(), in_records=()):
    file = netCDF4.Dataset("template", "w", format=classic.FORMAT, memory=1)
    file.createDimension("record", None)
    for width in widths:
        file.createDimension(f"n{width}", width)
    file.setncatts(attributes)
    for name, (kind, width, described) in dict(variables).items():
        file.createVariable(name, kind, (f"n{width}",)).setncatts(described)
    for name in in_records:
        file.createVariable(name, "f4", ("record",))
    return classic.Template(bytes(file.close()))


@settings(max_examples=60)
@given(st.data())
def test_any_layout_is_read_back(tmp_path_factory, data):
    kinds = st.sampled_from(["i1", "S1", "i2", "i4", "f4", "f8"])
    variables = data.draw(st.dictionaries(NAMES, st.tuples(kinds, st.integers(1, 7), ATTRIBUTES), min_size=1))
    in_records = [f"r{number}" for number in range(data.draw(st.integers(0, 3)))]
    count, attributes = data.draw(st.integers(1, 3)), data.draw(ATTRIBUTES)
    widths = range(1, 8)
    template = laid_out(widths, data.draw(ATTRIBUTES), variables, in_records)
    template = template.with_attributes_of(laid_out(widths, attributes | {"stamp": "-----"}))
    columns = {name: data.draw(arrays(kind, (count, width))) for name, (kind, width, _) in variables.items()}
    lengths = [data.draw(st.integers(0, 5)) for _ in range(count)]
    records = [{name: data.draw(arrays("f4", length)) for name in in_records} for length in lengths]
    texts = [{"stamp": f"row {row}"} for row in range(count)]
    path = tmp_path_factory.mktemp("classic") / "filled.nc"
    for row, content in enumerate(template.filled(columns, texts, records)):
        path.write_bytes(content)
        values = {name: column[row] for name, column in columns.items()} | records[row]
        assert_holds(path, values, attributes | texts[row])


def random_sea_states(random, count, grid):
    rows = {"time": T0 + 1800.0 * np.arange(count)}
    rows["end"] = rows["time"] + 1800
    rows["source"] = np.array([("é;" * random.integers(1, 150)).encode() for _ in range(count)])
    for name, variable in VARIABLES.items():
        if variable.codes:
            rows[name] = random.integers(0, 10, count, np.int8)
        elif variable.shape != "wave":
            values = random.normal(size=(count, grid.freq.size) if variable.shape == "spectrum" else count)
            rows[name] = np.where(values > 1, np.nan, values).astype("f4")
    lengths = random.choice([0, 1, 300], count)
    return rows, [{name: random.uniform(1, 9, length).astype("f4") for name in WAVE_NAMES} for length in lengths]


def as_stored(rows, row, waves, grid, width):
    values = {name: column[row : row + 1] for name, column in rows.items() if name != "end"}
    source = np.frombuffer(rows["source"][row].ljust(width, b"\0"), "S1")[None]
    bounds = [[rows["time"][row], rows["end"][row]]]
    return values | waves | {"source": source, "time_bounds": bounds, "freq": grid.freq, "freq_bounds": grid.bounds}


@pytest.mark.parametrize("seed", range(5))
def test_every_value_of_a_summary_is_read_back_also_after_an_amendment(seed, tmp_path):
    random = np.random.default_rng(seed)
    grid = Grid.of(Settings(segment_length=float(random.integers(60, 300))))
    rows, waves = random_sea_states(random, 3, grid)
    attributes = {"title": "Baía " * (seed + 1)}
    for row, path in enumerate(stage_summaries(rows, waves, tmp_path, grid, attributes)):
        values = as_stored(rows, row, waves[row], grid, read_by_scipy(path)[0]["source"].size)
        start = np.datetime64(T0 + 1800 * row, "s")
        assert_holds(path, values, attributes | {"time_coverage_start": f"{start}Z"})
        changes = {"qc": np.int8([4]), "hm0": np.float32([1.25])}
        assert_holds(stage_amended(tmp_path / path, tmp_path, changes), values | changes, attributes)


@pytest.mark.parametrize("kept", [0, 3, 40, 5000, -4000, -4])
def test_a_summary_that_is_cut_short_is_not_passed_off_as_whole_by_an_amendment(kept, tmp_path):
    grid = Grid.of(Settings())
    rows, _ = random_sea_states(np.random.default_rng(0), 1, grid)
    (path,) = stage_summaries(rows, [dict.fromkeys(WAVE_NAMES, np.ones(300))], tmp_path, grid, {})
    (tmp_path / "cut.nc").write_bytes((tmp_path / path).read_bytes()[:kept])
    with pytest.raises(Damaged):
        read_waves(tmp_path / stage_amended(tmp_path / "cut.nc", tmp_path, {"qc": np.int8([4])}))
