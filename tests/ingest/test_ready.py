"""Ready spectra and parameters, from their files to the archive."""

import numpy as np
import pytest
import xarray as xr

from ready_files import BANDS_38, BANDS_47, HOUR0, WIDTHS_46, cdip, historical, hump, meteorological
from sites import Site, assert_summaries_match_archive, waves
from swellbook.archive.ranking import merits
from swellbook.core.rows import blank_rows
from swellbook.core.variables import Flag, Origin

DENSITY = hump(BANDS_47)
HM0 = 4 * np.sqrt(DENSITY[1:] @ WIDTHS_46)
PARTS = {
    f"41010{letter}2019.txt": historical(values)
    for letter, values in {"w": DENSITY, "d": 60, "i": 70, "j": 90, "k": 50}.items()
}


def arrive(site, files):
    for name, text in files.items():
        (site.raw / name).write_text(text)
    site.run()


@pytest.mark.parametrize("segment_length", [64, 200])
def test_energy_is_conserved_when_the_bands_change(site, segment_length):
    site.configure(segment_length=segment_length)
    old = historical(hump(BANDS_38), BANDS_38, hours=2, start=HOUR0 - 7200, dates="YYYY MM DD hh")
    arrive(site, {"41010w.txt": old + historical(DENSITY, hours=2)})
    archive = site.archive()
    expected = np.repeat([4 * np.sqrt(hump(BANDS_38).sum() * 0.01), HM0], 2)
    np.testing.assert_allclose(archive.hm0, expected, rtol=1e-6)
    np.testing.assert_allclose(4 * np.sqrt(archive.efth.sum("freq") / segment_length), expected, rtol=1e-5)
    assert archive.efth.sel(freq=0.45, method="nearest").isnull().values.tolist() == [True, True, False, False]
    assert (archive.origin == Origin.SPECTRUM).all()
    assert not site.summaries()


def test_the_five_parts_give_true_directions(site):
    site.configure(declination=15)
    arrive(site, PARTS)
    peak = site.archive().sel(freq=0.12, method="nearest")
    np.testing.assert_allclose(peak.dp, 60, atol=1e-3)
    np.testing.assert_allclose(peak.a1 + 1j * peak.b1, 0.9 * np.exp(1j * np.radians(60)), atol=1e-3)
    np.testing.assert_allclose(peak.a2 + 1j * peak.b2, 0.5 * np.exp(1j * np.radians(140)), atol=1e-3)


def test_any_order_of_arrival_gives_one_archive(tmp_path):
    files = PARTS | {"41010h2019.txt": meteorological(hours=5), "41010w2019b.txt": historical(2 * DENSITY, hours=1)}
    together = Site(tmp_path / "together")
    arrive(together, files)
    expected = together.archive()
    np.testing.assert_allclose(expected.hm0, [HM0 * 2**0.5, HM0, HM0, 1.5, 1.5], rtol=1e-6)
    np.testing.assert_allclose(expected.dp, [60, 60, 60, 295, 295], atol=1e-3)
    for number, order in enumerate([list(files), list(files)[::-1], np.random.default_rng(1).permutation(list(files))]):
        site = Site(tmp_path / str(number))
        for name in order:
            arrive(site, {name: files[name]})
        xr.testing.assert_equal(site.archive(), expected)


def test_samples_stand_over_spectra_over_parameters(site):
    site.write("0.csv", *waves(600, HOUR0))
    arrive(site, {"41010w2019.txt": historical(DENSITY, hours=2), "z.txt": meteorological()})
    assert site.archive().origin.values.tolist() == [Origin.SAMPLES, Origin.SPECTRUM, Origin.PARAMETERS]


def test_a_usable_spectrum_stands_and_keeps_its_own_flag(site):
    cdip(site.raw / "a.nc", flags=(1, 4, 4), peak=1)
    cdip(site.raw / "b.nc", flags=(4, 2, 4), peak=9)
    site.run()
    archive = site.archive()
    assert (archive.hm0 > 2).values.tolist() == [False, True, True]
    assert archive.qc_provider.values.tolist() == [Flag.GOOD, Flag.NOT_EVALUATED, Flag.FAILED]
    np.testing.assert_allclose(archive.dp, 90, atol=1e-3)


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        ({"origin": Origin.PARAMETERS}, {"origin": Origin.SAMPLES, "qc_range": Flag.FAILED}),
        ({"origin": Origin.PARAMETERS}, {"origin": Origin.HINDCAST, "tp": 8}),
        ({"origin": Origin.SPECTRUM}, {"origin": Origin.PARAMETERS, "tp": 8}),
        ({"tp": 8}, {"source": b"z"}),
        ({"a2": 0.5}, {"source": b"z"}),
        ({"source": b"b"}, {"source": b"a"}),
    ],
)
@pytest.mark.parametrize("place", [0, 1])
def test_the_rule_for_two_sources(winner, loser, place):
    rows = blank_rows(2, 3)
    for index, values in ((place, winner), (1 - place, loser)):
        for name, value in values.items():
            rows[name][index] = value
    alike = np.zeros(2, int)
    assert np.lexsort(list(merits(rows, alike, alike).values())[::-1])[-1] == place


@pytest.mark.parametrize("deleted", ["w", "d", "k", "wdijk"])
def test_deleted_sources_lose_nothing(site, deleted):
    arrive(site, PARTS)
    before = site.archive()
    for letter in deleted:
        (site.raw / f"41010{letter}2019.txt").unlink()
    arrive(site, {"41010h2019.txt": meteorological()})
    xr.testing.assert_equal(site.archive(), before)


@pytest.mark.parametrize(
    ("low", "high", "flag"),
    [
        (0.3, 1, Flag.GOOD),
        (0.185, 1, Flag.SUSPECT),
        (0.205, 0.215, Flag.SUSPECT),
        (0.135, 1, Flag.FAILED),
        (0.115, 0.125, Flag.FAILED),
        (0.205, 0.225, Flag.FAILED),
    ],
)
def test_missing_bands_are_flagged(site, low, high, flag):
    lost = (low < BANDS_47) & (high > BANDS_47)
    arrive(site, PARTS | {"41010w2019.txt": historical(np.where(lost, 999, DENSITY), hours=1)})
    archive = site.archive()
    assert archive.qc_signal.item() == flag
    assert flag == Flag.FAILED or archive.hm0.item() == pytest.approx(HM0, rel=0.01)


def test_summaries_on_request(site):
    site.configure(summaries=True)
    arrive(site, PARTS | {"41010h2019.txt": meteorological(hours=4)})
    assert len(site.summaries()) == 4
    assert_summaries_match_archive(site)
