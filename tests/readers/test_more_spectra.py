"""SWAN's SPEC1D and TPAR, the smaller formats of wavespectra, and spectra that lie beside parameters or samples."""

from functools import reduce
from operator import xor

import numpy as np
import pytest
import wavespectra
import xarray as xr
from numpy.testing import assert_allclose
from scipy.io import savemat

import swellbook
from reading import START, outcome
from spectral_seas import (
    DENSITY,
    FREQ,
    FROM,
    MEAN,
    PER_DEGREE,
    PER_RADIAN,
    R1,
    R2,
    TIME,
    assert_is_the_sea,
    efth,
    netcdf,
    swan,
)

# This is the integral of the Gaussian spectrum.
HM0 = 4 * np.sqrt(np.array([4, 5, 6]) * 0.03 * np.sqrt(np.pi))
SPREAD = np.degrees(np.sqrt(2 * (1 - R1)))
NOON = "2024-03-15T12:00"


def spec1d(density=("VaDens", "m2/Hz", 1), direction=("NDIR", 240), spread=("DSPRDEGR", SPREAD), times=TIME):
    """The first site is dry, and the bands of the second above 0.3 Hz have no energy."""
    lines = ["SWAN 1", *(["TIME", "1"] * (times is not None)), "LONLAT", "2", "-5 50", "-5 50.1", "AFREQ", "30"]
    lines += [*map(str, FREQ), "QUANT", "3", *density[:2], "-0.9900E+02", direction[0], "degr", "-999"]
    lines += [spread[0], "degr", "-9"]
    for at, time in enumerate([None] if times is None else times):
        lines += [*([f"{time:%Y%m%d.%H%M%S}  date and time"] if time else []), "NODATA", "LOCATION     2"]
        rows = [f"{value * density[2]:.4E} {direction[1]} {spread[1]}" for value in DENSITY[at]]
        lines += list(np.where(FREQ < 0.3, rows, "-0.9900E+02 -999.0 -9.0"))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    ("form", "r1"),
    [
        ({}, R1),
        ({"density": ("EnDens", "J/m2/Hz", 1025 * 9.81), "direction": ("CDIR", 30)}, R1),
        ({"spread": ("DSPRP", 2)}, 8 / (3 * np.pi)),
        ({"times": None}, R1),
    ],
)
def test_swan_one_dimensional_spectra(tmp_path, form, r1):
    found = outcome(tmp_path, spec1d(**form), select={"site": 2}, start_time=NOON)
    channels, count = found.block.channels, found.block.time.size
    assert not found.told and found.block.instrument.modelled and count == (1 if "times" in form else 3)
    assert_allclose(found.block.time, START + 3600 * np.arange(count))
    assert_allclose(channels["efth"], DENSITY[:count], rtol=1e-3, atol=1e-9)
    assert_allclose([channels["alpha1"][0, 11], channels["r1"][0, 11], channels["latitude"][0]], [240, r1, 50.1])
    assert np.isnan(channels["alpha1"][:, -1]).all()


def test_swan_tells_land_from_damage(tmp_path):
    assert "land" in outcome(tmp_path, spec1d(), select={"site": 1}).refusal
    assert "as on land" in outcome(tmp_path, spec1d(), latitude=50, longitude=-5).told
    assert outcome(tmp_path, spec1d()[:-100], select={"site": 2}).block.damaged_rows == 1
    assert "cut short" in outcome(tmp_path, swan(times=None)[:-100], start_time=NOON).refusal
    assert "hot-start" in outcome(tmp_path, swan().replace("Dens", "AcDens")).refusal


def test_negative_cells_are_neither_land_nor_missing(tmp_path):
    text = swan().replace("\n0 0 ", "\n-5 0 ")
    assert text != swan() and not outcome(tmp_path, text).block.damaged_rows
    assert_is_the_sea(outcome(tmp_path, text), modelled=True)
    values = PER_DEGREE.copy()
    values[:, 24:26], values[:, 29] = -1e-7, -99
    density = netcdf(tmp_path, efth(values)).block.channels["efth"]
    assert (density[:, 24:26] == 0).all() and (density[:, 29] < 0).all()


