"""Simulated files of ready spectra and parameters, and damage to them."""

import warnings
from datetime import UTC, datetime

import netCDF4
import numpy as np

from swellbook.core.errors import UnreadableFile
from swellbook.core.settings import Reading
from swellbook.readers.registry import read_blocks

HOUR0 = datetime(2019, 2, 6, tzinfo=UTC).timestamp()
BANDS_38 = np.arange(3, 41) / 100
BANDS_46 = np.r_[0.0325 + 0.005 * np.arange(13), np.arange(10, 36) / 100, 0.365 + 0.02 * np.arange(7)]
WIDTHS_46 = np.repeat([0.005, 0.01, 0.02], [13, 26, 7])
BANDS_47 = np.r_[0.02, BANDS_46]
BANDS_64 = np.r_[np.arange(25, 101, 5), np.arange(110, 581, 10)] / 1000
WIDTHS_64 = np.repeat([0.005, 0.0075, 0.01], [15, 1, 48])
_DATES = {"YY MM DD hh": "%y %m %d %H", "YYYY MM DD hh": "%Y %m %d %H"}
_REAL_TIME = {"efth": "Sep_Freq < spec_1", "alpha1": "alpha1_1", "alpha2": "alpha2_1", "r1": "r1_1", "r2": "r2_1"}


def hump(freq, peak=8.37):
    return (peak * np.exp(-(((freq - 0.12) / 0.04) ** 2))).round(2)


def stamp(time, dates=""):
    return datetime.fromtimestamp(time, UTC).strftime(_DATES.get(dates, "%Y %m %d %H %M"))


def historical(values, freq=BANDS_47, hours=3, start=HOUR0, dates="#YY  MM DD hh mm"):
    row = "".join(f"{value:7.2f}" for value in np.broadcast_to(values, freq.shape))
    row = row.replace(".00", "") if isinstance(values, int) else row
    header = dates + "".join(f"  {centre:.4f}".replace("0.", ".") for centre in freq)
    return "\n".join([header, *(f"{stamp(start + 3600 * hour, dates)} {row}" for hour in range(hours)), ""])


def real_time(channel, values, freq=BANDS_46, hours=3):
    pairs = zip(np.broadcast_to(values, freq.shape), freq, strict=True)
    row = "9.999 " * (channel == "efth") + "".join(f"{value:.3f} ({centre + 1e-9:.3f}) " for value, centre in pairs)
    rows = [f"{stamp(HOUR0 + 3600 * hour)} {row}" for hour in reversed(range(hours))]
    return "\n".join([f"#YY  MM DD hh mm {_REAL_TIME[channel]} (freq_1) ... >", *rows, ""])


def meteorological(height=1.5, hours=3, start=HOUR0):
    header = "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  TIDE\n#yr  mo dy hr mn degT m/s\n"
    row = f" 231  4.6 99.0 {height:5.2f}  8.30  5.10 295 1017.3 99.00\n"
    return header + "".join(stamp(start + 3600 * hour) + row for hour in range(hours))


def cdip(path, spectra=True, samples=0, kind="NETCDF4", flags=(1, 2, 3, 4), peak=8.37, without=()):
    """Spectra of waves from the east, or a ramp of displacements."""
    content = {"metaWaterDepth": ((), 30), "metaDeclination": ((), 11.5), "metaDeployLatitude": ((), 33.5)}
    if spectra:
        time, both = HOUR0 + 1800 * np.arange(len(flags)), ("waveTime", "waveFrequency")
        content |= {
            "waveTime": (both[:1], time.astype("i4")),
            "waveTimeBounds": (("waveTime", "bounds"), (time[:, None] + [0, 1600]).astype("i4")),
            "waveFlagPrimary": (both[:1], np.array(flags, "i1")),
            "waveFrequency": (both[1:], BANDS_64),
            "waveBandwidth": (both[1:], WIDTHS_64),
        }
        values = {"EnergyDensity": hump(BANDS_64, peak), "A1Value": 0, "B1Value": 0.9, "A2Value": -0.7, "B2Value": 0}
        content |= {f"wave{name}": (both, value * np.ones((len(flags), 64))) for name, value in values.items()}
    if samples:
        content |= {"xyzStartTime": ((), np.int32(HOUR0)), "xyzSampleRate": ((), 1.28), "xyzFilterDelay": ((), 133.3)}
        for axis, scale in zip("XYZ", (2.0, 3.0, 1.0), strict=True):
            content[f"xyz{axis}Displacement"] = (("xyzCount",), np.r_[-999.99, scale * np.arange(1, samples)])
        content["xyzFlagPrimary"] = (("xyzCount",), np.r_[9, 4, np.full(samples - 2, 2)].astype("i1"))
    with netCDF4.Dataset(path, "w", format=kind) as dataset:
        for name in sorted(content.keys() - set(without)):
            dimensions, values = content[name][0], np.asarray(content[name][1])
            for dimension, size in zip(dimensions, values.shape, strict=True):
                if dimension not in dataset.dimensions:
                    dataset.createDimension(dimension, size)
            dataset.createVariable(name, values.dtype if values.dtype in ("i1", "i4") else "f4", dimensions)[...] = (
                values
            )
    return path


def blocks_of(path, **keys):
    return [block for block in read_blocks(path, Reading(**keys)) if block.time.size]


def damaged_readings(path, content, trials=120):
    """The blocks of each cut or corrupted copy that is not refused. Any other fault, or a warning, is raised."""
    random = np.random.default_rng(4)
    for trial in range(trials):
        copy = np.frombuffer(content, np.uint8).copy()
        if trial % 3:
            alphabet = np.frombuffer(b"0123456789 .-e\n(M" if trial % 3 == 1 else bytes(range(256)), np.uint8)
            copy[random.integers(copy.size, size=4)] = random.choice(alphabet, 4)
        else:
            copy = copy[: random.integers(copy.size)]
        path.write_bytes(copy.tobytes())
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                blocks = blocks_of(path)
            except UnreadableFile:
                continue
        for block in blocks:
            assert all(len(values) == block.time.size for values in block.channels.values())
            assert not any(np.isinf(values).any() for values in block.channels.values())
        yield trial % 3 == 0, blocks
