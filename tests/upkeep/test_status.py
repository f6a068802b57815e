import time

from sites import T0


def hours_from_now(*hours):
    return [round((time.time() - T0) / 3600) + each for each in hours]


def test_a_stamp_in_the_future_is_told_and_keeps_no_station_alive(site, monkeypatch):
    site.table("a.csv", hours_from_now(-30, 200), 1.0)
    assert "future" in "".join(site.run().remarks())
    now = time.time()
    # Not even when the clock has caught up with it.
    for later in (0, 201 * 3600):
        monkeypatch.setattr("time.time", lambda later=later: now + later)
        status = site.status()
        assert (status["silent"], status["future"]["count"], status["latest"]) == (True, 1, status["first"])


def test_a_station_that_has_just_been_heard_is_not_silent(site):
    site.table("a.csv", hours_from_now(-30, 0), 1.0)
    assert not site.run().remarks()
    assert (site.status()["silent"], site.status()["future"]) == (False, {})


def test_a_notice_is_told_once_and_stays_until_it_is_ignored_even_if_its_files_have_gone(site):
    told = []
    for day in (10, 11):
        path = site.raw / f"{day}.csv"
        path.write_text(f"time,Hs,Validity code\n2024-03-{day} 12:00,1.1,0\n2024-03-{day} 13:00,1.2,7\n")
        told.append("".join(site.run().remarks()).count("notice for"))
        path.unlink()
    assert told == [1, 0]
    (notice,) = site.status()["notices"]
    assert (notice["files"], "Validity code" in notice["notice"]) == (2, True)
    site.configure(ignore="Validity code")
    site.run()
    assert site.status()["notices"] == []
