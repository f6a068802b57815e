"""Kernels give the same bits compiled and as plain Python, since the size of a batch decides which is used."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import hilbert

import swellbook
from simulated_seas import RATE, from_head, measure, sea
from sites import T0, cli_process, waves
from swellbook.core.grid import Grid
from swellbook.core.kernels import Kernel
from swellbook.core.samples import Instrument, Records
from swellbook.core.settings import Settings
from swellbook.readers.vendors import integer_rows
from swellbook.study.hindcast.fetch import parse_fetch
from swellbook.study.hindcast.laws import LAWS
from swellbook.study.hindcast.march import March, Tuning


def kernels():
    package, found = Path(swellbook.__file__).parent, set()
    for path in package.rglob("*.py"):
        if "@kernel(" in path.read_text():
            module = importlib.import_module(".".join(path.relative_to(package.parent).with_suffix("").parts))
            found |= {each for each in vars(module).values() if isinstance(each, Kernel)}
    return found


def results(seed, folder):
    text = b"0, 300,-2047,+255\r\n1;256;-1;99999\n\n0,x,1,2\n0,1,2,3\0\0\0\0\0\0\0\0\0\n0,1,2," + b"9" * 400 + b"\n"
    yield from integer_rows.parse_integer_rows(np.frombuffer(text, np.uint8), 4)

    heave = (sea(1.5, 12, 2, top=0.15, seed=seed) + sea(1, 5, 2, seed=seed + 1))[:, :1500]
    along = hilbert(heave).imag
    heave[1, [100, 300, 301]] += [3, 40, 40]
    heave[1, 500:503], heave[1, 900:950], heave[1, 920], heave[1, 1200:1230] = np.nan, 0.3, np.nan, np.nan
    channels, settings = {"heave": heave, "east": 0.6 * along, "north": 0.8 * along}, Settings(depth=50)
    buoy = measure(Records(np.zeros(2), RATE, channels, Instrument(), np.zeros(2)), settings, Grid.of(settings))
    head = sea(1, 9, depth=8, seed=seed)[:, :1500]
    head[0, 700:720] = np.nan
    for found in (buoy, from_head(head)):
        yield from (found.rows | found.waves).values()

    # Files often hold single precision, in which Python would go on and numba would not.
    time, surface = waves(600, T0 + 600 * seed)
    samples = swellbook.read(_table(folder, time, surface)).astype("float32")
    measured = swellbook.analyze(samples, record_length=600, segment_length=100)
    measured[["efth"]].to_netcdf(folder / "spectra.nc")
    for sea_states in (measured, swellbook.analyze(folder / "spectra.nc")):
        yield from (variable.values for variable in sea_states.data_vars.values())

    hours = np.arange(12.0)
    speed = 12 + 10 * np.sin(hours / 2 + seed)
    wind = {"time": 3600 * hours, "wind_speed": speed, "wind_direction": 40 * hours % 360}
    yield from March(wind, parse_fetch(["100"]), LAWS["jonswap"]).run(Tuning()).values()


def _table(folder, time, surface):
    path = folder / "samples.csv"
    np.savetxt(path, np.column_stack([time, surface]), "%.4f", ",", header="time,heave (m)", comments="")
    return path


@pytest.mark.parametrize("seed", range(3))
def test_kernels_give_the_same_bits_uncompiled(seed, tmp_path, monkeypatch):
    called = set()

    def plainly(kernel, *arguments):
        called.add(kernel)
        assert not any(np.asarray(each).dtype == np.float32 for each in arguments if not isinstance(each, tuple))
        with np.errstate(all="ignore"):
            return kernel.plain(*arguments)

    monkeypatch.setattr(Kernel, "__call__", lambda kernel, *arguments: kernel._compiled()(*arguments))
    compiled = list(results(seed, tmp_path))
    monkeypatch.setattr(Kernel, "__call__", plainly)
    for uncompiled, expected in zip(results(seed, tmp_path), compiled, strict=True):
        np.testing.assert_array_equal(uncompiled, expected, strict=True)
    assert called == kernels()


def test_one_record_compiles_nothing(site, tmp_path):
    done = cli_process("analyze", site.write("a.csv", *waves(1800)), NUMBA_CACHE_DIR=str(tmp_path / "cache"))
    assert (done.returncode, done.stderr) == (0, "")
    assert not any(tmp_path.glob("cache/**/*.nbi"))


def test_much_work_says_that_it_compiles_and_does_so_once(tmp_path):
    program = "import numpy, swellbook.analysis.series as s; s.detrend(numpy.ones((9000, 2304)))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, later = (
        subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=environment, check=True)
        for _ in range(2)
    )
    assert (first.stderr.count("compiling"), later.stderr) == (1, "")
