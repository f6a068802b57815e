"""What h5py puts into a yearly file is read back by the NetCDF library, and what it takes out is the same."""

import netCDF4
import numpy as np
import pytest

from damaging import STORE_DAMAGE
from swellbook.core.errors import Damaged
from swellbook.core.grid import Grid
from swellbook.core.rows import blank_rows
from swellbook.core.settings import Settings
from swellbook.store import netcdf
from swellbook.store.layout import Part
from swellbook.store.years import read_year_file, stage_year

GRID = Grid.of(Settings())
ATTRIBUTES = {"station": "Baía", "empty": "", "letter": "x", "whole": 3, "share": np.float32(0.5)}


def sea_states(count):
    """Some variables are all missing, and the spectra stop at different bands."""
    rows, random = blank_rows(count, GRID.freq.size), np.random.default_rng(count)
    for number, column in enumerate(rows.values()):
        if column.ndim == 2:
            column[:, : 20 + number] = random.random((count, 20 + number))
        elif column.dtype.kind in "fi" and number % 3:
            column[:] = random.uniform(1, 5, count)
    time = 1800.0 * np.arange(count)
    texts = {name: np.array([f"{name} {row}" for row in range(count)], "S") for name in ("source", "content")}
    kept = {"checksum": random.integers(-(2**62), 2**62, count), "fate": np.ones(count, "i1"), "since": time + 9}
    return rows | {"time": time, "end": time + 600} | texts | kept


@pytest.mark.parametrize("count", [1, 3, 33, 65, 1025])
def test_a_year_of_any_length_is_the_same_to_both_libraries(tmp_path, count):
    rows = sea_states(count)
    path = tmp_path / stage_year(tmp_path, Part.HISTORY, rows, GRID, ATTRIBUTES)
    with netCDF4.Dataset(path) as file, netcdf.open_stored(path) as ours:
        file.set_auto_mask(False)
        assert {name: file.getncattr(name) for name in ATTRIBUTES} == ATTRIBUTES
        assert list(ours.attributes.items()) == list(file.__dict__.items())
        assert not file.dimensions["time"].isunlimited()
        found = {}
        for name, variable in (file.variables | file["provenance"].variables).items():
            assert np.less_equal(variable.chunking(), variable.shape).all(), name
            values = variable[:]
            found[name] = values.view(f"S{values.shape[1]}")[:, 0] if values.dtype == "S1" else values
    found["end"] = found["time_bounds"][:, 1]
    for read in (found, read_year_file(path).rows):
        for name, column in rows.items():
            np.testing.assert_array_equal(read[name], column, err_msg=name, strict=True)


@pytest.mark.parametrize("damage", ["one bit", "a block", "cut short"])
def test_a_variable_whose_declaration_is_damaged_is_not_taken_for_missing(tmp_path, damage):
    path = tmp_path / stage_year(tmp_path, Part.ARCHIVE, sea_states(3), GRID, ATTRIBUTES)
    content = path.read_bytes()
    for sign in (b"\x03hm0", b"Significant wave height, 4"):
        path.write_bytes(STORE_DAMAGE[damage](content, (content.index(sign) + 2) / len(content)))
        with pytest.raises(Damaged):
            netcdf.read_rows(path, ["hm0"])
