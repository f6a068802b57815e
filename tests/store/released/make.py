"""Write the store of the present format version, if there is none yet."""

import sys
import tarfile
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from swellbook.store.files import FORMAT_VERSION
from swellbook.upkeep.versions import reprocess

sys.path.insert(0, str(Path(__file__).parents[2]))
from sites import T0, Site, waves


def anonymous(member):
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def at(seconds):
    return datetime.fromtimestamp(T0 + seconds, UTC)


with tempfile.TemporaryDirectory() as folder:
    # Two years, two versions, a carried-over sea state, a partial one, a deployment, an exclusion and a rejected file.
    site = Site(folder)
    gone = site.write("gone.csv", *waves(600, T0 + 2400))
    site.write("kept.csv", *waves(1500, T0 + 3000))
    (site.raw / "broken.bin").write_bytes(bytes(range(256)))
    site.run()
    gone.unlink()
    excluded = {"start": at(3000), "end": at(3600), "reason": "a simulated fault"}
    keys = {"depth": 20, "deployments": [{"start": at(3600), "depth": 25}], "exclude": [excluded]}
    site.configure(**keys)
    site.run(reprocess, promote=True)
    # A history, with a sea state that was outranked and one that was withdrawn.
    site.write("another.csv", *waves(600, T0 + 3600, scale=2))
    site.write("wrong.csv", *waves(600, T0 + 1800))
    site.run()
    site.configure(**keys, withdraw="raw/wrong.csv")
    site.run()
    with tarfile.open(Path(__file__).with_name(f"format-{FORMAT_VERSION}.tar.gz"), "x:gz") as packed:
        for path in sorted(Path(folder).iterdir()):
            packed.add(path, path.name, filter=anonymous)
