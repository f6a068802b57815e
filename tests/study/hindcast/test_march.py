import numpy as np
import pytest

from swellbook.study.hindcast.calibration import calibrate
from swellbook.study.hindcast.fetch import parse_fetch
from swellbook.study.hindcast.laws import LAWS
from swellbook.study.hindcast.march import March, Tuning
from swellbook.study.skill import held_out, skill


def march(hours, speed, direction=np.nan, fetch="100", method="jonswap"):
    hours, speed, direction = np.broadcast_arrays(np.asarray(hours, float), speed, direction)
    wind = {"time": hours * 3600, "wind_speed": speed, "wind_direction": direction}
    return March(wind, parse_fetch([fetch]), LAWS[method])


def weather(days, seed=0):
    """Simulated hours, speeds and directions, which change course every 6 hours."""
    random, hours = np.random.default_rng(seed), np.arange(days * 4 + 1) * 6.0
    return hours, 10 * random.weibull(2, hours.size), random.uniform(-70, 70, hours.size).cumsum()


@pytest.mark.parametrize(
    ("method", "hour", "hm0", "tp"),
    [("jonswap", 6, 2.852, 7.236), ("jonswap", 12, 3.231, 7.863), ("smb", 12, 3.692, 7.6 / 0.945)],
)
def test_a_steady_wind_gives_the_check_values(method, hour, hm0, tp):
    seas = march(range(13), 20, 277, method=method).run(Tuning())
    assert [seas[name][hour] for name in ("hm0", "tp", "dm")] == pytest.approx([hm0, tp, 277], rel=1e-3)


def test_a_rising_wind_grows_the_sea_from_its_present_state():
    before = 0.0016 * np.sqrt(9.81e5) * 10 / 9.81
    age = 68.8 * (before * 9.81 / 400 / 0.0016) ** (4 / 3)
    expected = 0.0016 * ((age + 2 * 3600 * 9.81 / 20) / 68.8) ** 0.75 * 400 / 9.81
    seas = march([0, 6, 12, 12.0001, 14], [10, 10, 10, 20, 20]).run(Tuning())
    assert seas["hm0"][[2, 4]] == pytest.approx([before, expected], rel=1e-3)


@pytest.mark.parametrize(("speed", "direction"), [(0, 270), (20, 90)])
def test_the_sea_decays_when_the_wind_drops_or_turns(speed, direction):
    hours = [0, 6, 12, 12.0001, 12 + 7.09 / 2]
    seas = march(hours, [20] * 3 + [speed] * 2, [270] * 3 + [direction] * 2, "270=100,90=1").run(Tuning())
    assert [seas["hm0"][-1], seas["dm"][-1]] == pytest.approx([3.231 / np.e, 270], rel=2e-3)


@pytest.mark.parametrize("method", LAWS)
@pytest.mark.parametrize("seed", range(3))
def test_the_step_of_the_record_does_not_matter(method, seed):
    hours, speed, direction = weather(20, seed)
    fine = np.arange(hours[-1] * 6 + 1) / 6
    one = march(hours, speed, direction % 360, method=method).run(Tuning())
    other = march(fine, np.interp(fine, hours, speed), np.interp(fine, hours, direction) % 360, method=method)
    np.testing.assert_allclose(other.run(Tuning())["hm0"][::36], one["hm0"], rtol=0.02, atol=0.02)


def test_a_gap_restarts_the_march_and_its_spin_up():
    broken = march([*range(12), *range(30, 42)], 20)
    hm0 = broken.run(Tuning())["hm0"]
    np.testing.assert_allclose(hm0[12:], hm0[:12])
    # At 10 m/s, 100 km take 8.9 h.
    assert broken.settled.tolist() == ([False] * 9 + [True] * 3) * 2


def test_skill():
    found = skill(np.array([2.0, 6.0]), np.array([3.0, 3.0]))
    assert found == pytest.approx(
        {"bias": 1, "relative_bias": 1 / 3, "rmse": 5**0.5, "scatter_index": 5**0.5 / 3, "r": np.nan}, nan_ok=True
    )


def test_whole_weeks_are_held_out():
    assert held_out(np.arange(42) * 86400.0).tolist() == ([False] * 14 + [True] * 7) * 2


def test_the_fit_finds_a_known_sea_and_never_sees_the_held_out_weeks():
    model = march(*weather(63))
    truth = model.run(Tuning(1.1, 1.0, 1.0, 0.6))
    measured = {name: truth[name][model.settled] for name in ("time", "hm0", "tp")}
    measured["hm0"] += held_out(measured["time"])
    found = calibrate(model, measured)
    assert list(vars(found.tuning).values()) == pytest.approx([1.1, 1.0, 1.0, 0.6], rel=0.05)
    unknown = calibrate(model, measured | {"tp": np.full(measured["tp"].size, np.nan)})
    assert unknown.swell_tp == pytest.approx(8.134 * (0.6 / 0.2433 / 9.81) ** 0.5, rel=0.03)
    assert found.report["held_out"]["hm0"]["after"]["bias"] == pytest.approx(-1, abs=0.02)
