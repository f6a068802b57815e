import numpy as np
import pytest

from simulated_seas import TIME, from_head, measured, sea
from swellbook.core.samples import Instrument

# A 1 m amplitude at 8 s, felt on the bed in 10 m of water.
BED_HEAD = 10 + 0.7047 * np.cos(2 * np.pi * TIME / 8)


@pytest.mark.parametrize("tail", ["power", "hold", "none"])
def test_a_sine_comes_back(tail):
    rows = from_head(BED_HEAD, sensor_height=0, tail=tail).rows
    expected = {"hm0": 2 * np.sqrt(2), "hmean": 2, "tz": 8, "depth": 10, "power": 1025 * 9.81 * 7.1795 / 2, "qc": 1}
    assert {name: rows[name][0] for name in expected} == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("tp", "depth"), [(6, 4), (10, 10), (14, 25)])
def test_a_simulated_sea_comes_back_under_a_tide(tp, depth):
    truth = measured("heave", sea(1, tp, 20), depth=depth).rows
    rows = from_head(sea(1, tp, 20, depth=depth) + (TIME - 900) / 3600).rows
    assert (rows["qc"] == 1).all()
    for name, error in {"hm0": 0.03, "power": 0.03, "te": 0.04, "depth": 0.001}.items():
        assert rows[name] == pytest.approx(truth[name], rel=error), name


def test_ends_and_gaps_make_no_false_wave():
    head, surface = sea(2, 8, 60, depth=10, top=0.24), sea(2, 8, 60, top=0.24)
    for values in (head, surface):
        values[:, 1500:1560] = np.nan
    truth, found = measured("heave", surface).rows, from_head(head).rows
    assert (found["hmax"] < 1.03 * truth["hmax"]).all()
    assert found["h13"] == pytest.approx(truth["h13"], rel=0.02)


def test_noise_lowers_the_cutoff_but_a_trough_between_systems_does_not():
    head = sea(0.3, 16, depth=8, top=0.08) + sea(0.3, 4.5, seed=1, depth=8) - 7.5
    quiet, noisy = (from_head(head, noise).rows for noise in (0.0001, 0.01))
    assert quiet["cutoff"] == pytest.approx(0.31, abs=0.006)
    # The floor is 1e-4 m²/Hz, and the wind sea's S Kp² falls to 11 times that at 0.265 Hz.
    assert noisy["cutoff"] == pytest.approx(0.265, abs=0.011)


def test_slow_sampling_shows_no_floor():
    rows = from_head(sea(0.5, 8, depth=2, top=0.5)[:, ::2], rate=1).rows
    assert (rows["cutoff"][0], rows["tail_share"][0], rows["qc"][0]) == (0.5, 0, 1)


def test_without_a_tail_the_spectrum_stops():
    rows = from_head(sea(1, 9, depth=10), tail="none").rows
    assert np.isfinite(rows["efth"][0]).sum() == round((rows["cutoff"][0] - 0.025) / 0.005)


@pytest.mark.parametrize("noise", [0, 0.001])
@pytest.mark.parametrize(("tp", "depth"), [(4, 25), (4, 60), (6, 50), (8, 100)])
def test_too_deep_to_see_the_peak(tp, depth, noise):
    rows = from_head(sea(1, tp, 10, depth=depth), noise).rows
    assert (rows["qc_signal"] == 4).all()
    assert np.isnan(rows["hm0"]).all()
    assert rows["depth"] == pytest.approx(depth, abs=0.01)


def test_dry():
    rows = from_head(np.vstack([0 * TIME, 0 * TIME - 0.2, np.maximum(BED_HEAD - 9.5, 0), BED_HEAD])).rows
    assert rows["qc_dry"].tolist() == rows["qc"].tolist() == [4, 4, 4, 1]


@pytest.mark.parametrize(
    ("keys", "hpa", "flag"),
    [
        ({"atmosphere": 990, "pressure_offset": 15}, 1005, 2),
        ({"atmosphere": "air.csv", "air": 98000.0}, 980, 1),
        ({"atmosphere": "air.csv"}, 1013.25, 3),
        ({"instrument": Instrument(pressure_reference="absolute")}, 1013.25, 2),
        ({"instrument": Instrument(pressure_reference="gauge")}, 0, 2),
    ],
)
def test_air_pressure(keys, hpa, flag):
    rows = measured("pressure", 1000 * 9.81 * BED_HEAD + 100 * hpa, sensor_height=1, density=1000, **keys).rows
    assert (rows["depth"][0], rows["qc_atmosphere"][0]) == pytest.approx((11, flag))
