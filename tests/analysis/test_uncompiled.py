"""Every kernel means the same as plain Python, which is how it runs under NUMBA_DISABLE_JIT=1."""

import importlib
import sys
from pathlib import Path

import numpy as np
import pytest
from numba.extending import is_jitted
from scipy.signal import hilbert

import swellbook
from simulated_seas import RATE, from_head, sea
from swellbook.core.grid import Grid
from swellbook.core.samples import Instrument, Records
from swellbook.core.settings import Settings
from swellbook.readers import integer_rows
from swellbook.seastate import measure
from swellbook.study.hindcast.fetch import parse_fetch
from swellbook.study.hindcast.laws import LAWS
from swellbook.study.hindcast.march import March, Tuning


def kernels():
    """Each module's name for each kernel that it defines or imports."""
    package = Path(swellbook.__file__).parent
    for path in package.rglob("*.py"):
        if "numba import" in path.read_text():
            importlib.import_module(".".join(path.relative_to(package.parent).with_suffix("").parts))
    modules = [module for name, module in sys.modules.items() if name.startswith("swellbook.")]
    return [(module, name, each) for module in modules for name, each in vars(module).items() if is_jitted(each)]


def results():
    text = b"0, 300,-2047,+255\r\n1;256;-1;99999\n\n0,x,1,2\n0,1,2,3\0\0\0\0\0\0\0\0\0\n0,1,2," + b"9" * 400 + b"\n"
    yield from integer_rows.parse_integer_rows(np.frombuffer(text, np.uint8), 4)

    heave = (sea(1.5, 12, 2, top=0.15) + sea(1, 5, 2, seed=1))[:, :1500]
    along = hilbert(heave).imag
    heave[1, [100, 300, 301]] += [3, 40, 40]
    heave[1, 500:503], heave[1, 900:950], heave[1, 920], heave[1, 1200:1230] = np.nan, 0.3, np.nan, np.nan
    channels, settings = {"heave": heave, "east": 0.6 * along, "north": 0.8 * along}, Settings(depth=50)
    buoy = measure(Records(np.zeros(2), RATE, channels, Instrument(), np.zeros(2)), settings, Grid.of(settings))
    head = sea(1, 9, depth=8)[:, :1500]
    head[0, 700:720] = np.nan
    for found in (buoy, from_head(head)):
        yield from (values for values in (found.rows | found.waves).values() if values.dtype.kind != "S")

    hours = np.arange(12.0)
    wind = {"time": 3600 * hours, "wind_speed": 12 + 10 * np.sin(hours / 2), "wind_direction": 40 * hours % 360}
    yield from March(wind, parse_fetch(["100"]), LAWS["jonswap"]).run(Tuning()).values()


def test_kernels_mean_the_same_uncompiled(monkeypatch):
    found, compiled, called = kernels(), list(results()), set()

    def plain(kernel):
        return lambda *arguments: called.add(kernel) or kernel.py_func(*arguments)

    for module, name, kernel in found:
        monkeypatch.setattr(module, name, plain(kernel))
    for uncompiled, expected in zip(results(), compiled, strict=True):
        assert uncompiled == pytest.approx(expected, rel=1e-5, abs=1e-9, nan_ok=True)
    assert called == {kernel for *_, kernel in found}
