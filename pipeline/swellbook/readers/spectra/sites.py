"""Chooses which of a file's places is read."""

from collections.abc import Callable, Sequence

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers.interpret import places
from swellbook.readers.interpret.nearest import nearest_place

IsWet = Callable[[int], bool]


def nearest_wet(latitudes: Floats, longitudes: Floats, is_wet: IsWet, settings: Reading, receipt: Receipt) -> int:
    """The index of the nearest place with spectra. Places are tried nearest first, as a whole grid is too big."""
    may_be_wet = np.isfinite(latitudes + longitudes)
    place = nearest_place(latitudes, longitudes, may_be_wet, settings, Receipt())
    while not is_wet(place):
        may_be_wet[place] = False
        try:
            place = nearest_place(latitudes, longitudes, may_be_wet, settings, Receipt())
        except UnreadableFile:
            raise NeedsSetting(
                "it has no spectra near `latitude` and `longitude`, as on land or under ice; check both keys"
            ) from None
    return nearest_place(latitudes, longitudes, may_be_wet, settings, receipt)


def only_place(latitude: float, longitude: float, settings: Reading, receipt: Receipt) -> int:
    """Draw a notice if a file's only place is far from the station."""
    return nearest_place(np.array([latitude]), np.array([longitude]), np.array([True]), settings, receipt)


def chosen_site(
    names: Sequence[str], positions: Floats | None, is_wet: IsWet, settings: Reading, receipt: Receipt
) -> int:
    """The index of the site that `select` names, or of the nearest. `positions` are latitudes, then longitudes."""
    tell_of_unused_select(settings.select.keys() - {"site"}, receipt)
    if "site" in settings.select:
        choice = settings.select["site"]
        found = [at for at, name in enumerate(names) if places.is_wanted(name, choice)]
        if not found:
            raise places.no_such_place("site", choice, names)
        if len(found) > 1:
            raise NeedsSetting("`select`: several sites fit `site`; give one name, or set `latitude` and `longitude`")
        receipt.account("sites", f"only {names[found[0]]}, by `select`")
        return found[0]
    if len(names) == 1:
        return 0 if positions is None else only_place(positions[0, 0], positions[1, 0], settings, receipt)
    if positions is None:
        raise places.several_places("it holds", "site", names)
    try:
        return nearest_wet(positions[0], positions[1], is_wet, settings, receipt)
    except NeedsSetting as fault:
        raise NeedsSetting(f"{fault}; or, of {places.listed(names)}, {places.select_hint('site', names[0])}") from None


def tell_of_unused_select(keys: set[str], receipt: Receipt) -> None:
    for key in sorted(keys):
        receipt.notice(f"`select` is not applied: it names `{key}`, which tells no places apart here", about=key)
