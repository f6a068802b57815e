import subprocess
import sys

import numpy as np
from scipy.io import savemat

from sites import T0, Site


def test_a_file_waits_for_its_library(tmp_path, monkeypatch):
    site = Site(tmp_path)
    savemat(site.raw / "a.mat", {"time": T0 + 3600.0 * np.arange(3), "hm0": [1.0, 1.1, 1.2]})
    site.table("b.csv", [5], 2.0)
    with monkeypatch.context() as without:
        without.setitem(sys.modules, "pymatreader", None)
        assert 'pip install "swellbook[matlab]"' in site.run().rejected["raw/a.mat"]
        assert not site.run().rejected and site.heights() == {5: 2.0}
    assert site.run().files_read == 1
    assert site.heights() == {0: 1.0, 1: 1.1, 2: 1.2, 5: 2.0}


def test_no_other_file_imports_them(tmp_path):
    (tmp_path / "a.csv").write_text(f"time,hm0 (m)\n{T0},1.0\n")
    script = (
        "import sys, pathlib; from swellbook.readers import extras, registry;"
        "list(registry.read_blocks(pathlib.Path('a.csv'), registry.Reading()));"
        "print(sorted(sys.modules.keys() & {*extras.EXTRAS, 'xarray'}))"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True).stdout.strip() == b"[]"
