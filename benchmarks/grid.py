"""The memory that one cell of a simulated 2 GB grid takes, in two shapes."""

import tempfile
from pathlib import Path

import netCDF4
import numpy as np
from common import configure, measure

# Hours, latitudes and longitudes.
SHAPES = {"global at 1/12 degree": (60, 2041, 4320), "regional over 40 years": (350_640, 36, 42)}
_VALUES_AT_ONCE = 1 << 22


def write_grid(path: Path, hours: int, rows: int, columns: int) -> None:
    """Two packed variables, with a chunk for each hour."""
    step = 360 / 4320
    with netCDF4.Dataset(path, "w") as grid:
        for name, values, unit in (
            ("time", np.arange(hours), "hours since 1980-01-01"),
            ("latitude", step * (rows // 2 - np.arange(rows)), "degrees_north"),
            ("longitude", step * np.arange(columns), "degrees_east"),
        ):
            grid.createDimension(name, values.size)
            grid.createVariable(name, "f8", (name,)).units = unit
            grid[name][:] = values
        for name, level in (("swh", 2), ("pp1d", 9)):
            variable = grid.createVariable(name, "i2", tuple(grid.dimensions), chunksizes=(1, rows, columns))
            variable.scale_factor = 0.001
            for part in np.array_split(np.arange(hours), min(hours, hours * rows * columns // _VALUES_AT_ONCE)):
                series = level + np.sin(part / 20)
                variable[part[0] : part[-1] + 1] = series[:, None, None] + np.zeros((rows, columns))


if __name__ == "__main__":
    for label, shape in SHAPES.items():
        with tempfile.TemporaryDirectory() as folder:
            write_grid(path := Path(folder, "grid.nc"), *shape)
            config = configure(Path(folder), 'files = "grid.nc"\nlatitude = 0.5\nlongitude = 1')
            cost = measure("run", config, "--direct", "--workers", 1)
            print(f"{label}: {path.stat().st_size / 1e9:.1f} GB, {cost.megabytes:.0f} MB, {cost.seconds:.0f} s")
