import glob
import os

import pytest

from swellbook.ingest.discover import expand


@pytest.mark.parametrize("folder", [".", "raw [1]", "raw [1]/", "raw [1]/deep"])
def test_a_folder_stands_for_the_finished_files_that_a_glob_finds_in_it(tmp_path, folder):
    for name in ("a", ".hidden", "b.part", "deep/er/c", "deep/.git/d", "../outside/e"):
        (path := tmp_path / "raw [1]" / name).parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    for name, target in {"linked": "../../outside", "broken": "nowhere", "loop": "loop", "file": "../a"}.items():
        (tmp_path / "raw [1]/deep" / name).symlink_to(target)
    pattern = os.path.normpath(os.path.join(glob.escape(folder), "**", "*"))
    found = glob.glob(pattern, root_dir=tmp_path, recursive=True)
    expected = [name for name in found if os.path.isfile(tmp_path / name) and not name.endswith(".part")]
    assert sorted(expand(folder, str(tmp_path))) == sorted(expected)
    assert "raw [1]/deep/linked/e" in expected
