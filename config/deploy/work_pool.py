"""Put the ingest flow on a process work pool of the Prefect server that your settings name.

    prefect work-pool create waves --type process
    python work_pool.py /srv/waves/stations.toml waves
    prefect worker start --pool waves

The worker needs Swellbook installed, and the raw files and the store at the same paths.
"""

import sys
from pathlib import Path

from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
from prefect.deployments.runner import EntrypointType
from prefect.schedules import Cron

from swellbook_flows.flows import ingest_flow

config, pool = Path(sys.argv[1]).absolute(), sys.argv[2]
ingest_flow.to_deployment(
    name=config.stem,
    work_pool_name=pool,
    schedule=Cron("0 */3 * * *", timezone="UTC"),
    parameters={"config": str(config), "refresh": True},
    # Any run does all that is outstanding, so one that meets another is not needed.
    concurrency_limit=ConcurrencyLimitConfig(limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW),
    entrypoint_type=EntrypointType.MODULE_PATH,
).apply()
