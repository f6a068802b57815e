"""Small phrases that messages and pages share."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if int(count) == 1 else f"{count:,} {noun}s"


def first_of(name: str, count: int) -> str:
    """Name the first of `count` things, and count the others."""
    return f"{name} and {count - 1:,} more" if count > 1 else name
