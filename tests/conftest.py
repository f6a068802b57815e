import gc
import math
import os
import shutil
import socket
import tempfile
from pathlib import Path

import certifi
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
WITH_PREFECT = {"test_cli.py", "test_outages.py", "test_serve.py", "test_side_by_side.py", "test_users_server.py"}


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


@pytest.fixture
def web(tmp_path):
    from servers import web_server

    with web_server(tmp_path / "remote") as server:
        yield server


@pytest.fixture(scope="session", autouse=True)
def nothing_leaves_this_machine():
    """Not even by a default: the public servers are a port that is bound here, and answers nothing."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        for name in ("SWELLBOOK_NDBC_URL", "SWELLBOOK_CDIP_URL", "AWS_ENDPOINT_URL"):
            patch.setenv(name, f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.fixture(scope="session", autouse=True)
def own_prefect_home(tmp_path_factory):
    """Tests touch neither the user's Prefect database nor their server."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
        patch.setenv("DO_NOT_TRACK", "1")
        patch.delenv("PREFECT_API_URL", raising=False)
        yield


@pytest.fixture(scope="session", autouse=True)
def one_trusted_certificate(tmp_path_factory):
    """Each of Prefect's many HTTP clients parses every trusted certificate, and no test needs a public one."""
    first, end, _ = Path(certifi.where()).read_text().partition("-----END CERTIFICATE-----")
    path = tmp_path_factory.mktemp("certificates") / "one.pem"
    path.write_text(f"{first}{end}\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SSL_CERT_FILE", str(path))
        yield


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """A test process has much work before it. The commands that it starts choose for themselves."""
    from swellbook.core import kernels

    kernels._Effort.spent, kernels._Effort.has_told = math.inf, True


def pytest_configure():
    """Each commit to a store waits for the disk, so temporary files go to memory if it has room and TMPDIR is unset.

    That hides nothing from the tests, which kill processes and never the machine.
    """
    memory = "/dev/shm"
    if "TMPDIR" not in os.environ and os.access(memory, os.W_OK) and shutil.disk_usage(memory).free > 4 << 30:
        os.environ["TMPDIR"] = tempfile.tempdir = memory


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The tests import every library that there is, and searching all that for garbage is slow."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()


def pytest_sessionfinish():
    """Pytest searches for garbage five times as it ends, while the other core has nothing left to do."""
    gc.freeze()


def pytest_collection_modifyitems(items):
    """Tests that start Prefect are the longest. At the head they fall to one process, which builds one database."""
    items.sort(key=lambda item: item.path.name not in WITH_PREFECT)


def pytest_make_parametrize_id(val, argname):
    """Bytes make no name for a test. Packed ones hold the time, so that two test processes would disagree on it."""
    return argname if isinstance(val, bytes) else None
