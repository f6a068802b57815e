"""`swellbook init`."""

from pathlib import Path
from typing import Annotated

import typer

from swellbook.core.errors import ConfigError
from swellbook_flows import display
from swellbook_flows.cli import options


def init(
    paths: Annotated[
        list[str],
        typer.Argument(metavar="PATH...", help="Files, folders or globs, or public stations like ndbc:46042."),
    ],
    config: Annotated[Path, typer.Option(metavar="F", help="The file to write.")] = Path("swellbook.toml"),
    start: options.From = None,
    end: options.To = None,
) -> None:
    """Look at raw files, say what they hold, and write a configuration for them.

    Example: swellbook init /media/card --config harbour.toml
    """
    from swellbook.core.clock import interval_between
    from swellbook.onboarding.comments import CHECK, MARK
    from swellbook.onboarding.draft import draft
    from swellbook.onboarding.public import are_public, draft_public
    from swellbook.onboarding.survey import survey

    if config.exists():
        raise ConfigError(f"{config} exists already; give another name with --config")
    if are_public(paths):
        text = draft_public(paths, interval_between(start, end))
    elif start or end:
        raise ConfigError("--from and --to limit what is fetched of a public station; leave them out for files")
    else:
        text = draft(survey(paths), config.resolve().parent)
    config.write_text(text, encoding="utf-8")
    display.say(text.rstrip())
    marks = " and ".join(mark for mark in (MARK, CHECK) if f"# {mark}" in text)
    first = f"settle the lines marked {marks}, then " if marks else ""
    display.warn(f"wrote {config}; {first}use `swellbook run {config}`")
