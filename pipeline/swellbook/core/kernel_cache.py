"""Give numba somewhere to keep compiled kernels. It refuses to load one if it has nowhere."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path


def ensure_kernel_cache() -> None:
    """numba tries the package's folder and then the user's cache, and a service account may write to neither."""
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "numba").absolute()
    nearest = next(folder for folder in (user_cache, *user_cache.parents) if os.path.exists(folder))
    if "NUMBA_CACHE_DIR" in os.environ or any(os.access(path, os.W_OK) for path in (Path(__file__).parent, nearest)):
        return
    # Private, since numba runs what it finds there.
    os.environ["NUMBA_CACHE_DIR"] = scratch = tempfile.mkdtemp(prefix="swellbook-kernels-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
