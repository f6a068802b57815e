"""What the stations of one run share of the world outside."""

from collections import Counter
from dataclasses import dataclass, field

from swellbook.core.addresses import Blocks, no_blocks

_STRIKES = 3


@dataclass
class Outside:
    """A server that keeps failing is left alone for the rest of the run.

    Otherwise one that hangs would cost each station its timeout, and a wrong password would get the host banned.
    """

    blocks: Blocks = no_blocks
    _failures: Counter[str] = field(default_factory=Counter)

    def has_given_up(self, server: str) -> bool:
        return self._failures[server] >= _STRIKES

    def note(self, server: str, *, answered: bool) -> None:
        self._failures[server] = 0 if answered else self._failures[server] + 1
