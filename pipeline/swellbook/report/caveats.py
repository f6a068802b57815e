"""What must be said beside a figure that rests on estimates, on a model or on part of a year."""

import xarray as xr

from swellbook.climate.table import remarks
from swellbook.report.page import MODELLED, for_client, percent

_TITLES = {"hm0": "Hm0", "te": "Te", "power": "power"}


def covers_year(climate: xr.Dataset) -> bool:
    return int(climate["months_covered"]) == 12


def estimated_share(climate: xr.Dataset, name: str) -> float:
    return float(climate.get(f"{name}_estimated_share", 0))


def modelled_shares(climate: xr.Dataset) -> dict[str, float]:
    return {word: share for word in MODELLED.values() if (share := float(climate[f"{word}_share"]))}


def warnings_of(climate: xr.Dataset, section: str) -> list[str]:
    return [for_client(remark) for remark in remarks(climate, f"{section}_warning")]


def caveats(climate: xr.Dataset, *names: str) -> list[str]:
    """For a figure made from the named parameters."""
    shares = {_TITLES[name]: estimated_share(climate, name) for name in names}
    parts = [
        title + (f" ({percent(share)} of the time)" if share < 0.999 else "")
        for title, share in shares.items()
        if share
    ]
    said = [f"Estimated, not measured: {', '.join(parts)}."] if parts else []
    for word, share in modelled_shares(climate).items():
        said.append(f"{word.capitalize()}, not measured: {percent(share)} of the time.")
    if not covers_year(climate):
        said.append("The record does not cover a whole year.")
    return said
