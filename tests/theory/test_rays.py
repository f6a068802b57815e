import numpy as np
import pytest
from numpy.testing import assert_allclose

from swellbook import theory

pytestmark = pytest.mark.filterwarnings("error")
EAST, NORTH = np.meshgrid(np.arange(61) * 20.0, np.arange(81) * 20.0)


@pytest.mark.parametrize("normal", [270, 200, 45])
def test_rays_over_a_plane_beach_follow_snell(normal):
    seaward = (EAST - 600) * np.sin(np.radians(normal)) + (NORTH - 800) * np.cos(np.radians(normal))
    angle, freq = np.array([-40, 0, 25]), np.array([[1 / 8], [1 / 14]])
    rays = theory.trace_rays(10 + seaward / 40, 20, freq, 600, 800, normal + angle, min_depth=1)
    assert (np.nanmin(rays.depth, axis=-1) < 1.3).all()
    along = angle[:, None], freq[..., None], rays.depth, 10
    assert_allclose(rays.direction, normal + theory.refracted_angle(*along), atol=1e-3)
    assert_allclose(rays.refraction, theory.refraction_coefficient(*along), rtol=1e-4)
    assert_allclose(rays.shoaling, theory.shoaling_coefficient(*along[1:]))


def test_rays_around_a_round_shoal_keep_bouguers_invariant_and_cross_behind_it():
    depth = 20 - 15 * np.exp(-((EAST - 400) ** 2 + (NORTH - 800) ** 2) / 150**2)
    rays = theory.trace_rays(depth, 20, 0.1, 0, [800, 850, 950], 270)
    heading = np.radians(270 - rays.direction)
    moment = (rays.x - 400) * np.sin(heading) - (rays.y - 800) * np.cos(heading)
    invariant = moment / theory.phase_speed(0.1, rays.depth)
    assert np.nanmax(abs(invariant - invariant[:, :1])) < 0.01
    assert np.nanmax(rays.refraction[0]) > 2
    assert np.isnan(rays.refraction[0, rays.x[0] > 1000]).all()


def test_a_ray_runs_straight_through_deep_water_and_ends_at_land():
    rays = theory.trace_rays(np.where(EAST < 900, np.inf, np.nan), 20, 0.1, 0, 300, 270)
    assert 870 <= np.nanmax(rays.x) <= 900
    assert_allclose(rays.y, 300)
    with pytest.raises(ValueError, match="`x` and `y`"):
        theory.trace_rays(10 + 0 * EAST, 20, 0.1, -5, 300, 270)
