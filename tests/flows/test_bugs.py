"""A bug in swellbook is called one, and its traceback is kept. The tests plant the bugs."""

import pytest

from sites import T0, cli, waves
from swellbook.readers import registry


def planted(*_, **__):
    raise KeyError("planted")


@pytest.fixture
def reader_with_a_bug(site, monkeypatch):
    real = registry.read_blocks
    monkeypatch.setattr(
        registry, "read_blocks", lambda file, keys: (planted if "b" in file.path.stem else real)(file, keys)
    )
    site.write("a.csv", *waves(600))
    site.write("b.csv", *waves(600, T0 + 600))


def test_a_reader_s_bug_is_not_blamed_on_the_file_and_costs_no_other(site, reader_with_a_bug, monkeypatch):
    done, log = cli("run", site.config, "--direct"), site.store / "swellbook.log"
    assert (done.returncode, site.archive().time.size) == (1, 1)
    assert "raw/b.csv: the file may be sound, but reading it met a bug in swellbook (KeyError" in done.stderr
    assert str(log) in done.stderr and "Traceback" not in done.stdout + done.stderr
    monkeypatch.setenv("SWELLBOOK_DEBUG", "1")
    assert "in planted" in cli("run", site.config, "--direct").stderr
    assert log.read_text().count("in planted") == 1
    monkeypatch.undo()
    assert (site.run().written, site.status()["rejected"]) == (1, {})


def test_with_no_store_the_message_says_how_to_see_the_traceback(site, reader_with_a_bug):
    done = cli("analyze", site.raw)
    assert done.returncode == 1 and "a bug in swellbook" in done.stderr and "SWELLBOOK_DEBUG=1" in done.stderr


@pytest.mark.parametrize(
    ("command", "where"),
    [
        (("run", "--direct"), "swellbook.seastate.measurement.find_waves"),
        (("export", "bay"), "swellbook.upkeep.export.write_csv"),
        (("report",), "swellbook.report.site.write_station_page"),
    ],
)
def test_any_other_bug_is_logged_beside_the_stations(site, monkeypatch, command, where):
    site.write("a.csv", *waves(600))
    site.run()
    site.write("b.csv", *waves(600, T0 + 600))
    monkeypatch.setattr(where, planted)
    done = cli(command[0], site.config, *command[1:])
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "a bug in swellbook (KeyError: 'planted')" in done.stderr
    assert "in planted" in (site.store / "swellbook.log").read_text()


def test_a_fault_of_the_user_s_has_a_traceback_only_on_request_and_is_no_bug(site, monkeypatch):
    (site.raw / "a.bin").write_bytes(bytes(range(256)))
    assert "Traceback" not in cli("export", site.config, "nowhere").stderr
    monkeypatch.setenv("SWELLBOOK_DEBUG", "1")
    for done in (cli("export", site.config, "nowhere"), cli("run", site.config, "--direct")):
        assert "Traceback" in done.stderr and "a bug" not in done.stderr
    assert not (site.store / "swellbook.log").exists()


def test_the_log_is_never_taken_for_a_raw_file(site):
    site.configure(files="**/*.log")
    site.store.mkdir()
    (site.store / "swellbook.log").write_text("Traceback")
    assert site.run().files_found == 0
