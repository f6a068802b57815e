"""`swellbook init`."""

from pathlib import Path
from typing import Annotated

import typer

from swellbook.core.errors import ConfigError
from swellbook_flows import display


def init(
    paths: Annotated[list[str], typer.Argument(metavar="PATH...", help="Files, folders or globs.")],
    config: Annotated[Path, typer.Option(metavar="F", help="The file to write.")] = Path("swellbook.toml"),
) -> None:
    """Look at raw files, say what they hold, and write a configuration for them.

    Example: swellbook init /media/card --config harbour.toml
    """
    from swellbook.onboarding.comments import CHECK, MARK
    from swellbook.onboarding.draft import draft
    from swellbook.onboarding.survey import survey

    if config.exists():
        raise ConfigError(f"{config} exists already; give another name with --config")
    text = draft(survey(paths), config.resolve().parent)
    config.write_text(text, encoding="utf-8")
    display.say(text.rstrip())
    marks = " and ".join(mark for mark in (MARK, CHECK) if f"# {mark}" in text)
    first = f"settle the lines marked {marks}, then " if marks else ""
    display.warn(f"wrote {config}; {first}use `swellbook run {config}`")
