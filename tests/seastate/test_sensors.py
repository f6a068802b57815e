import numpy as np
import pytest

from simulated_seas import TIME, from_head, measured, sea, traced

OMEGA = 2 * np.pi / 8
# Crests of 1.2 m and troughs of 0.8 m, so that a wrong sign shows.
PEAKED = np.cos(OMEGA * TIME) + 0.2 * np.cos(2 * OMEGA * TIME)
PEAKED_ACCELERATION = -(OMEGA**2) * (np.cos(OMEGA * TIME) + 0.8 * np.cos(2 * OMEGA * TIME))


def accelerations(heave):
    return np.fft.irfft(np.fft.rfft(heave) * -((2 * np.pi * np.fft.rfftfreq(heave.shape[-1], 0.5)) ** 2))


@pytest.mark.parametrize(
    ("channel", "values"),
    [
        ("range", 15 - PEAKED - TIME / 1800),
        ("acceleration", PEAKED_ACCELERATION),
        ("acceleration", 9.81 + PEAKED_ACCELERATION),
        ("acceleration", -9.81 - PEAKED_ACCELERATION),
    ],
)
def test_a_peaked_wave_comes_back_the_right_way_up(channel, values):
    rows = measured(channel, values).rows
    expected = {"hm0": 4 * np.sqrt(0.52), "tp": 8, "tz": 8, "crest_max": 1.2, "trough_max": 0.8, "qc": 1}
    assert {name: rows[name][0] for name in expected} == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(("hm0", "tp"), [(0.5, 5), (2, 9), (4, 15)])
def test_a_sea_comes_back_from_a_noisy_accelerometer(hm0, tp):
    heave = sea(hm0, tp, 20, top=0.6)
    values = 9.81 + accelerations(heave) + np.random.default_rng(0).normal(0, 0.005, heave.shape)
    values[:, 1500:1560] = heave[:, 1500:1560] = np.nan
    rows, truth = measured("acceleration", values).rows, measured("heave", heave).rows
    assert (rows["qc"] == 1).all()
    for name, error in {"hm0": 0.03, "te": 0.03, "h13": 0.05}.items():
        assert rows[name] == pytest.approx(truth[name], rel=error), name
    assert (rows["hmax"] < 1.1 * truth["hmax"]).all()


@pytest.mark.parametrize("wander", [0, 0.003])
def test_slow_noise_does_not_become_swell_unnoticed(wander):
    heave, noise = sea(0.3, 4, 100, top=0.6), np.random.default_rng(0).normal(size=(2, 100, 3600))
    rows = measured("acceleration", accelerations(heave) + 0.03 * noise[0] + wander * noise[1].cumsum(axis=1)).rows
    good = rows["qc"] == 1
    assert good.mean() > 0.9
    assert rows["te"][good] == pytest.approx(measured("heave", heave).rows["te"][good], rel=0.05)


def test_the_nonlinear_correction_adds_the_second_harmonic():
    # For η = a cos ωt, −∂t(η ∂t η)/g is (a² ω²/g) cos 2ωt.
    pascals = 1025 * 9.81 * (10 + 0.7047 * np.cos(OMEGA * TIME))
    linear, peaked = (
        traced("pressure", pascals, sensor_height=0, atmosphere="gauge", nonlinear=choice).elevation[0, 200:-200]
        for choice in (False, True)
    )
    assert peaked - linear == pytest.approx(OMEGA**2 / 9.81 * np.cos(2 * OMEGA * TIME[200:-200]), abs=0.003)


@pytest.mark.parametrize("tail", ["power", "hold", "none"])
def test_the_limits_allow_for_the_unseen_tail(tail):
    rows = from_head(sea(1, 7, 200, depth=18), tail=tail).rows
    assert np.mean((rows["hm0_lower"] < 1) & (rows["hm0_upper"] > 1)) > 0.9
