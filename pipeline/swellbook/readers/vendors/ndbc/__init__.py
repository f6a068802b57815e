"""The text files of the US National Data Buoy Center."""

from swellbook.readers.reader import Reader
from swellbook.readers.vendors.ndbc.parameters import holds_parameters, read_air_pressure, read_parameters, read_wind
from swellbook.readers.vendors.ndbc.sections import first_titles
from swellbook.readers.vendors.ndbc.spectra import is_historical, read_historical, read_real_time, real_time_channel

READERS = (
    Reader("ndbc-historical", lambda file: is_historical(first_titles(file)), read_historical, keys=()),
    Reader("ndbc-realtime", lambda file: real_time_channel(first_titles(file)) is not None, read_real_time, keys=()),
    Reader(
        "ndbc-parameters",
        lambda file: holds_parameters(first_titles(file)),
        read_parameters,
        read_air_pressure=read_air_pressure,
        read_wind=read_wind,
        keys=(),
    ),
)
