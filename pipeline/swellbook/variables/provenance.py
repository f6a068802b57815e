"""Where a sea state was measured, and how it was made."""

from swellbook.variables.declaration import Variable

PROVENANCE = (
    Variable("latitude", "degrees_north", "Latitude", "latitude"),
    Variable("longitude", "degrees_east", "Longitude", "longitude"),
    Variable("sample_rate", "Hz", "Samples per second in the record"),
    Variable("revision", "1", "Revision of the algorithms that made this sea state"),
)
