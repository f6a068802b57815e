"""Small phrases that messages and pages share."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (int(count) != 1)}"


def first_of(name: str, count: int) -> str:
    """Names one of `count` things."""
    return name + f" and {count - 1:,} more" * (count > 1)
