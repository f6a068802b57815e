"""From velocities along the beams, or along the instrument's axes, to magnetic east and north."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from swellbook.core.arrays import Floats, Ints
from swellbook.readers.vendors.nortek import export
from swellbook.readers.vendors.nortek.bursts import Bursts, facing
from swellbook.readers.vendors.nortek.export import Header

# Degrees: the range of the tilt sensor, beyond which the compass fails too.
_GREATEST_TILT = 30.0

# For each sample, from the index of its burst: the (2, 3) matrix that gives east and north, or NaN.
Turning = Callable[[Ints], Floats]


def turning(wad: Path, header: Header, titles: list[str], bursts: Bursts) -> Turning | None:
    """None where the files leave the axes open."""
    awac = export.place(titles, r"(?:ast )?distance") is not None or header.value("Serial number").startswith("WPR")
    axes = _axes(header, titles, awac)
    if axes == "ENU":
        return lambda burst: np.broadcast_to(np.eye(2, 3), (burst.size, 2, 3))
    to_xyz = {"BEAM": header.beam_to_xyz, "XYZ": np.eye(3)}.get(axes)
    if to_xyz is None or "NO" in (header.value("Compass"), header.value("Tilt sensor")):
        return None
    # An AWAC can measure waves only while it looks up.
    up = facing(wad, header, bursts.start, default=1.0 if awac else np.nan)
    matrices = xyz_to_earth(bursts.heading, bursts.pitch, bursts.roll, up) @ to_xyz
    return lambda burst: matrices[burst]


def _axes(header: Header, titles: list[str], awac: bool) -> str:
    if any(re.match(r"velocity \(beam ?1\)", title) for title in titles):
        return "BEAM"
    # The setting is for current profiles, and an AWAC's wave bursts need not follow it.
    stated = header.value("Coordinate system")
    return "" if awac and stated != "BEAM" else stated


def xyz_to_earth(heading: Floats, pitch: Floats, roll: Floats, up: Floats | float) -> Floats:
    """A (2, 3) matrix for each attitude. The heading is that of X; pitch raises X, and roll raises Y."""
    sound = (np.maximum(np.abs(pitch), np.abs(roll)) < _GREATEST_TILT) & (np.abs(heading) <= 360)
    heading, pitch, roll = np.radians(np.where(sound, [heading, pitch, roll], np.nan))
    ahead = np.array([np.cos(pitch), -np.sin(pitch) * np.sin(roll) * up, -np.sin(pitch) * np.cos(roll) * up])
    left = np.array([np.zeros_like(roll), np.cos(roll) * up, -np.sin(roll) * up])
    east = ahead * np.sin(heading) - left * np.cos(heading)
    north = ahead * np.cos(heading) + left * np.sin(heading)
    return np.moveaxis(np.array([east, north]), -1, 0)
