import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from wavespectra import SpecArray

import swellbook
from simulated_seas import TIME

METHODS = ["mem", "fourier", "weighted"]


def one_band(first, second):
    values = {"efth": 2.0, "a1": first.real, "b1": first.imag, "a2": second.real, "b2": second.imag}
    return xr.Dataset({name: ("freq", [value]) for name, value in values.items()}, {"freq": [0.1]})


def harmonic(efth, order):
    return complex((efth * np.exp(1j * order * np.radians(efth.dir))).sum() / efth.sum())


@pytest.fixture(scope="module")
def sea_states():
    """Swell from 250° and a wind sea from 160°."""
    heave = east = north = 0
    random = np.random.default_rng(0)
    for centre, source in ((0.08, 250), (0.2, 160)):
        omega = 2 * np.pi * random.normal(centre, 0.01, 200)
        phase = TIME[:, None] * omega + random.uniform(0, 7, 200)
        toward = np.radians(source + 180 + random.normal(0, 15, 200))
        size = 0.003 / centre
        heave += size * np.cos(phase).sum(axis=1)
        east, north = east + size * np.sin(phase) @ np.sin(toward), north + size * np.sin(phase) @ np.cos(toward)
    time = np.datetime64("2024-01-01", "ns") + (TIME * 1000).astype("timedelta64[ms]")
    channels = {"heave": ("time", heave), "east": ("time", east), "north": ("time", north)}
    return swellbook.analyze(xr.Dataset(channels, {"time": time}))


@pytest.mark.parametrize("method", METHODS)
def test_wavespectra_finds_our_height_and_directions(sea_states, method):
    efth = swellbook.directional_spectrum(sea_states, method)
    assert efth.dims == ("time", "freq", "dir")
    theirs = SpecArray(efth)
    np.testing.assert_allclose(theirs.hs(tail=False), sea_states.hm0, rtol=1e-5)
    np.testing.assert_allclose(theirs.dm(), sea_states.dm, atol=0.2)
    np.testing.assert_allclose(theirs.dpm(), sea_states.dp, atol=0.2)
    if method != "weighted":
        np.testing.assert_allclose(theirs.dspr(), sea_states.spread_mean, atol=0.2)


def test_a_file_opened_with_dask_stays_lazy(sea_states, tmp_path):
    sea_states.to_netcdf(tmp_path / "states.nc")
    with xr.open_dataset(tmp_path / "states.nc", chunks={"freq": 50}) as opened:
        lazy = swellbook.directional_spectrum(opened)
        assert lazy.chunks
        np.testing.assert_array_equal(lazy, swellbook.directional_spectrum(sea_states))


def test_maximum_entropy_keeps_both_harmonics_and_parts_crossing_seas():
    angles = np.radians([40, 130])
    first, second = 0.97 * np.exp(1j * angles).mean(), 0.89 * np.exp(2j * angles).mean()
    efth = swellbook.directional_spectrum(one_band(first, second), step=1).squeeze()
    assert (harmonic(efth, 1), harmonic(efth, 2)) == pytest.approx((first, second), abs=1e-3)
    assert efth.sel(dir=85) < 0.2 * efth.sel(dir=[40, 130]).min()


@pytest.mark.parametrize("direction", [0, 92.4, 271])
def test_a_single_direction_falls_in_its_sector(direction):
    first = np.exp(1j * np.radians(direction))
    efth = swellbook.directional_spectrum(one_band(first, first**2)).squeeze()
    assert abs(efth.idxmax() - direction) <= 2.5
    assert abs(harmonic(efth, 1)) > 0.99


@given(st.complex_numbers(max_magnitude=1.5), st.complex_numbers(max_magnitude=1.5), st.sampled_from(METHODS))
def test_any_coefficients_conserve_energy(first, second, method):
    efth = swellbook.directional_spectrum(one_band(first, second), method, step=10).values
    assert efth.sum() * 10 == pytest.approx(2, rel=1e-12)
    assert method == "fourier" or efth.min() >= 0


def test_bands_without_direction_keep_their_energy_unless_all_lack_one(sea_states):
    partly = swellbook.directional_spectrum(sea_states.assign(a1=sea_states.a1.where(sea_states.freq < 0.15)))
    np.testing.assert_allclose(partly.sum("dir") * 5, sea_states.efth, rtol=1e-6)
    assert swellbook.directional_spectrum(sea_states.assign(a1=sea_states.a1 * np.nan)).isnull().all()


@pytest.mark.parametrize("keys", [{"step": 7}, {"step": 0}, {"method": "best"}])
def test_a_wrong_argument_is_named(keys):
    with pytest.raises(swellbook.SwellbookError, match=f"`{next(iter(keys))}`"):
        swellbook.directional_spectrum(one_band(0.5, 0.1), **keys)
