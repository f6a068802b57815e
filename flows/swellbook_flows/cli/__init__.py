"""The `swellbook` command. Commands import the library as they run, so that --help answers at once."""

import atexit
import gc
import os
import sys
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import typer

from swellbook.core.arguments import arguments_spelled
from swellbook.core.errors import ConfigError, NeedsSetting
from swellbook.core.memory import collect_seldom
from swellbook_flows.cli import (
    analyze,
    climate,
    compare,
    correlate,
    demo,
    explain,
    explore,
    export,
    hindcast,
    init,
    performance,
    publish,
    report,
    review,
    run,
    side_by_side,
    simulate,
    status,
    transform,
    verify,
    versions,
)

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    *(demo.demo, analyze.analyze, init.init, run.run, run.serve, status.status, explain.explain),
    *(review.review, explore.explore, export.export, publish.publish, verify.verify),
    *(climate.climate, report.report, simulate.simulate, hindcast.hindcast, correlate.correlate, transform.transform),
    *(performance.performance, side_by_side.side_by_side),
    *(versions.reprocess, compare.compare, versions.promote, versions.rollback, versions.prune),
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"swellbook {version('swellbook')}")
        raise typer.Exit


@app.callback()
def _swellbook(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Sea states and a wave-climate archive from raw wave-buoy and pressure-sensor files."""
    group: Any = context.command
    parameters = group.commands[context.invoked_subcommand].params
    # The library names an argument as Python does, unless it is told the command's flag for it.
    flags = {each.name: each.opts[0] for each in parameters if each.opts[0].startswith("--")}
    context.with_resource(arguments_spelled(flags))


@cache
def _commands() -> Any:
    """The group of all commands. Typer would build it from their signatures again at every call."""
    return typer.main.get_command(app)


def main() -> None:
    collect_seldom()
    # Spares Python a search of all that was imported, as it exits.
    atexit.register(gc.freeze)
    try:
        _commands()()
    except BrokenPipeError:
        # The reader has had enough, as `head` does. Python would complain again as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        print(f"swellbook: {_report(error)}", file=sys.stderr)
        sys.exit(2 if isinstance(error, ConfigError | NeedsSetting) else 1)


def _report(error: Exception) -> str:
    from swellbook.core.faults import Fault

    fault = Fault.of(error)
    return fault.report(_store_of_command() if fault.is_bug else None)


def _store_of_command() -> Path | None:
    """The store that the command line names, in whose folder a bug is logged."""
    from swellbook.ingest.config import load_config

    try:
        given = _commands().commands[sys.argv[1]].make_context(sys.argv[1], sys.argv[2:]).params
        return load_config(given["config"], given["store"]).store
    except Exception:
        # The command takes no configuration, or the bug is in the reading of it.
        return None
