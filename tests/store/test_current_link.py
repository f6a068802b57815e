"""What copying tools make of the link `current`."""

import shutil

import pytest

from sites import Site
from swellbook.core.errors import StoreError
from swellbook.upkeep.examine import examine
from swellbook.upkeep.versions import reprocess, rollback

COPIES = {
    "dropped": lambda link, target: None,
    "a file with its target": lambda link, target: link.write_text(f"versions/{target.name}"),
    "an empty file": lambda link, target: link.touch(),
    "a folder": lambda link, target: shutil.copytree(target, link),
    "an empty folder": lambda link, target: link.mkdir(),
    "a link to where the store was": lambda link, target: link.symlink_to(f"/nowhere/versions/{target.name}"),
}


@pytest.fixture(scope="module")
def rolled_back(tmp_path_factory):
    """Version 2 is current, after 1, before 3, which was rolled back, and before 4, which waits."""
    site = Site(tmp_path_factory.mktemp("versions"))
    site.table("a.csv", [1], 1.0)
    site.run()
    for work, options in [(reprocess, {"promote": True})] * 2 + [(rollback, {}), (reprocess, {})]:
        site.run(work, **options)
    return site.folder


def copied(original, folder, copy):
    shutil.copytree(original, folder, symlinks=True, dirs_exist_ok=True)
    site = Site(folder)
    target = site.current.resolve()
    site.current.unlink()
    COPIES[copy](site.current, target)
    return site


@pytest.mark.parametrize("copy", COPIES)
def test_it_is_found_and_mended(rolled_back, tmp_path, copy):
    site = copied(rolled_back, tmp_path, copy)
    site.run(examine, repair=False)
    assert [problem.path for problem in site.result[1]] == [site.current]
    site.run(examine, repair=True)
    assert site.result[1] == []
    assert site.current.readlink().as_posix() == "versions/0002"


@pytest.mark.parametrize("copy", ["dropped", "an empty file"])
def test_a_run_names_the_mend(rolled_back, tmp_path, copy):
    with pytest.raises(StoreError, match="verify --repair"):
        copied(rolled_back, tmp_path, copy).run()


def test_what_runs_have_added_to_the_folder_is_not_lost(rolled_back, tmp_path):
    site = copied(rolled_back, tmp_path, "a folder")
    path = site.table("b.csv", [2], 2.0)
    site.run()
    path.unlink()
    site.run(examine, repair=True)
    assert site.current.readlink().as_posix() == "versions/0002"
    assert site.heights() == {1: 1.0, 2: 2.0}
