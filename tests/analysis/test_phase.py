import numpy as np
import pytest

from spotters import RATE, SECTIONS, TIME, as_the_buoy_logs, skewed
from swellbook.analysis.phase import undo_phase


def test_a_skewed_wave_gets_its_shape_back():
    logged = as_the_buoy_logs(skewed)
    assert abs(logged - skewed(TIME)).max() > 0.4
    error = abs(undo_phase(logged, RATE, SECTIONS, 5) - skewed(TIME))
    assert error[50:-100].max() < 0.03
    assert error[:-25].max() < 0.2


def test_amplitudes_stay_where_the_filter_damps():
    slow = np.sin(2 * np.pi * TIME / 50)
    assert undo_phase(slow + 3, RATE, SECTIONS, 5)[500:-500].std() == pytest.approx(np.sqrt(0.5), rel=0.005)


def test_runs_are_corrected_apart_and_short_gaps_are_bridged():
    logged = as_the_buoy_logs(skewed)
    logged[1000:1002] = logged[2000:2006] = logged[2007:2020] = np.nan
    corrected = undo_phase(np.stack([logged, np.full(4500, np.nan)]), RATE, SECTIONS, 5)
    assert np.isnan(corrected[1]).all()
    assert (np.isnan(corrected[0]) == np.isnan(logged)).all()
    assert np.nanmax(abs(corrected[0] - skewed(TIME))[900:1100]) < 0.05
    assert corrected[0, 2020:] == pytest.approx(undo_phase(logged[2020:], RATE, SECTIONS, 5))