def test_tpar_tells_what_it_assumes_and_the_keys_settle_it(tmp_path):
    text = "TPAR\n20240315.1200 1.5 9. 30. 22.\n  20240315.130000\t1.6  8.5 -110 26\n"
    found = outcome(tmp_path, text)
    assert len(found.receipt.notices) == 3 and all(word in found.told for word in ("MEAN", "DEGREES", "NAUTICAL"))
    assert_allclose(found.block.time, [START, START + 3600])
    assert {name: list(values) for name, values in found.block.channels.items()} == {
        "hm0": [1.5, 1.6],
        "tp": [9, 8.5],
        "dp": [30, 250],
    }
    found = outcome(tmp_path, text, columns={"tm01": 3, "spread_mean": 5}, units={"dp": "deg towards cartesian"})
    assert not found.told and "tp" not in found.block.channels
    assert_allclose([found.block.channels[name][0] for name in ("tm01", "dp", "spread_mean")], [9, 240, 22])
    assert not outcome(tmp_path, text, columns={"tp": 3}, units={"dp": "deg from"}, ignore=["spread"]).told


def library_dataset(sites=1):
    values = np.stack([(site + 1) * PER_DEGREE for site in range(sites)], axis=1)
    axes = {"time": TIME, "site": np.arange(sites) + 1, "freq": FREQ, "dir": FROM}
    places = {"lat": ("site", 50 + np.arange(sites) / 10), "lon": ("site", np.full(sites, -5.0))}
    dataset = xr.Dataset({"efth": (list(axes), values), **places}, axes)
    return dataset.assign(dpt=30 + 0 * dataset.efth.sum(["freq", "dir"]))


def test_json_of_wavespectra(tmp_path):
    wavespectra.SpecDataset(library_dataset(2)).to_json(tmp_path / "made.json")
    text = (tmp_path / "made.json").read_text()
    assert "latitude" in outcome(tmp_path, text).refusal
    assert_is_the_sea(outcome(tmp_path, text, latitude=50.1, longitude=-5), 2)
    assert outcome(tmp_path, text, select={"site": 1}, timezone="+01:00").block.time[0] == START
    assert "cut short" in outcome(tmp_path, text[:-500]).refusal


def test_octopus(tmp_path):
    # The format rounds directions to whole degrees.
    dataset = library_dataset().assign_coords(dir=FROM + 0.5)
    dataset.spec.to_octopus(str(tmp_path / "made.oct"))
    text = (tmp_path / "made.oct").read_text()
    states = swellbook.analyze(tmp_path / "made.oct", declination=10)
    assert_allclose(states.hm0, HM0, rtol=3e-3)
    assert_allclose([states.dm, states.depth, states.latitude, states.origin], [[240.5], [30], [50], [5]] * np.ones(3))
    assert outcome(tmp_path, text, timezone="+01:00").block.time[0] == START - 3600
    assert "split it" in outcome(tmp_path, text + text).refusal


def test_obscape(tmp_path):
    shape = np.cos((np.radians(np.arange(0, 360, 15)) - MEAN) / 2) ** 8
    lines = [
        "# Station name = Bouée",
        "# Latitude [deg] = -29.5",
        "# Longitude [deg] = 31",
        f"# Timestamp = {START:.0f}",
    ]
    lines += ["# Timezone = Europe/Amsterdam", "# Directions = True North", "# Columns [deg] = 0,15,30,... 345"]
    lines += [f"# Rows [Hz] = {','.join(map(str, FREQ))}", "# Variance-density [m2/Hz/rad]"]
    lines += [",".join(map(str, each * shape / shape.sum() / np.radians(15))) for each in DENSITY[0]]
    found = outcome(tmp_path, "\r\n".join(lines).encode("cp1252"))
    assert_is_the_sea(found)
    assert found.block.instrument.true_north and found.block.channels["latitude"] == -29.5
    assert "m2/Hz/rad" in outcome(tmp_path, "\n".join(lines).replace("/rad", "/deg")).refusal
    assert "cut short" in outcome(tmp_path, "\n".join(lines[:-1])).refusal


@pytest.mark.parametrize("writer", ["to_funwave", "to_funwave_new"])
def test_funwave(tmp_path, writer):
    getattr(library_dataset().isel(time=0, site=0).spec, writer)(str(tmp_path / "made.txt"), clip=False)
    text = (tmp_path / "made.txt").read_text()
    assert "start_time" in outcome(tmp_path, text).refusal
    assert "cut short" in outcome(tmp_path, text[:-100], start_time=NOON).refusal
    found = outcome(tmp_path, text, start_time=NOON)
    assert not found.told and found.block.time == START and list(found.block.channels) == ["efth"]
    assert_allclose(found.block.channels["efth"][0], DENSITY[0], rtol=5e-3, atol=1e-6)


