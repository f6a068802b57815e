"""Our flags against those of buoy operators. With `pytest -s` it prints the figures of docs/validation.md."""

import numpy as np
import pandas as pd

from tabled_seas import flagged


def with_our_flags(table):
    """The operator's flags are withheld from the tests."""
    table = table.dropna(subset=["time", "hm0"]).drop_duplicates("time").sort_values("time")
    hours = (table.time - pd.Timestamp(0)) / pd.Timedelta(hours=1)
    rows = flagged(hours=hours, **table.filter(["hm0", "hmax", "tp", "tm02", "dp", "depth"]))
    return table.assign(qc=rows["qc"], qc_departure=rows["qc_departure"])


def shares(name, part):
    """Those that are suspect, and those that fail."""
    suspect, failed = (part.qc == 3).sum(), (part.qc == 4).sum()
    print(f"\n{name}: {len(part)} sea states, {suspect} suspect, {failed} failed", end="")
    return np.array([suspect, failed]) / len(part)


def test_bideford_bay(real):
    names = ["time", "lat", "lon", "flag", "hm0", "hmax", "tp", "tm02", "dp", "spread", "sst"]
    paths = sorted((real / "providers/cco").iterdir())
    table = pd.concat(pd.read_csv(path, sep="\t", header=0, names=names, na_values=[9999]) for path in paths)
    table = with_our_flags(table.assign(time=pd.to_datetime(table.time.str.strip(), format="%d-%b-%Y %H:%M:%S")))
    accepted, rejected = table[table.flag.isin([0, 6])], table[table.flag == 1]
    assert (shares("Bideford, accepted", accepted) < 1e-4).all()
    assert (shares("Bideford, accepted, over 4 m", accepted[accepted.hm0 > 4]) < 1e-3).all()
    assert shares("Bideford, rejected", rejected).sum() > 0.1
    assert shares("Bideford, rejected, over 4 m", rejected[rejected.hm0 > 4])[1] > 0.7
    assert shares("Bideford, rejected, over all accepted", rejected[rejected.hm0 > accepted.hm0.max()])[1] == 1
    assert table[table.qc < 4].hm0.max() == accepted.hm0.max()


def test_c44131(real):
    names = {"Q_FLAG": "flag", "VCAR": "hm0", "VTPK": "tp", "VCMX": "hmax", "DEPTH": "depth"}
    table = pd.read_csv(real / "providers/meds/C44131.CSV.gz", index_col=False).rename(columns=names)
    table = with_our_flags(table.assign(time=pd.to_datetime(table.DATE, format="%m/%d/%Y %H:%M")))
    accepted, rejected = table[table.flag.isin([1, 6])], table[table.flag.isin([3, 4])]
    assert (shares("C44131, accepted", accepted) < [0.01, 0.001]).all()
    assert shares("C44131, accepted, over 4 m", accepted[accepted.hm0 > 4])[1] == 0
    assert shares("C44131, rejected", rejected).sum() > 0.01
    assert shares("C44131, rejected, over 4 m", rejected[rejected.hm0 > 4])[1] == 1
    assert table[table.qc < 4].hm0.max() == accepted.hm0.max()


def test_sydneys_checked_record(real):
    path, names = real / "providers/sydney/SYDDOW_1992_2014.csv.gz", ["time", "hm0", "hmax", "tm02", "tp", "dp"]
    table = pd.read_csv(path, skiprows=10, names=names, index_col=False, skipinitialspace=True)
    table = with_our_flags(table.assign(time=pd.to_datetime(table.time, format="%d-%b-%Y %H:%M", errors="coerce")))
    assert (table.qc_departure == 3).mean() < 0.003
    assert shares("Sydney, accepted", table)[1] == 0
