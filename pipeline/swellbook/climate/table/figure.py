"""How a variable of a climate dataset is declared."""

from typing import NamedTuple


class Figure(NamedTuple):
    name: str
    dims: tuple[str, ...]
    units: str
    long_name: str
    # The CSV table that shows it.
    table: str = ""
    standard_name: str = ""
