"""Tables on standard output and progress on standard error. Nothing that a user wrote is taken for markup."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from swellbook.core.variables import TESTS

_MOST_DECIMALS = 7


def say(text: str = "") -> None:
    print(plain(text), flush=True)


def warn(text: str) -> None:
    print(plain(f"swellbook: {text}"), file=sys.stderr)


def plain(text: str) -> str:
    """Without control characters, which a terminal would act on, and without what it cannot encode."""
    shown = "".join(character if character.isprintable() or character == "\n" else "?" for character in text)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], left: Sequence[int] = (0,)) -> None:
    """Never wrapped or cut, so that a log or a pipe gets whole lines. The `left` columns hold text."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (cell.ljust(widths[i]) if i in left else cell.rjust(widths[i]) for i, cell in enumerate(line))
        say("  ".join(cells).rstrip())


def number(value: float | None, digits: int = 2) -> str:
    return "-" if value is None or value != value else f"{value:.{digits}f}"


def decimals_for(values: Iterable[float], least: int = 2) -> int:
    """For `number`: the decimals at which the largest of a column has three digits, if it is too small for `least`.

    So a tank's waves read 0.0663 m, and a sea's stay at 1.25 m.
    """
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    if not 0 < largest < 10 ** (2 - least) / 4:
        return least
    return min(2 - math.floor(math.log10(largest)), _MOST_DECIMALS)


def fired_lines(fired: Mapping[str, int]) -> list[str]:
    return [f"{name} flagged {count}: {TESTS[name].reason}" for name, count in fired.items()]


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    bar = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, disable=not sys.stderr.isatty()
    )
    task = bar.add_task("Looking for files", total=None)

    def show(label: str, done: int, total: int) -> None:
        if not done:
            bar.reset(task)
        bar.update(task, description=plain(label), completed=done, total=total)

    if bar.disable:
        yield show
    else:
        with bar:
            yield show
