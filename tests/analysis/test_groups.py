import numpy as np
import pytest

from swellbook.analysis.crossings import Waves
from swellbook.analysis.groups import counted_runs, energy_variation, envelope_run


def runs(heights, gap_before=None):
    start, half = 8.0 * np.arange(len(heights)), np.array([heights]) / 2
    if gap_before:
        start[gap_before:] += 100
    found = counted_runs(Waves(start[None], np.full_like(half, 8), half, half), np.array([2.0]))
    return {name: values[0] for name, values in found.items()}


def test_runs_are_counted_and_never_bridge_a_gap():
    heights = [1, 3, 3, 1, 1, 3, 3, 3, 3, 1, 1, 3]
    whole, broken = runs(heights), runs(heights, gap_before=7)
    assert (whole["run_length"], whole["run_spacing"]) == (7 / 3, 5)
    assert (broken["run_length"], broken["run_spacing"]) == (7 / 4, 4)


def test_the_correlation_of_successive_heights():
    assert runs([1, 3] * 10)["height_correlation"] == pytest.approx(-1)
    assert runs([1] * 10 + [3] * 10, gap_before=10)["height_correlation"] == pytest.approx(1)
    assert np.isnan(list(runs([1.1] * 20).values())).all()


def test_the_envelope_of_a_beat_is_above_half_its_top_for_two_thirds_of_it():
    time = np.arange(3600) / 2
    beat = np.tile(np.cos(2 * np.pi * time * 0.1) - np.cos(2 * np.pi * time * 0.11), (2, 1))
    beat[1, 1000:1400] = np.nan
    assert envelope_run(beat, 2, np.full(2, 10.0), np.ones(2)) == pytest.approx(200 / 3, rel=0.01)


def test_energy_that_swings_slowly_is_smoothed_by_a_sinc():
    elevation = np.tile(np.sqrt(1 + np.cos(2 * np.pi * np.arange(4099) / 400)), (2, 1))
    elevation[1, ::90] = np.nan
    found = energy_variation(elevation, 100)
    assert found == pytest.approx([np.sinc(0.25) / np.sqrt(2), np.nan], rel=1e-3, nan_ok=True)
