"""Where the waves come from."""

from swellbook.variables.declaration import Variable

DIRECTION: tuple[Variable, ...] = ()
