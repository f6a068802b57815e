"""CPU time per half-hour record against MHKiT, in one process and one run: python benchmarks/speed.py."""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import peer
from common import DEPTH, STATION, configure, judge, raw_files
from scipy import fft

import swellbook
from swellbook.analysis.bands import bands_within
from swellbook.analysis.crossings import find_waves, wave_statistics
from swellbook.analysis.moments import spectral_parameters
from swellbook.analysis.series import detrend
from swellbook.analysis.spectrum import auto_spectrum, transform_segments
from swellbook.core.memory import reuse_freed_memory
from swellbook.ingest.config import load_config
from swellbook.ingest.run import Run, ingest
from swellbook.ingest.tally import Tally
from swellbook.ingest.workers import Workers

RECORDS, PEER_RECORDS, BATCH, ROUNDS = 2048, 200, 64, 5
# Shares by which the two may differ in 95 % of the records. MHKiT starts each wave at the sample before its
# crossing, so it times waves by whole samples, and some get the last trough of the wave before.
AGREEMENT = dict.fromkeys(("hm0", "te", "tm02", "power", "hmax"), 1e-5) | {"h13": 0.02, "tz": 0.001}


def in_memory(heave: np.ndarray) -> pd.DataFrame:
    """The array functions that a run calls for this part of its work."""
    found = []
    for first in range(0, len(heave), BATCH):
        surface = detrend(heave[first : first + BATCH])
        segments = transform_segments(surface, peer.RATE, peer.SEGMENT)
        band, width = bands_within(segments.freq, *peer.BAND), peer.RATE / peer.SEGMENT
        freq = segments.freq[band]
        edges = np.append(freq - width / 2, freq[-1] + width / 2)
        parameters = spectral_parameters(freq, edges, auto_spectrum(segments)[:, band], DEPTH)
        found.append(parameters | wave_statistics(find_waves(surface, peer.RATE, "up")))
    return pd.DataFrame({name: np.concatenate([part[name] for part in found]) for name in found[0]})


def bare_ffts(segments: np.ndarray) -> None:
    for _ in range(RECORDS // BATCH):
        fft.rfft(segments)


def to_archive(config: Path) -> None:
    loaded = load_config(config)
    with Workers(1) as workers:
        ingest(loaded.station(STATION), Run(loaded.store, workers, Tally(STATION)))


def check(ours: pd.DataFrame, theirs: pd.DataFrame) -> None:
    for name, allowed in AGREEMENT.items():
        error = np.percentile(abs(ours[name].to_numpy()[: len(theirs)] / theirs[name].to_numpy() - 1), 95)
        if not error <= allowed:
            sys.exit(f"{name} differs from MHKiT's by {error:.2%}, so the times would not be comparable")


def milliseconds(work: Callable[[], object], records: int) -> float:
    started = time.process_time()
    work()
    return 1e3 * (time.process_time() - started) / records


def race(title: str, ours: Callable[[], float], theirs: Callable[[], float], target: float = 0) -> bool:
    """In turns, so that both meet the same state of the machine."""
    return judge(title, [(ours(), theirs()) for _ in range(ROUNDS)], "ms", target)


def main() -> None:
    reuse_freed_memory()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        paths = raw_files(folder, RECORDS)
        heave, few = np.array([swellbook.read(path)["heave"].values for path in paths]), paths[:PEER_RECORDS]

        def run(summaries: bool) -> float:
            keys = f"files = 'raw/*.raw'\ndepth = {DEPTH}\ncrossing = 'up'\nsummaries = {str(summaries).lower()}"
            return milliseconds(partial(to_archive, configure(folder, keys)), RECORDS)

        def script(summaries: bool) -> float:
            with tempfile.TemporaryDirectory() as out:
                return milliseconds(partial(peer.from_files, few, Path(out) if summaries else None), PEER_RECORDS)

        check(in_memory(heave), peer.in_memory(heave[:PEER_RECORDS]))
        run(summaries=False)
        with swellbook.open_archive(folder / "stations.toml", STATION) as archive:
            check(archive[list(AGREEMENT)].to_dataframe(), peer.from_files(few))

        own = partial(milliseconds, partial(in_memory, heave), RECORDS)
        mhkit = partial(milliseconds, partial(peer.in_memory, heave[:PEER_RECORDS]), PEER_RECORDS)
        ffts = partial(milliseconds, partial(bare_ffts, np.ones((BATCH, 17, peer.SEGMENT))), RECORDS)
        met = [
            race("in memory", own, mhkit, 50),
            race("  its bare FFTs, against it", ffts, own),
            race("files to archive", partial(run, False), partial(script, False), 5),
            race("the same with summaries", partial(run, True), partial(script, True), 25),
        ]
    sys.exit(0 if all(met) else "a target was missed")


if __name__ == "__main__":
    main()
