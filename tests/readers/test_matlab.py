import io

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from reading import START, outcome

SECONDS = START + np.arange(200) / 2
DATENUM = 719_529 + SECONDS / 86400
ETA = np.sin(np.arange(200) / 3)


def saved(variables, **options):
    savemat(stream := io.BytesIO(), variables, **options)
    return stream.getvalue()


def assert_is_the_record(found):
    assert not found.told, found.told
    assert_allclose(found.block.time - START, SECONDS - START, atol=1e-3)
    assert_allclose(found.block.channels["heave"], ETA, atol=1e-9)


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (saved({"time": DATENUM, "eta": ETA}, format="4"), {}),
        (saved({"data": {"time": DATENUM, "eta": 100 * ETA, "units": {"eta": "cm"}}}, do_compression=True), {}),
        (saved({"time": DATENUM, "zeta": 1000 * ETA, "zeta_info": "Free surface [mm]"}, oned_as="column"), {}),
        (saved({"eta": np.c_[0 * ETA, ETA], "Fs": 2}), {"select": {"column": 2}, "start_time": "2024-03-15T12:00"}),
        (saved({"data": np.c_[DATENUM, 0 * ETA, ETA]}), {"columns": {"time": 1, "heave": 3}}),
    ],
    ids=["version 4", "structure", "described", "gauges", "bare matrix"],
)
def test_layouts(tmp_path, content, keys):
    assert_is_the_record(outcome(tmp_path, content, "a.mat", **keys))


def test_version_7_3(tmp_path):
    with h5py.File(tmp_path / "made", "w", userblock_size=512) as file:
        for name, values in {"time": DATENUM, "eta": ETA}.items():
            file.create_dataset(name, data=values[None]).attrs["MATLAB_class"] = np.bytes_("double")
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM"
    assert_is_the_record(outcome(tmp_path, header + (tmp_path / "made").read_bytes()[128:], "any name"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (saved({"eta": np.c_[ETA, ETA], "time": DATENUM}), "select = { column"),
        (saved({"note": "hello"}), "no array"),
        (saved({"eta": ETA, "time": np.array(["a", "b"], object)}), "save times as datenum"),
        (saved({"time": DATENUM, "eta": ETA})[:-100], "pymatreader cannot read it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, content, cause):
    assert cause in outcome(tmp_path, content, "a.mat").refusal
