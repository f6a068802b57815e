import numpy as np
import pytest
from numpy.testing import assert_allclose

from swellbook.theory import diffraction_coefficient


@pytest.mark.parametrize(
    ("distance", "angle", "expected"), [(1, 30, [0.244, 0.153]), (2, 60, [0.255, 0.197]), (5, 90, [0.526, 0.500])]
)
def test_check_values(distance, angle, expected):
    assert_allclose(diffraction_coefficient(40 * distance, angle, 40, reflection=[1, 0]), expected, atol=5e-4)


@pytest.mark.parametrize("incidence", [30, 90, 140])
def test_nothing_flows_through_either_face_of_a_wall(incidence):
    for face, beside in ((0, 1e-3), (360, 360 - 1e-3)):
        on, off = diffraction_coefficient(np.arange(1, 90), [[face], [beside]], 40, incidence)
        assert_allclose(on, off, atol=1e-7)
    assert diffraction_coefficient(0, 10, 40, incidence) == pytest.approx(1)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="`reflection`"):
        diffraction_coefficient(1, 30, 1, reflection=2)
