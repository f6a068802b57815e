from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture
def real():
    """Real measurements, which belong to others and are kept beside the project."""
    folder = ROOT.parent / "shared" / "real"
    if not folder.is_dir():
        pytest.skip("no real measurements here")
    return folder


@pytest.fixture
def site(tmp_path):
    from sites import Site

    return Site(tmp_path)


@pytest.fixture(scope="session", autouse=True)
def own_prefect_home(tmp_path_factory):
    """Tests touch neither the user's Prefect database nor their server."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
        patch.setenv("DO_NOT_TRACK", "1")
        patch.delenv("PREFECT_API_URL", raising=False)
        yield
