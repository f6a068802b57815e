"""The archive depends on the samples and the settings alone."""

from itertools import pairwise

import numpy as np
import pytest

import swellbook
from sites import T0, Site, assert_same_sea_states, assert_summaries_match_archive, waves


def samples(records):
    time, heave = waves(6600, rate=1.28)
    # A jump in height, so that the tests on neighbours have something to find.
    heave[time >= T0 + 4200] *= 3
    kept = (time - T0) % 1200 < 700 if records == "bursts" else abs(time - T0 - 2000) > 40
    return time[kept], heave[kept]


@pytest.fixture(scope="module", params=["clock", "bursts"])
def whole(request, tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("whole"), records=request.param)
    site.write("all.csv", *samples(request.param))
    site.run()
    return request.param, site.archive()


@pytest.mark.parametrize("seed", range(6))
def test_any_split_overlap_and_order_of_files_gives_the_same_archive(whole, seed, tmp_path):
    records, expected = whole
    random, (time, heave), site = np.random.default_rng(seed), samples(records), Site(tmp_path, records=records)
    cuts = [0, *np.sort(random.choice(time.size, random.integers(2, 7), replace=False)), time.size]
    parts = [slice(max(start - random.choice([0, 0, 300]), 0), stop) for start, stop in pairwise(cuts)]
    for number, index in enumerate(random.permutation([*range(len(parts)), 1])):
        site.write(f"{random.integers(1000)}-{number}.csv", time[parts[index]], heave[parts[index]])
        if random.random() < 0.7:
            site.run()
    site.run()
    assert (expected.qc_jump == 3).sum() == 1
    assert_same_sea_states(site.archive(), expected)
    assert len(site.summaries()) == expected.time.size
    if seed < 2:
        assert_summaries_match_archive(site)


def test_analyze_gives_what_the_archive_holds_from_files_and_from_lazy_samples(whole, tmp_path):
    records, expected = whole
    keys = {"records": records, "record_length": 600, "segment_length": 100}
    path = Site(tmp_path).write("all.csv", *samples(records))
    assert_same_sea_states(swellbook.analyze(path, **keys), expected)
    assert_same_sea_states(swellbook.analyze(swellbook.read(path), **keys), expected)
    lazy = swellbook.analyze(swellbook.read(path).chunk(time=1000), **keys)
    assert lazy.hm0.chunks and lazy.efth.chunks
    assert_same_sea_states(lazy.compute(), expected)


def test_workers_and_the_size_of_tasks_and_batches_change_nothing(whole, tmp_path, monkeypatch):
    records, expected = whole
    for name, value in {"_RECORDS_IN_TASK": 2, "_FILES_IN_TASK": 1, "_LARGE_SUMMARIES": 1}.items():
        monkeypatch.setattr(f"swellbook.ingest.batch.{name}", value)
    monkeypatch.setattr("swellbook.ingest.run._FILES_IN_BATCH", 2)
    (time, heave), site = samples(records), Site(tmp_path, records=records)
    for number, part in enumerate(np.array_split(np.arange(time.size), 3)):
        site.write(f"{number}.csv", time[part], heave[part])
    site.run(workers=2)
    assert_same_sea_states(site.archive(), expected)
