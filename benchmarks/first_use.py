"""The first `analyze` of one file, with nothing compiled, against a later one: python benchmarks/first_use.py."""

import sys
import tempfile
from pathlib import Path

from common import judge, measure, raw_files

ROUNDS = 5


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        files = raw_files(Path(scratch), 300)
        compiled = {"NUMBA_CACHE_DIR": f"{scratch}/compiled"}
        measure("analyze", files[0].parent, **compiled)
        pairs = [
            (
                measure("analyze", files[0], **compiled).seconds,
                measure("analyze", files[0], NUMBA_CACHE_DIR=f"{scratch}/empty-{turn}").seconds,
            )
            for turn in range(ROUNDS)
        ]
    sys.exit(0 if judge("a later analyze, and the first", pairs, "s", most=2) else "the target was missed")


if __name__ == "__main__":
    main()
