from datetime import UTC, datetime

import numpy as np
import pytest

from sites import T0, Site, assert_same_sea_states, assert_summaries_match_archive, waves
from swellbook.core.errors import ConfigError, StoreError
from swellbook.upkeep.versions import reprocess


def at(seconds):
    return datetime.fromtimestamp(T0 + seconds, UTC)


def test_a_deployment_overrules_any_key_for_its_period(tmp_path):
    second = {
        "start": at(1200),
        "files": "raw/p*",
        "sensor_height": 1,
        "atmosphere": "gauge",
        "units": {"pressure": "kPa"},
    }
    site = Site(
        tmp_path, files="raw/buoy*", depth=30, deployments=[{"start": at(600), "end": at(1200), "depth": 9}, second]
    )
    site.write("buoy.csv", *waves(1800))
    time, head = waves(1800, T0 + 600, rate=4, scale=0.3)
    site.write("p.csv", time, 1.025 * 9.81 * (4 + head), "pressure")
    assert not site.run().rejected
    archive = site.archive()
    np.testing.assert_allclose(archive.depth, [30, 9, 5, 5], atol=0.01)
    assert archive.sample_rate.values.tolist() == [2, 2, 4, 4]


def test_a_future_deployment_is_no_change_of_recipe_but_a_past_one_is(site):
    site.write("a.csv", *waves(600))
    site.run()
    site.configure(deployments=[{"start": at(600), "depth": 7}])
    site.write("b.csv", *waves(600, T0 + 600))
    assert site.run().written == 1
    np.testing.assert_array_equal(site.archive().depth, [np.nan, 7])
    site.configure(deployments=[{"start": at(0), "depth": 7}])
    with pytest.raises(StoreError, match="`depth`"):
        site.run()


def test_a_file_that_waited_for_its_deployment_is_taken_up(tmp_path):
    first = {"start": at(0), "end": at(600), "files": "raw/*"}
    site = Site(tmp_path, files=[], deployments=[first])
    site.write("a.csv", *waves(1200))
    assert site.run().written == 1
    site.configure(files=[], deployments=[first, {"start": at(600), "files": "raw/*"}])
    assert site.run().written == 1


def test_deployments_may_not_overlap(site):
    site.configure(deployments=[{"start": at(0)}, {"start": at(600)}])
    with pytest.raises(ConfigError, match="overlap"):
        site.run()


def test_an_exclusion_applies_at_once_and_can_be_lifted_with_no_raw_files(site):
    path = site.write("a.csv", *waves(1800))
    site.run()
    before = site.archive()
    path.unlink()
    site.configure(exclude=[{"start": at(700), "end": at(1200), "reason": "adrift"}])
    site.run()
    assert site.archive().qc.values.tolist() == [1, 4, 1]
    assert site.status()["excluded"][0]["reason"] == "adrift"
    assert_summaries_match_archive(site)
    site.configure()
    site.run()
    assert_same_sea_states(site.archive(), before)


def test_what_a_shortened_deployment_leaves_out_stays_until_it_is_reprocessed(site):
    site.configure(files=[], deployments=[{"start": at(0), "files": "raw/*"}])
    site.write("a.csv", *np.concatenate([waves(600), waves(600, T0 + 1200)], axis=1))
    site.run()
    site.configure(files=[], deployments=[{"start": at(0), "end": at(600), "files": "raw/*"}])
    site.run()
    assert site.archive().time.size == 2
    site.run(reprocess, promote=True)
    assert site.archive().time.size == 1