def test_xwaves_comes_before_the_general_matlab_reader(tmp_path):
    arrays = {"td": [time.timetuple()[:6] for time in TIME], "fd": FREQ, "thetad": FROM, "spec2d": PER_RADIAN}
    savemat(tmp_path / "made.mat", arrays)
    assert_allclose(wavespectra.read_xwaves(tmp_path / "made.mat").efth, PER_DEGREE)
    savemat(tmp_path / "made.mat", arrays | {"td": np.array(arrays["td"], float)}, do_compression=True)
    content = (tmp_path / "made.mat").read_bytes()
    assert "does not state its sense" in outcome(tmp_path, content, "a.mat").told
    assert_is_the_sea(outcome(tmp_path, content, "a.mat", units={"dm": "deg from"}))


def test_wwm_holds_action_along_cartesian_angles(tmp_path):
    omega = 2 * np.pi * FREQ
    action = (PER_RADIAN / (2 * np.pi) / omega[:, None])[:, None]
    variables = {"AC": (("ocean_time", "nbstation", "nfreq", "ndir"), action, {"units": "unknown"})}
    variables |= {"SPSIG": ("nfreq", omega), "SPDIR": ("ndir", np.radians(270 - FROM) % (2 * np.pi))}
    dataset = xr.Dataset(variables, {"ocean_time": TIME})
    assert "anticlockwise" in netcdf(tmp_path, dataset).told
    assert_is_the_sea(netcdf(tmp_path, dataset, units={"dm": "deg towards cartesian"}), modelled=True)
    dataset["HS"] = (("ocean_time", "nbstation"), HM0[:, None], {"units": "m"})
    assert_is_the_sea(netcdf(tmp_path, dataset, units={"dm": "deg towards cartesian"}), modelled=True)


def nmea(hm0, errors="0000"):
    """The spectrum is 1 m2/Hz over 25 bands of 0.01 Hz, so Hm0 is 2 m. The moments end before it does."""
    bodies = [f"W,031524,120000,3,4,{hm0},1.9,2.4,-9.00,5,8,5,240,30,240,1,16,0,0,0.1,76,{errors}"]
    bodies += ["E,031524,120000,3,0.05,0.01,25" + ",1.0" * 25]
    for name, value in (("A1", R1 * np.cos(MEAN)), ("B1", R1 * np.sin(MEAN))):
        bodies += [f"F,{name},031524,120000,3,0.05,0.01,21" + f",{value:.4f}" * 20 + ",-9.0000"]
    return "".join(f"$PNOR{body}*{reduce(xor, f'PNOR{body}'.encode()):02X}\r\n" for body in bodies)


def test_awac_sentences(tmp_path):
    (tmp_path / "a.nmea").write_text(nmea(2))
    states = swellbook.analyze(tmp_path / "a.nmea").isel(time=0)
    assert_allclose([states.hm0, states.h13, states.hmax, states.tm01], [2, 1.9, np.nan, 1 / 0.17], rtol=1e-4)
    assert_allclose([states.dm, states.spread_mean], [240, SPREAD], rtol=1e-3)
    assert states.time == TIME[0]
    assert [outcome(tmp_path, text).block.channels["qc"] for text in (nmea(0.02), nmea(2, "0A00"))] == [4, 3]
    block = outcome(tmp_path, nmea(2).replace(",1.0,", ",7.0,", 1)).block
    assert block.damaged_rows == 1 and block.instrument.gives == "parameters"


def with_parameters(name="S", **attributes):
    density = (("time", "frequency"), DENSITY.copy(), attributes or {"units": "m2/Hz"})
    heights = {name: ("time", scale * HM0, {"units": "m"}) for name, scale in (("hs", 1.02), ("hmax", 2))}
    return xr.Dataset({name: density, **heights}, {"time": TIME, "frequency": FREQ})


@pytest.mark.parametrize(
    "dataset",
    [
        with_parameters(),
        with_parameters("E", standard_name="sea_surface_wave_variance_spectral_density"),
        with_parameters("wave_spectrum", long_name="spectrum"),
    ],
)
def test_spectra_beside_parameters_are_read_with_them(tmp_path, dataset):
    found = netcdf(tmp_path, dataset)
    assert not found.told and not found.block.instrument.modelled
    assert_allclose(found.block.channels["efth"], DENSITY)
    assert_allclose(found.block.channels["hmax"], 2 * HM0)
    found = netcdf(tmp_path, dataset, columns={"hm0": "hs"})
    assert found.block.instrument.gives == "parameters" and found.receipt.format == "netcdf"
    assert netcdf(tmp_path, dataset.assign_attrs(source="SWAN 41.31")).block.instrument.modelled


