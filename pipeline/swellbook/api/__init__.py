"""Swellbook from Python."""

from swellbook.api.files import analyze, read
from swellbook.api.stores import open_archive, run
from swellbook.seastate.directional import directional_spectrum

__all__ = ["analyze", "directional_spectrum", "open_archive", "read", "run"]
