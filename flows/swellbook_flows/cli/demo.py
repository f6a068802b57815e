"""`swellbook demo`."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from swellbook.core.errors import SwellbookError
from swellbook_flows import display
from swellbook_flows.cli import options
from swellbook_flows.cli.run import run


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path("swellbook-demo"),
    direct: options.Direct = False,
) -> None:
    """Simulate a buoy and a pressure sensor, run the flow on their files, and write their reports.

    Example: swellbook demo /tmp/waves
    """
    from swellbook.ingest.config import load_config
    from swellbook.simulation.demo import write_demo

    config = write_demo(folder)
    display.say(f"Simulated raw files and their configuration are in {folder}")
    with _compiling(folder):
        run(config, direct=direct)

    from swellbook.climate.assessment import Choices
    from swellbook.report.site import write_reports

    loaded = load_config(config)
    with display.progress_bar() as progress:
        progress("Writing the reports", 0, 1)
        written = write_reports(loaded, loaded.select(None), Choices())
    if written.faults:
        raise SwellbookError("; ".join(f"{name}: {fault}" for name, fault in written.faults.items()))
    display.say(f"Open the report: {written.pages['buoy']}")
    display.say(f"All stations:    {written.index}")


@contextmanager
def _compiling(folder: Path) -> Iterator[None]:
    """A first run compiles the array kernels. Another process can do that while this one waits for Prefect."""
    first = min((folder / "raw/buoy").glob("*.raw"))
    command = [sys.executable, "-m", "swellbook_flows", "analyze", str(first.absolute())]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
        yield
