"""One simulated sea, written in each model's and buoy's conventions, must always come back the same."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from wavespectra.input.ww3 import from_ww3

import swellbook
from reading import START, outcome
from sites import Site, waves
from spectral_seas import (
    CARTESIAN,
    DENSITY,
    FREQ,
    FROM,
    MEAN,
    PER_DEGREE,
    PER_RADIAN,
    R1,
    R2,
    TIME,
    TO,
    assert_is_the_sea,
    efth,
    netcdf,
    swan,
)


def wavewatch():
    direction = {"standard_name": "sea_surface_wave_to_direction", "units": "degree"}
    values = np.stack([PER_RADIAN, 2 * PER_RADIAN], axis=1)
    return xr.Dataset(
        {
            "efth": (("time", "station", "frequency", "direction"), values, {"units": "m2 s rad-1"}),
            "latitude": (("time", "station"), [[50.0, 50.2]] * 3),
            "longitude": (("time", "station"), [[355.0, 355.0]] * 3),
            "dpt": (("time", "station"), [[30.0, 40.0]] * 3),
        },
        {"time": TIME, "station": [7, 9], "frequency": FREQ, "direction": ("direction", TO, direction)},
    )


@pytest.mark.parametrize(
    "dataset",
    [
        efth(),
        efth().transpose("dir", "time", "freq").isel(freq=slice(None, None, -1)),
        efth(PER_RADIAN, "m^2/Hz/rad", directions=np.radians(TO), sense="going towards"),
        efth(directions=CARTESIAN, sense="Cartesian"),
        efth(PER_RADIAN / (2 * np.pi), "m2 s rad-2", 2 * np.pi * FREQ, "rad s-1"),
        efth(np.dstack([PER_DEGREE, PER_DEGREE[..., :1]]), directions=np.append(FROM, FROM[0] + 360)),
    ],
    ids=["plain", "other order", "radians towards", "cartesian", "angular", "closed circle"],
)
def test_any_efth_is_read_as_it_states(tmp_path, dataset):
    assert_is_the_sea(netcdf(tmp_path, dataset))


def test_what_a_file_does_not_state_is_told_and_can_be_set(tmp_path):
    silent = efth(directions=TO, sense="")
    assert "does not state its sense" in netcdf(tmp_path, silent).told
    assert_is_the_sea(netcdf(tmp_path, silent, units={"dm": "deg towards"}))
    assert "per degree" in netcdf(tmp_path, efth(unit="")).told


@pytest.mark.parametrize(
    ("dataset", "cause"),
    [
        (efth(unit="J/m2/Hz/degr"), "not understood"),
        (efth(freq_unit="s"), "not understood"),
        (efth().isel(dir=slice(8)), "only 120°"),
        (efth().isel(time=0), "along time"),
        (efth().expand_dims(member=[1, 2]), "select"),
        (efth().drop_vars("freq"), "coordinates"),
    ],
)
def test_spectra_that_would_be_a_guess_are_refused(tmp_path, dataset, cause):
    assert cause in netcdf(tmp_path, dataset).refusal


def test_one_dimensional_spectra_have_no_directions(tmp_path):
    found = netcdf(tmp_path, xr.Dataset({"efth": (("time", "freq"), DENSITY)}, {"time": TIME, "freq": FREQ}))
    assert list(found.block.channels) == ["efth"] and not found.told
    assert_allclose(found.block.channels["efth"], DENSITY)


def test_wavewatch_sites_are_chosen_and_never_merged(tmp_path):
    assert "latitude" in (refusal := netcdf(tmp_path, wavewatch()).refusal) and "select" in refusal
    assert_is_the_sea(netcdf(tmp_path, wavewatch(), select={"station": 7}), modelled=True)
    found = netcdf(tmp_path, wavewatch(), latitude=50.19, longitude=-5)
    assert_is_the_sea(found, 2, modelled=True)
    assert [found.block.channels[name][0] for name in ("latitude", "longitude", "depth")] == [50.2, -5, 40]


def test_a_lone_site_that_is_far_away_is_told(tmp_path):
    assert "as far away" in netcdf(tmp_path, wavewatch().isel(station=[0]), latitude=50, longitude=5).told
    assert "as far away" in outcome(tmp_path, swan(), latitude=50, longitude=5).told


def test_what_wavespectra_saves_is_not_turned_twice(tmp_path):
    dataset = wavewatch().isel(station=[0])
    dataset.direction.attrs["globwave_name"] = "direction"
    assert_is_the_sea(netcdf(tmp_path, from_ww3(dataset), ignore=["dir"]))


def test_wavewatch_may_pack_logarithms_and_state_another_sense(tmp_path):
    dataset = wavewatch().isel(station=[0])
    dataset["efth"] = np.log10(dataset.efth + 1e-12).assign_attrs(units="log10(m2 s rad-1 +1E-12)", valid_min=0)
    dataset.efth.encoding = {"dtype": "i2", "scale_factor": 0.0004, "_FillValue": -32767}
    dataset["direction"] = ("direction", FROM, {"standard_name": "sea_surface_wave_from_direction"})
    assert_is_the_sea(netcdf(tmp_path, dataset), modelled=True)


def test_era5_takes_the_nearest_wet_cell(tmp_path):
    # Its first direction is towards 7.5°, and it leaves out what is small.
    values = np.roll(np.log10(PER_RADIAN.clip(1e-9)), 12, axis=-1)
    grid = np.full((*values.shape, 2, 2), np.nan)
    grid[..., 1, 0] = np.where(values < -6, np.nan, values)
    axes = {"valid_time": TIME, "frequencyNumber": np.arange(1, 31), "directionNumber": np.arange(1, 25)}
    axes |= {"latitude": [50.5, 50.0], "longitude": [0.0, 0.5]}
    dataset = xr.Dataset({"d2fd": (list(axes), grid)}, axes)
    assert_is_the_sea(netcdf(tmp_path, dataset, latitude=50, longitude=0.1), modelled=True)
    assert "as on land" in netcdf(tmp_path, dataset, latitude=50, longitude=0.4).receipt.notices[0]
    assert "land" in netcdf(tmp_path, dataset.isel(latitude=[0]), latitude=50.5, longitude=0).refusal
    assert "land" in netcdf(tmp_path, dataset.isel(latitude=[0], longitude=[0])).refusal
    assert (
        "all of them"
        in netcdf(tmp_path, dataset.isel(frequencyNumber=slice(2, None), latitude=[1], longitude=[0])).refusal
    )


@pytest.mark.parametrize(("convention", "directions"), [("nautical", FROM), ("cartesian", CARTESIAN)])
def test_swan_netcdf(tmp_path, convention, directions):
    axes = {"time": TIME, "frequency": FREQ, "direction": ("direction", np.radians(directions), {"units": "radians"})}
    density = xr.DataArray(PER_RADIAN, axes, list(axes), attrs={"units": "m2 s rad-1"}).expand_dims("points", 1)
    dataset = xr.Dataset({"density": density}, attrs={"Directional_convention": convention})
    assert_is_the_sea(netcdf(tmp_path, dataset), modelled=True)


def test_wpto_is_cartesian_with_a_notice(tmp_path):
    axes = {"time_index": TIME, "frequency": FREQ, "direction": CARTESIAN, "gid": [58]}
    dataset = xr.Dataset({"spectral_density": (list(axes), PER_DEGREE[..., None])}, axes)
    assert "anticlockwise" in netcdf(tmp_path, dataset).told
    assert_is_the_sea(netcdf(tmp_path, dataset, ignore=["direction", "spectral_density"]), modelled=True)


def test_ndbc_netcdf_keeps_a_density_that_has_no_direction(tmp_path):
    given = {"spectral_wave_density": DENSITY, "mean_wave_dir": 240, "wave_spectrum_r1": R1}
    dataset = xr.Dataset(
        {name: (("time", "frequency"), values + 0 * DENSITY) for name, values in given.items()},
        {"time": TIME, "frequency": FREQ},
    )
    dataset.mean_wave_dir[0] = 999
    dataset.expand_dims(latitude=[27.5], longitude=[-83.0]).to_netcdf(tmp_path / "a.nc")
    states = swellbook.analyze(tmp_path / "a.nc", declination=10)
    assert_allclose(states.dm, [np.nan, 240, 240], atol=0.01)
    # The integral of the Gaussian.
    assert_allclose(states.hm0, 4 * np.sqrt(np.array([4, 5, 6]) * 0.03 * np.sqrt(np.pi)), rtol=3e-3)
    assert (states.origin == 2).all() and (states.latitude == 27.5).all()


def test_swan_text_in_each_of_its_forms(tmp_path):
    assert_is_the_sea(outcome(tmp_path, gzip.compress(swan().encode())), modelled=True)
    assert_is_the_sea(outcome(tmp_path, swan(axis=("CDIR", CARTESIAN), unit=("J/m2/Hz/degr", 10055.25))), modelled=True)
    assert "start_time" in outcome(tmp_path, swan(times=None)).refusal
    assert_is_the_sea(outcome(tmp_path, swan(times=None), start_time="2024-03-15T12:00"), modelled=True)
    assert "cut short" in outcome(tmp_path, swan().split("NDIR")[0] + "QUANT\n3\n").refusal


def test_swan_sites_keep_their_own_positions(tmp_path):
    text = swan([(-5, 50.1, 1), (-4.9, 50.1, 2), (-5, 50, 3), (-4.9, 50, 0)])
    assert_is_the_sea(outcome(tmp_path, text, latitude=50.1, longitude=-4.9), 2, modelled=True)
    assert_is_the_sea(outcome(tmp_path, text, latitude=50, longitude=-4.91, ignore=["place"]), 3, modelled=True)
    assert "land" in outcome(tmp_path, text, select={"site": 4}).refusal
    in_metres = swan([(5, 50, 1), (6, 50, 2)], place="LOCATIONS")
    assert "select" in outcome(tmp_path, in_metres, latitude=50, longitude=5).refusal
    assert "latitude" not in outcome(tmp_path, in_metres, select={"site": 2}).block.channels


def test_swan_table_is_a_models_parameters(tmp_path):
    text = "%\n%\n% Run:1  Table:P   SWAN version:41.31\n%\n%  Time  Hsig  RTpeak  Dir\n%  [ ]  [m]  [sec]  [degr]\n%\n"
    text += "20240315.120000  1.5  9.0  30.0\n20240315.130000  1.6  -9.0  -999.0\n"
    assert "NAUTICAL" in outcome(tmp_path, text).told
    block = outcome(tmp_path, text, units={"dm": "deg towards cartesian"}).block
    assert_allclose(block.time, [START, START + 3600])
    assert_allclose([block.channels[name] for name in ("tp", "dm")], [[9, np.nan], [240, np.nan]])
    assert block.instrument.modelled


def wavewatch_text():
    lines = ["'WAVEWATCH III SPECTRA'     30    24     2 'points'"]
    lines += [" ".join(f"{value:.3E}" for value in axis) for axis in (FREQ, np.radians(TO))]
    for at, time in enumerate(TIME):
        lines.append(f"{time:%Y%m%d %H%M%S}")
        for scale, name in enumerate(("north", "south"), 1):
            lines.append(f"'{name:10}'  2{scale}.67-158.12     472.7   5.00  60.0   0.05 139.8")
            lines += [" ".join(f"{value:.3E}" for value in row) for row in scale * PER_RADIAN[at].T.clip(1e-30)]
    return "\n".join(lines) + "\n"


def test_wavewatch_text(tmp_path):
    assert "north, south" in outcome(tmp_path, wavewatch_text()).refusal
    found = outcome(tmp_path, wavewatch_text(), select={"site": "south"})
    assert_is_the_sea(found, 2, modelled=True)
    assert [found.block.channels[name][0] for name in ("latitude", "longitude", "depth")] == [22.67, -158.12, 472.7]


@pytest.mark.parametrize(("text", "site"), [(swan(), 1), (wavewatch_text(), "south")], ids=["swan", "wavewatch"])
def test_a_cut_costs_only_the_last_spectrum(tmp_path, text, site):
    block = outcome(tmp_path, text[:-500], select={"site": site}).block
    assert block.damaged_rows == 1 and np.isfinite(block.channels["efth"]).any(axis=1).sum() == 2


def test_triaxys_report_obeys_its_zone(tmp_path):
    freq, directions = 0.01 * np.arange(30), np.arange(0, 361, 15)
    shape = np.cos((np.radians(directions) - MEAN) / 2) ** 8
    text = "TRIAXYS BUOY DATA REPORT - TAS1 - 4830.0000S16615.0000W\nTYPE = DIRECTIONAL SPECTRUM\n"
    text += "DATE = 2024-03-15 14:00(UTC+2)\nNUMBER OF FREQUENCIES = 30\nINITIAL FREQUENCY (Hz) = 0.0\n"
    text += "FREQUENCY SPACING (Hz) = 0.01\nDIRECTION SPACING (DEG) = 15\nROWS = 0.00 TO 0.29 Hz\n"
    text += "".join(" ".join(map(str, each * shape / shape[:-1].sum() / 15)) + "\n" for each in freq)
    block = outcome(tmp_path, text).block
    assert block.time.tolist() == [START]
    assert_allclose(block.channels["efth"][0], freq[1:])
    assert_allclose(block.channels["b1"], R1 * np.sin(MEAN))
    assert (block.channels["latitude"], block.channels["longitude"]) == (-48.5, -166.25)
    assert "wavespectra cannot read it" in outcome(tmp_path, text[:-900]).refusal


def sofar_rows():
    travel = np.radians(30)
    moments = {"a1": R1 * np.cos(travel), "b1": R1 * np.sin(travel)}
    moments |= {"a2": R2 * np.cos(2 * travel), "b2": R2 * np.sin(2 * travel), "direction": 240, "directionalSpread": 36}
    bands = {name: [value] * 30 for name, value in moments.items()}
    return [bands | {"frequency": FREQ.tolist(), "varianceDensity": density.tolist()} for density in DENSITY]


def test_sofar_json_with_spectra_or_parameters(tmp_path):
    stamps = [{"timestamp": f"{time:%Y-%m-%dT%H:%M:%S}.000Z", "latitude": 1, "longitude": 2} for time in TIME]
    spectra = [row | stamp for row, stamp in zip(sofar_rows(), stamps, strict=True)]
    parameters = [stamp | {"significantWaveHeight": 2, "meanPeriod": 7} for stamp in stamps]

    def answer(**lists):
        return outcome(tmp_path, json.dumps({"data": {"spotterId": "SPOT-1", **lists}}))

    assert_is_the_sea(answer(waves=parameters, frequencyData=spectra))
    assert_is_the_sea(answer(waves=[], frequencyData=spectra))
    assert_is_the_sea(answer(waves=parameters[::-1], frequencyData=spectra))
    bare = answer(frequencyData=[{name: row[name] for name in row if name[1] not in "12"} for row in spectra])
    assert_allclose(bare.block.channels["alpha1"], 240)
    assert answer(waves=parameters).block.channels["tm01"].tolist() == [7, 7, 7]
    assert "no waves" in answer(waves=[]).refusal


def test_sofar_csv(tmp_path):
    rows = [
        {"Epoch Time": time.timestamp(), "Latitude (deg)": 1}
        | {f"{name.replace('frequency', 'f')}_{at} ": value for name in row for at, value in enumerate(row[name])}
        for time, row in zip(TIME, sofar_rows(), strict=True)
    ]
    assert_is_the_sea(outcome(tmp_path, pd.DataFrame(rows).to_csv(index=False)))


def test_our_own_files_give_their_spectra_and_all_else(tmp_path):
    site = Site(tmp_path)
    site.write("samples.csv", *waves(1200))
    site.table("table.csv", [0.5, 0.75], [1.0, 1.1])
    site.run()
    archive, again = site.archive(), swellbook.analyze(site.current / "archive/*.nc")
    assert again.origin.values.tolist() == [2, 2, 3, 3]
    for name in ("hm0", "te", "tp", "hmax", "h13"):
        assert_allclose(again[name], archive[name], rtol=1e-4)
    assert_allclose(swellbook.analyze(site.current / "seastates").epsilon0, archive.epsilon0[:2], rtol=1e-4)
    assert swellbook.analyze(site.current / "seastates", band=(0.15, 1)).hm0[0] < 0.9 * archive.hm0[0]


def test_real_spectra_agree_with_their_providers(real):
    folder = real / "providers/spectra"
    given = pd.DataFrame(json.loads((folder / "spotter_20180214.json").read_text())["data"]["waves"])
    states = swellbook.analyze(folder / "spotter_20180214.json")
    assert_allclose(states.hm0, given.significantWaveHeight, atol=0.01)
    assert_allclose([states.dm, states.dp], [given.meanDirection, given.peakDirection], atol=0.1)
    table, states = np.loadtxt(folder / "swanfile.tab", comments="%"), swellbook.analyze(folder / "swanfile.spec")
    assert_allclose([states.hm0, states.dm], table[:, 1:3].T, rtol=5e-3)
    with pytest.raises(swellbook.SwellbookError, match="120°"):
        swellbook.analyze(real / "providers/wpto/dir_spectra.nc")