def test_parameters_keep_their_flags_and_their_rows_without_a_spectrum(tmp_path):
    dataset = with_parameters().rename(hs="hm0")
    dataset["hm0_qc"] = ("time", np.int8([1, 1, 4]), {"flag_values": np.int8([1, 4]), "flag_meanings": "good bad"})
    dataset["S"] = dataset.S.isel(time=[1, 2]).rename(time="spectrum_time")
    dataset.to_netcdf(tmp_path / "a.nc")
    states = swellbook.analyze(tmp_path / "a.nc")
    assert states.origin.values.tolist() == [3, 2, 2] and (states.qc == 4).values.tolist() == [False, False, True]
    assert_allclose(states.hm0[:2], HM0[:2] * [1.02, 1], rtol=3e-3)


@pytest.mark.parametrize(
    ("dataset", "cause"),
    [
        (with_parameters("spectrum", units="J/m2/Hz"), "not understood"),
        (with_parameters().assign(S=lambda each: each.S.copy(data=2 * np.pi * DENSITY)), 'format = "efth"'),
        (with_parameters().drop_vars("frequency"), "coordinates"),
    ],
)
def test_spectra_that_cannot_be_used_leave_the_parameters_and_a_notice(tmp_path, dataset, cause):
    found = netcdf(tmp_path, dataset)
    assert "not its spectra" in found.told and cause in found.told
    assert_allclose(found.block.channels["hm0"], 1.02 * HM0)


def test_of_samples_and_spectra_those_that_are_not_read_are_told(tmp_path):
    clock = ("clock", np.arange(100.0), {"units": f"seconds since {NOON}"})
    dataset = with_parameters().drop_vars(["hs", "hmax"]).assign(heave=("clock", np.sin(clock[1]), {"units": "m"}))
    dataset = dataset.assign_coords(clock=clock)
    found = netcdf(tmp_path, dataset)
    assert "heave" in found.block.channels and 'format = "efth"' in found.told
    found = netcdf(tmp_path, dataset, format="efth")
    assert "efth" in found.block.channels and 'columns = { heave = "heave" }' in found.told
    assert "heave" in netcdf(tmp_path, dataset, format="efth", columns={"heave": "heave"}).block.channels


def wavewatch_ef(th1m, sth2m):
    given = {"th1m": th1m, "sth1m": SPREAD, "th2m": 60, "sth2m": sth2m}
    dataset = with_parameters("ef", units="m2 s", valid_max=1.0).assign_attrs(source="WAVEWATCH III (R)")
    dataset = dataset.assign({name: (("time", "frequency"), value + 0 * DENSITY) for name, value in given.items()})
    dataset = dataset.assign(frequency1=("frequency", FREQ / 1.04), frequency2=("frequency", FREQ * 1.1 / 1.04))
    return dataset.assign(th1p=("time", [20.0] * 3))


@pytest.mark.parametrize("sth2m", np.degrees(np.sqrt([2 * (1 - R2), (1 - R2) / 2])), ids=["point", "grid"])
def test_wavewatch_spectra_with_directions_by_band(tmp_path, sth2m):
    found = netcdf(tmp_path, wavewatch_ef(240, sth2m))
    channels, instrument = found.block.channels, found.block.instrument
    assert not found.told and instrument.modelled and instrument.true_north
    assert_allclose(channels["efth"], DENSITY)
    assert_allclose([channels[name][0, 11] for name in ("alpha1", "r1", "alpha2", "r2")], [240, R1, 60, R2])
    assert_allclose(instrument.edges[:-1], FREQ / 1.04, atol=1e-7)


def test_directions_by_band_that_lack_the_north_give_way_to_the_files_own(tmp_path):
    found = netcdf(tmp_path, wavewatch_ef(np.where(FREQ < 0.2, 180, 200), 50))
    assert "northern half" in found.told and "alpha1" not in found.block.channels
    assert_allclose(found.block.channels["dp"], 20)


def test_real_files(real):
    given = xr.load_dataset(path := real / "providers/resourcecode/two_days_freq.nc").squeeze()
    states = swellbook.analyze(path, ignore=["th1m"])
    assert_allclose(states.hm0, 4 * np.sqrt((given.ef * (given.frequency2 - given.frequency1)).sum("frequency")), 1e-4)
    assert_allclose([states.dm, states.dp], [given.dir, given.th1p], atol=0.01)
    assert (states.origin == 5).all()
    theirs = wavespectra.read_obscape(path := real / "providers/spectra/obscape_spec2D.csv").spec
    states = swellbook.analyze(path, band=(0.03, 2))
    assert_allclose([states.hm0, states.dm], [theirs.hs(tail=False), theirs.dm()], rtol=0.02)
