import numpy as np
import pytest
from numpy.testing import assert_allclose

from swellbook import theory

pytestmark = pytest.mark.filterwarnings("error")
G, STEP = 9.81, 1e-3
RANDOM = np.random.default_rng(1)
FREQ, DEPTH, X, T = RANDOM.uniform([0.05, 2, 0, 0], [0.3, 200, 100, 20], (50, 4)).T
Z = -DEPTH * RANDOM.uniform(0.01, 0.99, 50)


def potential(z=Z, x=X, t=T):
    return theory.velocity_potential(1.2, FREQ, DEPTH, z, x, t)


def slope(function, name, at):
    return (function(**{name: at + STEP}) - function(**{name: at - STEP})) / (2 * STEP)


def test_the_potential_satisfies_laplace():
    around = potential(x=X + STEP) + potential(x=X - STEP) + potential(z=Z + STEP) + potential(z=Z - STEP)
    assert_allclose((around - 4 * potential()) / STEP**2, 0, atol=1e-6)


def test_the_potential_satisfies_the_bed_and_both_surface_conditions():
    def upward(z, step):
        return (-3 * potential(z) + 4 * potential(z + step) - potential(z + 2 * step)) / (2 * step)

    phase = 2 * np.pi * FREQ * T - theory.wavenumber(FREQ, DEPTH) * X
    assert_allclose(upward(-DEPTH, STEP), 0, atol=1e-6)
    assert_allclose(upward(0, -STEP), -1.2 * 2 * np.pi * FREQ * np.sin(phase), atol=1e-6)
    assert_allclose(slope(lambda t: potential(0, t=t), "t", T), -G * 1.2 * np.cos(phase), atol=1e-4)


def test_velocity_acceleration_and_pressure_are_derivatives_of_the_potential():
    def velocity(t=T):
        return np.array(theory.particle_velocity(1.2, FREQ, DEPTH, Z, X, t))

    assert_allclose(velocity(), [slope(potential, "x", X), slope(potential, "z", Z)], atol=1e-6)
    assert_allclose(theory.particle_acceleration(1.2, FREQ, DEPTH, Z, X, T), slope(velocity, "t", T), atol=1e-5)
    assert_allclose(theory.dynamic_pressure(1.2, FREQ, DEPTH, Z, X, T), -1025 * slope(potential, "t", T), atol=0.02)


def test_orbits_are_the_textbook_ellipses():
    k = theory.wavenumber(FREQ, DEPTH)
    expected = [shape(k * (Z + DEPTH)) / np.sinh(k * DEPTH) for shape in (np.cosh, np.sinh)]
    assert_allclose(theory.orbit_half_axes(1, FREQ, DEPTH, Z), expected, rtol=1e-9)


@pytest.mark.parametrize("depth", [1e4, 1e300, np.inf])
def test_orbits_in_any_deep_water_are_circles_that_vanish_at_the_bed(depth):
    radius = np.exp(-(np.pi**2) / G * 2)
    assert_allclose(theory.orbit_half_axes(1, 0.5, depth, [-2, -depth]), [[radius, 0]] * 2)


def test_half_of_the_energy_is_kinetic():
    z, x = np.linspace(-10, 0, 2001), np.arange(16)[:, None] / 16 * theory.wavelength(1 / 8, 10)
    u, w = theory.particle_velocity(1, 1 / 8, 10, z, x)
    assert np.trapezoid(1025 / 2 * (u**2 + w**2).mean(axis=0), z) == pytest.approx(theory.wave_energy(2) / 2)


def test_wheeler_maps_the_water_column_onto_that_of_still_water():
    assert_allclose(theory.wheeler_level([2, -4, -10, 2.1], 2, 10), [0, -5, -10, np.nan])
    assert theory.wheeler_level(-4, 2, np.inf) == -6


def test_a_record_gives_the_sum_of_its_components_at_each_level():
    t, z = np.arange(400) / 2, np.array([0, -4, -12])
    waves = [(0.7, 0.1, 12, z[:, None], 0, t), (0.3, 0.235, 12, z[:, None], 0, t - 1)]
    found = theory.record_kinematics(5 + sum(a * np.cos(2 * np.pi * f * s) for a, f, *_, s in waves), 2, 12, z)
    assert_allclose(found[:2], sum(np.array(theory.particle_velocity(*wave)) for wave in waves), atol=1e-12)
    assert_allclose(found.pressure, sum(theory.dynamic_pressure(*wave) for wave in waves), atol=1e-8)
    assert np.isfinite(theory.record_kinematics(np.sin(t), 2, np.inf, -3)).all()


@pytest.mark.parametrize(
    ("name", "function", "arguments"),
    [
        ("amplitude", theory.particle_velocity, (-1, 0.1, 10, -1)),
        ("frequency", theory.velocity_potential, (1, -0.1, 10, -1)),
        ("depth", theory.dynamic_pressure, (1, 0.1, -10, -1)),
        ("z", theory.particle_acceleration, (1, 0.1, 10, 1)),
        ("z", theory.record_kinematics, ([0, 1, 0], 2, 10, 0.5)),
        ("sample_rate", theory.record_kinematics, ([0, 1, 0], 0, 10, -1)),
        ("elevation", theory.wheeler_level, (-1, -11, 10)),
    ],
)
def test_bad_input_is_named(name, function, arguments):
    with pytest.raises(ValueError, match=f"^`{name}`"):
        function(*arguments)
