from datetime import UTC, datetime

import numpy as np
import pytest

from reading import read_back
from ready_files import BANDS_64, WIDTHS_64, blocks_of, damaged_readings, hump
from swellbook.core.errors import NeedsSetting, UnreadableFile

NAME = "buoy}2024-09-09T01h15Z.spt"
# A simulated sea from three directions, so that it is skewed.
BEARINGS, SHARES = np.radians([200, 230, 300]), np.array([0.6, 0.3, 0.1])


def harmonic(order, about=0.0):
    return (SHARES * np.exp(1j * order * (BEARINGS - about))).sum()


def spt():
    mean = np.angle(harmonic(1))
    m1, second = abs(harmonic(1)), harmonic(2, mean)
    spread = np.sqrt(2 * (1 - m1))
    skewness, kurtosis = -second.imag / ((1 - second.real) / 2) ** 1.5, (6 - 8 * m1 + 2 * second.real) / spread**4
    shape = f"{np.degrees(mean) % 360:.1f},{np.degrees(spread):.1f},{skewness:.2f},{kurtosis:.2f}"
    system = [
        10,
        f"{400 * np.sqrt(hump(BANDS_64) @ WIDTHS_64):.1f}",
        4.5,
        "8.3700E+0",
        25,
        19,
        7,
        -0.1,
        0.3,
        0.2,
        213,
        68,
    ]
    bands = [f"{freq:.3f},{density / 8.37:.4E},{shape}" for freq, density in zip(BANDS_64, hump(BANDS_64), strict=True)]
    return "".join(f"{line}\r\n" for line in system + bands)


def test_the_moments_give_back_the_harmonics(tmp_path):
    block = read_back(tmp_path, spt(), NAME)
    assert block.time.tolist() == [datetime(2024, 9, 9, 1, 15, tzinfo=UTC).timestamp()]
    np.testing.assert_allclose(block.channels["efth"][0], hump(BANDS_64), rtol=1e-4)
    for order in (1, 2):
        found = block.channels[f"a{order}"] + 1j * block.channels[f"b{order}"]
        np.testing.assert_allclose(found, harmonic(order), atol=0.004)
    assert not block.instrument.true_north
    assert np.isnan(block.channels["qc"][0])


def test_a_damaged_band_costs_only_itself(tmp_path):
    block = read_back(tmp_path, spt().replace("0.400,", "0.4x0,"), NAME)
    assert BANDS_64[np.isnan(block.channels["efth"][0])].tolist() == [0.4]
    assert block.damaged_rows == 1


def test_a_spectrum_that_belies_the_buoys_height_fails(tmp_path):
    assert read_back(tmp_path, spt().replace("8.3700E+0", "8.3700E+1"), NAME).channels["qc"].tolist() == [4]


def test_refusals(tmp_path):
    with pytest.raises(NeedsSetting, match="start_time"):
        read_back(tmp_path, spt(), "buoy.spt")
    with pytest.raises(UnreadableFile, match="more than one spectrum"):
        read_back(tmp_path, 2 * spt(), NAME)


def test_damage_gives_data_or_a_refusal(tmp_path):
    whole = read_back(tmp_path, spt(), NAME)
    readings = list(damaged_readings(tmp_path / NAME, spt().encode()))
    assert len(readings) > 60
    for block in (block for cut, blocks in readings if cut for block in blocks):
        kept = ~np.isnan(block.channels["a2"])
        np.testing.assert_equal(block.channels["a2"][kept], whole.channels["a2"][kept])


def test_a_real_file_gives_the_buoys_own_parameters(real):
    path = real / "samples/datawell" / NAME
    (block,) = blocks_of(path)
    hm0, tz = map(float, path.read_text().split()[1:3])
    energy, freq = block.channels["efth"][0] * np.diff(block.instrument.edges), np.array(block.instrument.freq)
    assert 400 * np.sqrt(energy.sum()) == pytest.approx(hm0, abs=1)
    assert np.sqrt(energy.sum() / (energy @ freq**2)) == pytest.approx(tz, rel=0.02)
    assert np.hypot(block.channels["a2"], block.channels["b2"]).max() < 1
