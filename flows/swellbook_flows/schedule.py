"""Serve the ingest flow on the configured schedule."""

import asyncio
import hashlib
import io
import re
from contextlib import redirect_stdout, suppress
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

import httpx
from prefect import get_client
from prefect.client.orchestration import PrefectClient
from prefect.client.schemas import filters
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.client.schemas.sorting import FlowRunSort
from prefect.deployments.runner import EntrypointType
from prefect.exceptions import PrefectException
from prefect.runner import Runner
from prefect.schedules import Cron, Interval, Schedule
from prefect.states import Cancelled, Scheduled

from swellbook.core.errors import ConfigError, SwellbookError
from swellbook.ingest.config import Config
from swellbook_flows import display
from swellbook_flows.flows import ingest_flow

_POLL_SECONDS = 3


def serve(config: Config, parameters: dict[str, Any]) -> None:
    """Until interrupted. Each run has a process of its own, and reads the configuration anew."""
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve(config, _schedule(config), parameters))


def _schedule(config: Config) -> Schedule:
    try:
        if isinstance(config.schedule, str):
            return Cron(config.schedule, timezone="UTC")
        return Interval(
            timedelta(seconds=config.schedule), anchor_date=datetime(2000, 1, 1, tzinfo=UTC), timezone="UTC"
        )
    except ValueError:
        raise ConfigError(f'{config.path}: `schedule`: "{config.schedule}" is not cron; try "0 */3 * * *"') from None


def _deployment_name(config: Config, parameters: dict[str, Any]) -> str:
    """The same after a restart, and different for each configuration and store."""
    digest = hashlib.sha256(ascii((parameters["config"], parameters["store"])).encode()).hexdigest()
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '-', config.path.stem)}-{digest[:8]}"


async def _serve(config: Config, schedule: Schedule, parameters: dict[str, Any]) -> None:
    name = _deployment_name(config, parameters)
    runner = Runner(name, limit=1, pause_on_shutdown=False, query_seconds=_POLL_SECONDS, prefetch_seconds=0)
    deployment = await runner.aadd_flow(
        ingest_flow,
        name,
        schedule=schedule,
        paused=False,
        parameters=parameters,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    async with get_client() as client:
        for stored in await client.read_deployment_schedules(deployment):
            await client.update_deployment_schedule(deployment, stored.id, active=True)
        await client.create_flow_run_from_deployment(deployment, state=Scheduled())
        await _cancel_overtaken(client, deployment)
    every = f'"{config.schedule}" (UTC)' if isinstance(config.schedule, str) else f"every {config.schedule:g} s"
    display.say(f"Serving {config.path} as deployment {name}: now, and then {every}. Ctrl-C stops it.")
    tidying = asyncio.create_task(_keep_cancelling_overtaken(deployment))
    try:
        # The runner prints tracebacks before it gives up on a server.
        with redirect_stdout(io.StringIO()):
            await runner.start()
    except Exception:
        async with get_client() as client:
            if await client.api_healthcheck():
                raise SwellbookError(f"the Prefect server at {client.api_url} no longer answers; start it") from None
        raise
    finally:
        tidying.cancel()


async def _keep_cancelling_overtaken(deployment: UUID) -> None:
    # One client serves throughout, since each new one reads all the system's certificates.
    async with get_client() as client:
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            # The runner has its own way with a server that is away for a while.
            with suppress(httpx.HTTPError, PrefectException):
                await _cancel_overtaken(client, deployment)


async def _cancel_overtaken(client: PrefectClient, deployment: UUID) -> None:
    """Any run does all that is outstanding, so of several that are due and alike only the latest is needed."""
    due = await client.read_flow_runs(
        deployment_filter=filters.DeploymentFilter(id=filters.DeploymentFilterId(any_=[deployment])),
        flow_run_filter=filters.FlowRunFilter(
            state=filters.FlowRunFilterState(type=filters.FlowRunFilterStateType(any_=[StateType.SCHEDULED])),
            expected_start_time=filters.FlowRunFilterExpectedStartTime(before_=datetime.now(UTC)),
        ),
        sort=FlowRunSort.EXPECTED_START_TIME_DESC,
    )
    later = []
    for run in due:
        if (work := _work_of(run)) in later:
            await client.set_flow_run_state(run.id, Cancelled(message="A later run is due, with the same work."))
        later.append(work)


def _work_of(run: FlowRun) -> tuple[dict[str, Any], dict[str, Any]]:
    """The UI spells out the parameters that a schedule leaves at their defaults."""
    return {name: value for name, value in run.parameters.items() if value}, run.job_variables or {}
