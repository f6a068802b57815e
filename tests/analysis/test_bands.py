import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swellbook.analysis.bands import rebin


def test_ends_fold_in_and_unseen_bands_are_nan():
    found = rebin(np.array([0.0, 2, 3, 5.2]), np.array([1.0, 4, 10]), np.array([1, 2.5, 5, 6, 7]))
    assert found == pytest.approx([4 / 1.5, 24 / 2.5, np.nan, np.nan], nan_ok=True)


@given(st.integers(0, 10_000))
def test_energy_is_conserved(seed):
    rng = np.random.default_rng(seed)
    edges, new_edges = rng.uniform(0.1, 1, (2, 40)).cumsum(axis=-1)
    density = rng.exponential(size=(2, 39))
    density[1, 25:] = np.nan
    energy = np.nansum(rebin(edges, density, new_edges) * np.diff(new_edges), axis=-1)
    assert energy == pytest.approx(np.nansum(density * np.diff(edges), axis=-1))
