import numpy as np
import pytest
from numpy.testing import assert_allclose

from swellbook.core.clock import YEAR
from swellbook.simulation.history import parameters, simulate_history

TIME = np.arange(0, 8 * YEAR, 10800)


@pytest.mark.parametrize("seed", range(2))
def test_years_of_sea_states_behave_like_an_ocean_coast(seed):
    history = simulate_history(TIME, seed)
    found = parameters(history)
    hm0, day = found["hm0"], TIME % YEAR / 86400
    assert_allclose(hm0, np.hypot(*history.hm0.T))
    assert_allclose(found["power"], 490.6 * hm0**2 * found["te"], rtol=1e-4)
    assert (found["tm02"] < found["te"]).all()
    assert found["directionality"].min() > 1 / np.pi
    assert (2 * np.pi * hm0 / (9.81 * found["tm02"] ** 2)).max() < 1 / 13
    assert 1.5 < hm0[day < 45].mean() / hm0[abs(day - 200) < 30].mean() < 2.5
    assert 5 < hm0.max() < 14
    after_3_hours, after_a_day, after_10_days = (np.corrcoef(hm0[lag:], hm0[:-lag])[0, 1] for lag in (1, 8, 80))
    assert after_3_hours > 0.95 and 0.5 < after_a_day < 0.85 and after_10_days < 0.45


def test_the_weather_does_not_depend_on_the_step_or_the_length():
    fine = simulate_history(np.arange(6000) * 1800.0, 3)
    assert_allclose(fine.hm0[::6], simulate_history(TIME, 3).hm0[:1000])


def test_shallow_water_bounds_the_height():
    assert np.hypot(*simulate_history(TIME, 0, depth=5).hm0.T).max() < 3
