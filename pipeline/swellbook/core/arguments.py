"""How a message names an argument: as Python spells it, unless the caller has another spelling, such as a flag."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_spellings: ContextVar[Mapping[str, str] | None] = ContextVar("spellings", default=None)


def argument(name: str) -> str:
    return (_spellings.get() or {}).get(name, f"`{name}`")


@contextmanager
def arguments_spelled(spellings: Mapping[str, str]) -> Iterator[None]:
    token = _spellings.set(spellings)
    try:
        yield
    finally:
        _spellings.reset(token)
