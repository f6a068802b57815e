"""`withdraw`, `prefer`, and files that disagree."""

import gzip
import shutil

import numpy as np
import pytest
import xarray as xr

import swellbook
from ready_files import HOUR0
from sites import T0, assert_summaries_match_archive, waves
from swellbook.upkeep.versions import reprocess


@pytest.mark.parametrize("deleted", [[], ["other*"], ["*"]])
def test_a_wrong_file_is_named_taken_out_and_put_back(site, deleted):
    site.write("a.csv", *waves(600))
    site.write("other.csv", *waves(1200, scale=3))
    remarks = "".join(site.run().remarks())
    assert "raw/other.csv and raw/a.csv disagree at 2023-12-31T23:00:00Z" in remarks
    wrong = site.heights()
    for path in (path for pattern in deleted for path in site.raw.glob(pattern)):
        path.unlink()
    site.run()
    before = site.heights()
    site.configure(withdraw="raw/other*")
    assert "1 removed as withdrawn" in "".join(site.run().remarks())
    assert site.heights() == {0: pytest.approx(wrong[0] / 3, abs=1e-3)}
    assert_summaries_match_archive(site)
    with xr.open_dataset(site.summaries()[0]) as summary:
        assert summary.sizes["wave"] == summary.n_waves.item()
    site.configure()
    site.run()
    # Of two equals that are only kept, the one that stands stays.
    third = pytest.approx(before[0] / 3, abs=1e-3)
    assert site.heights() == (before | {0: third} if deleted == ["*"] else before)
    assert site.is_sound()


def test_a_record_that_was_spliced_with_a_withdrawn_file_is_made_again_without_it(site):
    site.write("a.csv", *waves(400))
    other = site.write("other.csv", *waves(200, T0 + 400, scale=3))
    site.run()
    other.unlink()
    site.configure(withdraw="raw/other.csv")
    site.run()
    assert site.archive().coverage.item() == pytest.approx(2 / 3)


def test_a_withdrawn_file_stays_out_when_it_is_packed_moved_or_reprocessed(site):
    site.table("a.csv", [0], 1.0)
    path = site.table("other.csv", [0, 1], 3.0)
    site.configure(files="raw", withdraw="raw/other.csv")
    site.run()
    packed = site.raw / "other.csv.gz"
    packed.write_bytes(gzip.compress(path.read_bytes()))
    path.unlink()
    site.run()
    (site.raw / "2024").mkdir()
    packed.rename(site.raw / "2024/x.gz")
    site.run(reprocess, promote=True)
    assert site.heights() == {0: 1.0}
    assert site.status()["files"]["withdrawn"] == 1


def test_a_station_may_be_emptied_and_its_settings_still_hold_for_what_returns(site):
    path = site.table("a.csv", [0, 1], 1.0)
    site.run()
    path.unlink()
    site.configure(withdraw="raw")
    site.run()
    assert site.status()["sea_states"] == 0
    assert site.is_sound()
    site.configure(depth=5)
    site.run(reprocess, promote=True)
    assert site.archive().carried_over.values.tolist() == [1, 1]


@pytest.mark.parametrize("kind", ["samples", "parameters"])
@pytest.mark.parametrize("raw_files", ["there", "gone"])
def test_prefer_chooses_between_equals_at_any_time(site, kind, raw_files):
    site.configure(files="raw")
    for folder, scale in (("card", 1), ("checked", 2), ("telemetry", 3)):
        name = f"{folder}/a.csv"
        site.write(name, *waves(600, scale=scale)) if kind == "samples" else site.table(name, [0], scale)
    site.run()
    unit = site.heights()[0] / 3
    for path in site.raw.glob("*/*") if raw_files == "gone" else ():
        path.unlink()
    for patterns, scale in ((["raw/checked/*", "raw/card"], 2), (["raw/card", "raw/**/checked/*.csv"], 1)):
        site.configure(files="raw", prefer=patterns)
        assert site.run().replaced == 1
        assert site.heights()[0] == pytest.approx(scale * unit, abs=2e-3)


def test_prefer_does_not_raise_a_poorer_sea_state(site):
    site.configure(prefer="raw/short.csv")
    site.write("short.csv", *waves(400, scale=2))
    site.write("whole.csv", *waves(600))
    assert not site.run().disagreements
    assert site.archive().source.item() == b"raw/whole.csv"


def test_a_poorer_file_that_overwrites_a_better_is_told_of_and_can_be_made_to_stand(site):
    path = site.raw / "a.csv"
    path.write_text(f"time,hm0 (m),tp (s)\n{T0},1.0,9\n{T0 + 3600},1.1,9\n")
    site.run()
    site.table("a.csv", [0, 1], [2.0, 2.1])
    (remark,) = site.run().remarks()
    assert "raw/a.csv as it was and as it is now disagree" in remark and "1 m stands over 2 m" in remark
    shutil.copy(path, site.raw / "b.csv")
    site.configure(withdraw="raw/a.csv")
    site.run()
    assert site.heights() == {0: 2, 1: 2.1}


def test_a_file_that_is_withdrawn_by_its_earlier_name_is_told_of_once(site):
    path = site.table("a.csv", [0, 1], 1.0)
    site.run()
    path.rename(site.raw / "b.csv")
    site.configure(withdraw="raw/a.csv")
    assert "also takes raw/b.csv, by an earlier name" in "".join(site.run().remarks())
    assert not site.run().remarks()


def test_a_pattern_that_matches_nothing_is_told(site):
    site.table("a.csv", [0], 1.0)
    site.configure(withdraw="a.csv", prefer="raw/a.csv")
    assert [remark[:10] for remark in site.run().remarks()] == ["`withdraw`"]


@pytest.mark.parametrize("checked_file", ["there", "gone"])
def test_ndbcs_checked_values_stand_over_its_real_time_ones(site, checked_file):
    titles = "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS {}TIDE\n"
    stamp = np.datetime64(int(HOUR0), "s").item().strftime("%Y %m %d %H %M")
    row = stamp + " 120 5.0 6.0 {} 9.0 6.0 250 1010.0 10.0 11.0 5.0 {}\n"
    checked = site.raw / "41999h2019.txt"
    checked.write_text(titles.format("") + row.format(1.14, "99.0 99.00"))
    site.run()
    if checked_file == "gone":
        checked.unlink()
    (site.raw / "z41999.txt").write_text(titles.format("PTDY ") + row.format(1.1, "MM MM MM"))
    assert not site.run().remarks()
    assert site.archive().hm0.item() == pytest.approx(1.14)


def test_analyze_too_tells_of_files_that_disagree(site):
    paths = [site.table(name, [0, 1], height) for name, height in (("a.csv", 1.0), ("b.csv", 2.0))]
    with pytest.warns(UserWarning, match=r"b\.csv and .*a\.csv disagree"):
        assert swellbook.analyze(paths).hm0.values.tolist() == [2, 2]
