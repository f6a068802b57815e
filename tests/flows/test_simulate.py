import tomllib
from typing import get_args

import numpy as np
import pytest
import typer
from numpy.testing import assert_allclose
from typer.testing import CliRunner

import swellbook
from sites import cli
from swellbook.core.errors import ConfigError
from swellbook.simulation.formats import FORMATS
from swellbook.simulation.output import Output
from swellbook.simulation.raw_files import write_records
from swellbook.simulation.sea import System
from swellbook.simulation.sensors import Recorder, Sensor
from swellbook_flows.cli.simulate import simulate

APP = typer.Typer()
APP.command()(simulate)
KINDS = [*(("table", sensor) for sensor in get_args(Sensor)), *((n, f.sensors[0]) for n, f in FORMATS.items())]


def run(folder, flags, *more):
    done = CliRunner().invoke(APP, [str(folder), *flags.split(), *map(str, more)], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.output


def analysed(folder, flags, *more):
    run(folder, flags, *more)
    keys = tomllib.loads((folder / "stations.toml").read_text())["stations"]["simulated"]
    del keys["silent_after"]
    return swellbook.analyze([folder / pattern for pattern in keys.pop("files")], **keys)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def apart(one, other):
    return abs((one - other + 180) % 360 - 180).max()


@pytest.mark.parametrize(("format", "sensor"), dict.fromkeys(KINDS))
def test_each_sensor_and_format_reads_back(tmp_path, format, sensor):
    for seed, direction in enumerate((20, 115, 200, 305) if sensor in ("buoy", "pitch-roll", "puv") else (0,)):
        flags = f"--format {format} --sensor {sensor} --hm0 1.5 --tp 8 --direction {direction} --depth 9 --seed {seed}"
        state = analysed(tmp_path, flags).squeeze("time")
        assert (state.qc, state.coverage) == (1, 1)
        assert_allclose([state.hm0, state.te], [1.5, 0.9033 * 8], rtol=0.03)
        assert state.tp == pytest.approx(8, rel=0.05)
        if direction:
            assert apart(state.dm, direction) < 2 and apart(state.dp, direction) < 6
            assert state.spread_mean == pytest.approx(25, abs=2)


@pytest.mark.parametrize(
    ("shape", "ratio"), [("--spectrum bretschneider", 0.8572), ("--gamma 1", 0.8572), ("", 0.9033)]
)
def test_the_shape_of_the_spectrum(tmp_path, shape, ratio):
    assert analysed(tmp_path, f"{shape} --count 4").te.mean() == pytest.approx(10 * ratio, rel=0.01)


def test_tma_moves_energy_to_short_waves_in_shallows(tmp_path):
    state = analysed(tmp_path, "--spectrum tma --depth 5")
    assert state.hm0.item() == pytest.approx(2, rel=0.03) and state.te.item() < 8.3


def test_two_systems_and_their_summary_as_a_measured_sea(tmp_path):
    run(tmp_path / "a", "--system hm0=1.2,tp=15,direction=310,spread=10 --system hm0=1.6,tp=6,direction=170")
    assert cli("run", tmp_path / "a/stations.toml", "--direct").returncode == 0
    (summary,) = tmp_path.glob("a/store/simulated/current/seastates/*/*/*.nc")
    first = swellbook.open_archive(tmp_path / "a/stations.toml", "simulated")
    second = analysed(tmp_path / "b", "--count 2 --seed 1 --measured", summary)
    for states, asked in ((first, 2), (second, first.hm0.item())):
        assert_allclose(states.hm0, asked, rtol=0.03)
        # 14.4 % of a JONSWAP swell lies above 1.5 times its peak frequency, and counts as wind sea.
        assert_allclose(states.hm0_swell, 1.2 * 0.856**0.5, rtol=0.04)
        assert apart(states.dm_swell, 310) < 3 and apart(states.dm_sea, 170) < 4
    assert "remove it" in run(tmp_path / "a", "")


def test_measured_spectra_come_in_turn_with_the_direction_of_the_flag(tmp_path):
    path = tmp_path / "41000w2020.txt"
    bands = " ".join(f"{0.03 + 0.01 * n:.3f}" for n in range(38))
    rows = (
        f"2020 01 01 0{hour} 00 " + "0.00 " * 7 + f"{peak:.2f} " * 4 + "0.00 " * 27
        for hour, peak in enumerate((6.25, 25))
    )
    path.write_text("\n".join([f"#YY  MM DD hh mm {bands}", *rows, ""]))
    states = analysed(tmp_path / "sea", "--count 3 --direction 45 --measured", path)
    assert_allclose(states.hm0, [2, 4, 2], rtol=0.03)
    assert_allclose(states.tm01, 1 / 0.115, rtol=0.01)
    assert apart(states.dm, 45) < 2


@pytest.mark.parametrize("format", ["table", "spotter"])
def test_the_focus_lands_where_asked(tmp_path, format):
    run(tmp_path, f"--focus 402 --format {format} --system hm0=0.3,tp=9 --system hm0=0.4,tp=7 --start 2020-05-06T07:00")
    heave = swellbook.read(next(tmp_path.glob("raw/*"))).heave
    assert heave.idxmax() == np.datetime64("2020-05-06T07:06:42")
    assert_allclose([4 * heave.std(), heave.max()], [0.5, 0.625], rtol=0.005)
    state = swellbook.analyze(tmp_path / "raw/*")
    assert state.qc == 1
    assert_allclose([state.hm0, state.crest_max], [[0.5], [0.625]], rtol=0.03)


@pytest.mark.parametrize(
    ("flags", "hm0"),
    [
        ("--record-length 1024 --start 2024-03-01T12:07:11+02:00 --sample-rate 4", 2),
        ("--hm0 0.1 --tp 1.2 --sample-rate 20 --record-length 120", 0.1),
        ("--tp 30 --record-length 7200 --sample-rate 1", 2),
        ("--sensor range --depth 20 --sensor-height 26 --sample-rate 2.56", 2),
    ],
)
def test_the_configuration_fits_unusual_records(tmp_path, flags, hm0):
    states = analysed(tmp_path, f"{flags} --count 2")
    assert states.coverage.values.tolist() == [1, 1]
    assert_allclose(states.hm0, hm0, rtol=0.06)


@pytest.mark.parametrize("format", FORMATS)
def test_faults_are_found(tmp_path, format):
    state = analysed(tmp_path, f"--format {format} --spikes 60 --gaps 9 --noise 0.001")
    assert (state.qc_spikes, state.qc_gaps) == (3, 3)
    assert state.coverage.item() == pytest.approx(0.85, abs=0.01)


def test_years_of_parameters_run_on_into_raw_records(tmp_path):
    table = analysed(tmp_path, "--years 0.1 --depth 40")
    assert table.sizes["time"] == 292
    for name in ("hm0", "tp", "te", "tm02", "dp", "dm", "power", "epsilon0", "power_direction", "directionality"):
        assert table[name].notnull().all()
    # The same weather, with records in the place of the second half of the table.
    records = analysed(tmp_path, "--years 0.05 --depth 40 --count 30 --format datawell").isel(time=slice(146, None, 6))
    table = table.sel(time=records.time)
    for name in ("hm0", "te", "tm02", "power", "epsilon0", "directionality"):
        assert_allclose(records[name], table[name], rtol=0.06)
    assert apart(records.dm, table.dm) < 3 and apart(records.power_direction, table.power_direction) < 3


@pytest.mark.parametrize("flags", ["--years 0.01 --count 1", *(f"--format {name} --noise 0.01" for name in FORMATS)])
def test_the_same_seed_gives_the_same_bytes(tmp_path, flags):
    for name, seed in (("a", 5), ("b", 5), ("c", 6)):
        run(tmp_path / name, f"{flags} --seed {seed}")
    assert contents(tmp_path / "a") == contents(tmp_path / "b") != contents(tmp_path / "c")


def test_records_can_share_a_file(tmp_path):
    output = Output(tmp_path, ["raw"])
    write_records(output, "raw", Recorder("heave", record_length=100), "table", [[System()]] * 5, 1.7e9, 0, 3)
    assert [swellbook.read(path).sizes["time"] for path in output.written] == [600, 400]


def test_a_new_simulation_replaces_the_last_and_keeps_the_rest(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert "Wrote 7 simulated files" in run(tmp_path, "--count 7")
    assert "0001_FLT.CSV" in run(tmp_path, "--format spotter")
    assert {path.name for path in contents(tmp_path)} == {"notes.txt", "simulated.txt", "stations.toml", "0001_FLT.CSV"}


@pytest.mark.parametrize("name", ["stations.toml", "simulated.txt", "raw/0001_FLT.CSV", "raw/0002_FLT.CSV"])
def test_a_file_that_is_not_its_own_is_never_touched(tmp_path, name):
    run(tmp_path, "--format spotter")
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(ConfigError, match="another folder"):
        run(tmp_path, "--format spotter --count 2")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "flags",
    [
        *("--depth -5", "--tp -8", "--hm0 nan", "--spread 90", "--count 0", "--seed -1", "--years -1", "--noise -1"),
        *("--start soon", "--start 1800-01-01", "--start 2020-01-01T00:00:30 --format datawell", "--focus 1800"),
        *("--sensor-height 11 --sensor pressure", "--sensor-height 1", "--sensor-height 6 --depth 5 --sensor range"),
        *("--sample-rate 0.5 --tp 6", "--format datawell --hm0 0.3 --tp 2.5", "--sample-rate 4 --format spotter"),
        *("--format owhl --sensor buoy", "--record-length 40", "--record-length 101 --sample-rate 2.5", "--gaps 60"),
        *("--system hm0=1", "--system hm0=1,tp=-2", "--system hs=1", "--system hm0=x", "--system 1,2", "--depth 2"),
        *("--hm0 8 --tp 4", "--hm0 1 --years 1", "--sensor heave --years 1", "--measured nothing.nc"),
        "--gamma 2 --spectrum bretschneider",
    ],
)
def test_a_wrong_flag_is_named_and_nothing_is_written(tmp_path, flags):
    with pytest.raises(ConfigError, match=flags.split()[0]):
        run(tmp_path, flags)
    assert not list(tmp_path.iterdir())


def test_parameters_alone_are_no_measured_spectrum(tmp_path):
    run(tmp_path, "--years 0.01")
    with pytest.raises(ConfigError, match="no usable spectrum"):
        run(tmp_path, "--measured", tmp_path / "parameters.csv")


def test_the_height_that_is_advised_for_a_range_sensor_clears_the_tide(tmp_path):
    flags = "--sensor range --depth 20 --tide 2 --hm0 2 --sensor-height"
    with pytest.raises(ConfigError, match=r"raise --sensor-height to 24\.5 m"):
        run(tmp_path, f"{flags} 23")
    assert_allclose(analysed(tmp_path, f"{flags} 24.5").hm0, 2, rtol=0.06)
