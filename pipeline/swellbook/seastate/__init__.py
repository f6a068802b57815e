"""Sea states from records: the one layer that knows both the array functions and a station's settings."""

from swellbook.seastate.measurement import REVISION, Measured, Trace, measure, trace

__all__ = ["REVISION", "Measured", "Trace", "measure", "trace"]
