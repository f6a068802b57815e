from pathlib import Path

import pytest

from swellbook.core.errors import ConfigError
from swellbook.ingest.config import load_config


def load(tmp_path, text):
    (tmp_path / "c.toml").write_text(text)
    return load_config(tmp_path / "c.toml")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sensor_hieght = 1", "unknown key `sensor_hieght`; did you mean `sensor_height`"),
        ("depth = -3", "`depth`.*greater than 0"),
        ("depth = nan", "`depth`"),
        ("taper = 'han'", "`taper`.*'hann'"),
        ("band = [1, 0.1]", "`band`"),
        ("timezone = 'Mars/Base'", "`timezone`"),
        ("format = 'datawel'", "`format`.*did you mean `datawell`"),
        ("format = 'owhl'", "`sensor_height` is missing"),
        ("columns = { heav = 2 }", "`columns`.*did you mean `heave`"),
        ("atmosphere = 101.3", "`atmosphere`.*hPa"),
        ("quality = { jmp = 1 }", "did you mean `jump`"),
        ("depth = ", "not valid TOML.*line 3"),
    ],
)
def test_a_wrong_key_is_named(tmp_path, line, message):
    with pytest.raises(ConfigError, match=rf"c\.toml.*{message}"):
        load(tmp_path, f"[stations.a]\nfiles = 'x'\n{line}\n")


def test_a_station_overrules_the_defaults_and_paths_start_from_the_file(tmp_path):
    config = load(
        tmp_path, "store = 's'\n[defaults]\ndepth = 5\ntaper = 'none'\n[stations.a]\nfiles = 'x'\ndepth = 7\n"
    )
    assert (config.station("a").settings.depth, config.station("a").settings.taper) == (7, "none")
    assert config.store == tmp_path / "s"


def test_an_unknown_station_suggests_the_nearest(tmp_path):
    with pytest.raises(ConfigError, match="did you mean `harbour`"):
        load(tmp_path, "[stations.harbour]\nfiles = 'x'\n").station("harbor")


@pytest.mark.parametrize("path", sorted(Path(__file__).parents[2].glob("config/*.toml")), ids=lambda path: path.name)
def test_each_example_runs(path, tmp_path):
    from sites import cli

    done = cli("run", path, "--direct", "--store", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    for station in load_config(path).stations:
        assert list(tmp_path.glob(f"{station}/current/archive/*.nc"))
