"""Addresses of servers, and the secrets that go with them."""

import os
import re
from collections.abc import Callable
from urllib.parse import quote, unquote

from swellbook.core.errors import SwellbookError

PLACEHOLDER = re.compile(r"\$\{(block\.[a-z0-9-]+|[A-Za-z_]\w*)\}")

# Gives the value of a Prefect Secret block from its name.
Blocks = Callable[[str], str]


class MissingSecret(SwellbookError):
    """A variable or block that the configuration names is not there."""


def shown(address: str) -> str:
    """Without its login and its query, where secrets are put."""
    return re.sub(r"(?<=://)[^/]*@|\?[^/]*=.*", "", address)


def no_blocks(name: str) -> str:
    raise MissingSecret(f"the block `{name}` needs Prefect; leave out `--direct`, or use an environment variable")


class Secrets:
    """Fills in `${NAME}` and `${block.name}`, and remembers the values so as to keep them out of messages."""

    def __init__(self, blocks: Blocks = no_blocks) -> None:
        self._blocks = blocks
        self._known: set[str] = set()

    def filled(self, text: str, encode: Callable[[str], str] = str) -> str:
        return PLACEHOLDER.sub(lambda found: encode(self._value(found[1])), text)

    def remember(self, secret: str) -> str:
        self._known |= {secret, quote(secret), quote(secret, safe=""), unquote(secret)} - {""}
        return secret

    def hidden(self, text: str) -> str:
        for secret in sorted(self._known, key=len, reverse=True):
            text = text.replace(secret, "***")
        return text

    def _value(self, name: str) -> str:
        if name.startswith("block."):
            return self.remember(self._blocks(name.removeprefix("block.")))
        if not os.environ.get(name):
            raise MissingSecret(f"the environment variable {name} is not set; set it where Swellbook runs")
        return self.remember(os.environ[name])
