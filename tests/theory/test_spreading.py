import numpy as np
import pytest

from swellbook.theory.spreading import cos2_spreading, cos2s_spreading

DEGREES = np.arange(360.0)


@pytest.mark.parametrize(
    ("density", "r1"),
    [
        (cos2_spreading(DEGREES, 350), 8 / (3 * np.pi)),
        *((cos2s_spreading(DEGREES, 350, s), s / (s + 1)) for s in (0, 2.5, 500)),
    ],
)
def test_models_integrate_to_one_with_their_known_first_harmonic(density, r1):
    assert density.sum() == pytest.approx(1)
    assert (density * np.exp(1j * np.radians(DEGREES - 350))).sum() == pytest.approx(r1, abs=1e-6)
