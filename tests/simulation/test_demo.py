from pathlib import Path

import numpy as np
import pytest

import swellbook
from swellbook.core.errors import ConfigError
from swellbook.ingest.config import load_config
from swellbook.simulation.demo import write_demo, write_examples


def test_the_demo_has_history_a_storm_faults_and_a_tide(tmp_path):
    assert list(load_config(write_demo(tmp_path)).stations) == ["buoy", "pressure"]
    days = np.diff(swellbook.read(tmp_path / "raw/history.csv").time.values) / np.timedelta64(1, "D")
    assert (round(days.sum() / 365.25), (days > 20).sum()) == (12, 2)
    buoy = swellbook.analyze(tmp_path / "raw/buoy/*", depth=60)
    assert buoy.hm0.max() > 2 * buoy.hm0.min()
    assert (buoy.qc_spikes.max(), buoy.qc_gaps.max(), buoy.qc.median()) == (3, 4, 1)
    barometer = str(tmp_path / "raw/barometer.csv")
    gauge = swellbook.analyze(tmp_path / "raw/pressure/*", sensor_height=0.5, atmosphere=barometer)
    middle = (gauge.time.values - np.datetime64("1970")) / np.timedelta64(1, "s") + 900
    np.testing.assert_allclose(gauge.depth, 8 + 1.2 * np.cos(2 * np.pi * middle / 44714), atol=0.01)


def test_the_demo_leaves_another_configuration_alone(tmp_path):
    (tmp_path / "stations.toml").write_text("mine")
    with pytest.raises(ConfigError, match="another folder"):
        write_demo(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_examples_are_the_files_in_data(tmp_path):
    write_examples(tmp_path)
    made, kept = (sorted(folder.glob("raw/*/*")) for folder in (tmp_path, Path(__file__).parents[2] / "data"))
    assert len(made) == 4
    for new, old in zip(made, kept, strict=True):
        channel = "heave" if new.suffix == ".raw" else "pressure"
        np.testing.assert_allclose(swellbook.read(new)[channel], swellbook.read(old)[channel], rtol=1e-5, atol=0.011)
