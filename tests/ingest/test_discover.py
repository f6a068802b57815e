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


@pytest.mark.parametrize("pattern", ["**", "**/*", "**/*.csv", "r*/**/b/*", "raw/**/b/**/*.csv", "*/**/[xy].csv"])
def test_two_stars_match_as_in_pythons_glob(tmp_path, pattern):
    for name in ("x.csv", "raw/y.csv", "raw/b/x.csv", "raw/a [1]/b/y.csv", "raw/a [1]/b/c/z.txt", "raw/.git/x.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    expected = {name for name in glob.glob(pattern, root_dir=tmp_path, recursive=True) if (tmp_path / name).is_file()}
    assert set(expand(pattern, str(tmp_path))) == expected != set()
    assert set(expand(f"{tmp_path}/{pattern}", "/elsewhere")) == {str(tmp_path / name) for name in expected}


@pytest.mark.parametrize("pattern", ["raw", "raw/**/*", "raw/**/*.csv"])
@pytest.mark.parametrize("target", [".", "..", "../..", "/"])
def test_a_link_back_to_a_folder_above_is_not_followed(tmp_path, pattern, target):
    for name in "ab":
        (tmp_path / "raw" / name).mkdir(parents=True)
        (tmp_path / "raw" / name / "x.csv").touch()
        (tmp_path / "raw" / name / "up").symlink_to(target)
    assert sorted(expand(pattern, str(tmp_path))) == ["raw/a/x.csv", "raw/b/x.csv"]


def test_folders_that_all_link_to_one_another_are_listed_at_most_twice(tmp_path):
    for number in range(12):
        (folder := tmp_path / str(number)).mkdir()
        (folder / "x.csv").touch()
        for other in range(12):
            (folder / f"to-{other}").symlink_to(f"../{other}")
    found = list(expand(".", str(tmp_path)))
    assert {f"{number}/x.csv" for number in range(12)} <= set(found) and len(found) <= 24
