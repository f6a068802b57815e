import swellbook


def test_a_notice_stays_in_the_report_as_text(site):
    (site.raw / "a.csv").write_text("time,Hs,<b>Validity code\n2024-03-10 12:00,1.1,0\n2024-03-10 13:00,1.2,7\n")
    site.run()
    swellbook.write_report(site.config)
    assert "In a.csv, `&lt;b&gt;Validity code` looks like" in (site.current / "climate/report.html").read_text()
