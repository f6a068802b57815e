import netCDF4
import numpy as np
import pytest

from ready_files import BANDS_64, HOUR0, WIDTHS_64, blocks_of, cdip, damaged_readings, hump
from swellbook.core.errors import UnreadableFile


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_spectra(tmp_path, kind):
    (block,) = blocks_of(cdip(tmp_path / "any", kind=kind))
    assert block.time.tolist() == [HOUR0 + 1800 * step for step in range(4)]
    np.testing.assert_allclose(block.channels["efth"][0], hump(BANDS_64), rtol=1e-6)
    np.testing.assert_allclose(np.diff(block.instrument.edges), WIDTHS_64)
    np.testing.assert_equal(block.channels["qc"], [1, np.nan, 3, 4])
    assert (block.instrument.depth, block.instrument.duration, block.instrument.true_north) == (30, 1600, True)


def test_displacements_come_first_unless_spectra_are_asked_for(tmp_path):
    path = cdip(tmp_path / "both.nc", samples=5)
    (block,) = blocks_of(path)
    np.testing.assert_allclose(block.time - HOUR0, np.arange(5) / 1.28 - 133.3, atol=1e-6)
    for channel, scale in {"heave": 1, "north": 2, "east": -3}.items():
        np.testing.assert_equal(block.channels[channel], scale * np.array([np.nan, np.nan, 2, 3, 4]))
    assert (block.instrument.rate, block.instrument.declination) == (1.28, 11.5)
    assert blocks_of(path, format="cdip-spectra")[0].instrument.gives == "spectra"


def test_a_mark_one_has_no_filter_delay(tmp_path):
    with netCDF4.Dataset(path := cdip(tmp_path / "old.nc", samples=5), "a") as file:
        file["xyzFilterDelay"][...] = -999.99
    assert blocks_of(path)[0].time[0] == HOUR0


def test_a_long_file_is_read_in_pieces(tmp_path):
    blocks = blocks_of(cdip(tmp_path / "long.nc", spectra=False, samples=600_000))
    assert len(blocks) > 1
    np.testing.assert_allclose(np.diff(np.concatenate([block.time for block in blocks])), 1 / 1.28, atol=1e-5)


@pytest.mark.parametrize(("samples", "name"), [(5, "xyzFilterDelay"), (0, "waveBandwidth"), (0, "waveTime")])
def test_a_missing_variable_is_named(tmp_path, samples, name):
    with pytest.raises(UnreadableFile, match=name):
        blocks_of(cdip(tmp_path / "part.nc", samples=samples, without=[name]))


@pytest.mark.parametrize("samples", [0, 20])
def test_damage_gives_data_or_a_refusal(tmp_path, samples):
    content = cdip(tmp_path / "sound.nc", not samples, samples, "NETCDF3_CLASSIC").read_bytes()
    readings = list(damaged_readings(tmp_path / "damaged.nc", content, 90))
    assert readings
    assert not any(cut for cut, _ in readings)


def test_real_spectra_give_the_operators_parameters(real, site):
    path = real / "samples/cdip/028p0_d24_rt.nc"
    site.configure(files=str(path), band=[0.025, 1.0])
    site.run()
    archive = site.archive()
    with netCDF4.Dataset(path) as own:
        # `waveHs` is not the integral of the file's spectrum, which is up to 2 % more.
        m0 = (own["waveEnergyDensity"][:] * own["waveBandwidth"][:]).sum(axis=1)
        np.testing.assert_allclose(archive.hm0, 4 * np.sqrt(m0), rtol=1e-5)
        np.testing.assert_allclose(archive.tm01, own["waveTa"][:], rtol=1e-5)
        np.testing.assert_allclose(archive.tp, own["waveTp"][:], rtol=1e-4)
        np.testing.assert_allclose(archive.dp, own["waveDp"][:], atol=0.5)
        np.testing.assert_equal(archive.qc_provider.values, np.array(own["waveFlagPrimary"][:]))
