import subprocess
import sys

import numpy as np
import xarray as xr

from sites import waves

# In a process of its own, since the fault is a crash. Half of the archives are left to the garbage collector.
SCRIPT = """
import swellbook, xarray
from concurrent.futures import ThreadPoolExecutor

theirs = xarray.open_dataset("a.nc", cache=False)

def work(turn):
    if turn % 4 == 0:
        return swellbook.read("a.nc").heave.size
    if turn % 4 == 1:
        return sum(theirs.heave.values.size for _ in range(20)) // 20
    archive = swellbook.open_archive("stations.toml", "bay")
    size = archive.hm0.values.size
    if turn % 4 == 2:
        archive.close()
    return size

print(sorted(set(ThreadPoolExecutor(4).map(work, range(48)))))
"""


def test_threads_may_read_files_and_archives_beside_xarray(site):
    time, heave = waves(1200)
    site.write("a.csv", time, heave)
    site.run()
    stamps = (time * 1000).astype(np.int64).astype("datetime64[ms]").astype("datetime64[ns]")
    xr.Dataset({"heave": ("time", heave, {"units": "m"})}, {"time": stamps}).to_netcdf(site.folder / "a.nc")
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=site.folder, capture_output=True, text=True, timeout=200)
    assert (done.returncode, done.stdout, done.stderr) == (0, "[2, 2400]\n", "")
