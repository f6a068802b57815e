"""Wave systems, short-term statistics and groups."""

from swellbook.variables.declaration import Variable

SYSTEMS: tuple[Variable, ...] = ()
SHORT_TERM: tuple[Variable, ...] = ()
