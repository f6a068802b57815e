"""The user's Prefect settings, and what a server of our own adds to them."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from swellbook.core.errors import ConfigError

if TYPE_CHECKING:
    from prefect.settings import Settings

# These exist only as variables, and Prefect reads them as it is imported.
_BEFORE_IMPORT = {
    "DO_NOT_TRACK": "1",
    # Faults reach the user through the closing table. Prefect's own log of a run still goes to its server.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    # Or multiprocessing would report the semaphores that it frees after a run was killed.
    "PYTHONWARNINGS": "ignore:resource_tracker",
}
_DATABASE_KEYS = {"connection_url", "driver", "host", "name"}


class ServerPlan(NamedTuple):
    # For its log and its lock, and for its database if that is ours.
    folder: Path
    database_is_ours: bool
    environment: dict[str, str]


def users_settings() -> "Settings":
    """As Prefect itself finds them: in variables, `.env`, `prefect.toml`, `pyproject.toml` and the active profile."""
    for name, value in _BEFORE_IMPORT.items():
        os.environ.setdefault(name, value)
    try:
        with warnings.catch_warnings():
            # A service's account often has no home, and needs none.
            warnings.filterwarnings("ignore", "Failed to create the Prefect home")
            from prefect.settings import Settings

            return Settings()
    except ValueError as fault:
        # Pydantic goes on to quote the value, which may be a key.
        cause = " ".join(str(fault).partition("[type=")[0].split())
        raise ConfigError(f"Prefect's settings are wrong ({cause}); mend them, or use `run --direct`") from None


def plan_server(settings: "Settings") -> ServerPlan:
    """A default of ours never overrules a setting of the user's, wherever that is made."""
    server, names_home = settings.server, "home" in settings.model_fields_set
    state = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    folder = settings.home if names_home else Path(state, "swellbook", "prefect")
    is_ours = not names_home and not _DATABASE_KEYS & server.database.model_fields_set
    environment = {
        "PREFECT_HOME": str(folder),
        "PREFECT_PROFILES_PATH": str(settings.profiles_path),
    }
    if "analytics_enabled" not in server.model_fields_set:
        environment["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
    if "show_promotional_content" not in server.ui.model_fields_set:
        environment["PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT"] = "false"
    if "enabled" not in server.services.db_vacuum.model_fields_set:
        # Only an empty list stops all deleting: "false" still deletes old events.
        environment["PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED"] = "events,flow_runs" if is_ours else ","
    return ServerPlan(folder, is_ours, environment)
