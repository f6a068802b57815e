import os
import time

from sites import T0, waves
from swellbook.ingest.config import load_config
from swellbook.report.refresh import refresh_reports


def test_a_report_is_renewed_once_a_day_and_only_after_a_change(site):
    def refresh():
        config = load_config(site.config)
        return refresh_reports(config, config.select(None))

    def age(path, hours):
        os.utime(path, (time.time() - 3600 * hours,) * 2)

    page = site.current / "climate/report.html"
    assert refresh() is None
    site.write("a.csv", *waves(600))
    site.run()
    assert not page.exists()
    assert refresh().pages == {"bay": page}
    site.write("b.csv", *waves(600, T0 + 600))
    site.run()
    assert refresh() is None
    age(page, 25)
    age(site.current / "archive/bay_2023.nc", 26)
    assert refresh() is None
    age(site.current / "archive/bay_2023.nc", 1)
    assert refresh().pages == {"bay": page}
