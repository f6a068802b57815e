"""Each sensor's signal against one wave written out by hand: 8 s in 10 m of water, with its crest at time 0."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spotters import as_the_buoy_logs
from swellbook.simulation.formats import FORMATS
from swellbook.simulation.sea import Measured, System
from swellbook.simulation.sensors import Recorder, record

OMEGA, K, KP_AT_BED = 2 * np.pi / 8, 2 * np.pi / 70.898, 0.7047
TIME = np.arange(600) / 2
COS, SIN = np.cos(OMEGA * TIME), np.sin(OMEGA * TIME)


def one_wave(sensor, direction=270, **keys):
    sea = Measured(np.array([0.1249, 0.1251]), np.array([0.5 / 0.0002]), np.array([direction]), np.zeros(1))
    recorder = Recorder(sensor, **{"record_length": 600, "depth": 10, "sensor_height": 0, "focus": 0} | keys)
    return record(recorder, [sea], 0, np.random.default_rng(0))


@pytest.mark.parametrize(("direction", "east", "north"), [(270, 1, 0), (180, 0, 1), (30, -0.5, -0.8660)])
def test_horizontal_motion(direction, east, north):
    orbit, speed = SIN / np.tanh(10 * K), OMEGA / np.sinh(10 * K) * COS
    expected = {
        "buoy": {"heave": COS, "east": east * orbit, "north": north * orbit},
        "puv": {"pressure": 1025 * 9.81e-4 * (10 + KP_AT_BED * COS), "u": east * speed, "v": north * speed},
        "heave": {"heave": COS},
        "range": {"range": 15 - COS},
        "acceleration": {"acceleration": -(OMEGA**2) * COS},
    }
    for sensor, channels in expected.items():
        found = one_wave(sensor, direction).channels
        assert list(found) == list(channels)
        assert_allclose(np.array(list(found.values()))[:, :600], list(channels.values()), atol=3e-4)


def test_the_bow_rises_as_a_crest_leaves_it_behind():
    channels = {name: np.radians(values[:600]) for name, values in one_wave("pitch-roll").channels.items()}
    # Waves run east. A quarter of a period after the crest, the surface rises eastward.
    assert_allclose(np.tan(channels["pitch"]), K * SIN * np.sin(channels["heading"]), atol=1e-5)
    assert_allclose(np.tan(channels["roll"]), -K * SIN * np.cos(channels["heading"]), atol=1e-5)


def test_a_spotter_has_the_phase_of_its_filter():
    logged = as_the_buoy_logs(lambda time: np.cos(OMEGA * time), 1500)
    assert_allclose(
        one_wave("buoy", **FORMATS["spotter"].fixed).channels["heave"], logged / logged.std() / 2**0.5, atol=1e-4
    )


def test_datawell_rows_hold_heave_north_and_west_in_centimetres():
    rows = FORMATS["datawell"].rows(one_wave("buoy", 240, sample_rate=1.28)).decode().splitlines()
    # 1.5625 s after the crest: cos is 0.337, and the buoy is 0.942/tanh kh = 1.327 m along its way to 60°.
    assert (rows[0], rows[2]) == (" 0,  100,    0,    0", " 0,   34,   66, -115")


@pytest.mark.parametrize("seed", range(4))
def test_faults_come_in_the_number_and_size_asked_for(seed):
    def made(**faults):
        return record(Recorder("heave", **faults), [System()], 0, np.random.default_rng(seed))

    clean = made().channels["heave"]
    assert 4 * clean.std() == pytest.approx(2, rel=1e-12)
    assert np.count_nonzero(made(spikes=40).channels["heave"] != clean) == 40
    assert (made(noise=0.1).channels["heave"] - clean).std() == pytest.approx(0.1, rel=0.05)
    lost = made(gaps=59).lost
    assert (lost.sum(), np.diff(lost).sum()) == (59 * 60, 59 * 2)
