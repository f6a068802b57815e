"""Narrows arrays to the place, beam or level that `select` names along a dimension."""

import numpy as np

from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.interpret import places
from swellbook.readers.interpret.titles import meaning

_MOST_LABELS = 1_000_000


def selected(source: Arrays, settings: Reading, receipt: Receipt) -> tuple[Arrays, Reading]:
    """The narrowed arrays, and the settings with those entries of `select` that are left for its rows."""
    left = {}
    for key, choice in settings.select.items():
        dimension = _dimension_of(source, key)
        if dimension is None:
            left[key] = choice
            continue
        labels = _labels(source, dimension, key)
        found = [at for at, label in enumerate(labels) if places.is_wanted(label, choice)]
        if not found:
            raise places.no_such_place(key, choice, labels)
        if len(found) > 1:
            raise NeedsSetting(f"`select`: several entries along `{dimension}` fit `{key}`; give a label that one has")
        source = source.at(dimension, found[0])
        receipt.account(f"dimension `{dimension}`", f"only where `{key}` is {labels[found[0]]}, by `select`")
    if any(each.text("sample_dimension") and each.size > 1 for each in source.variables):
        raise UnreadableFile("it holds the series of several places end to end; save each as a file of its own")
    return source, settings.model_copy(update={"select": left}) if left != settings.select else settings


def choice_hint(source: Arrays, variable: Variable) -> str:
    """How to narrow a variable that runs along more than time."""
    dimension = next((axis for axis in variable.axes if not runs_along_time(source, axis)), variable.axes[-1])
    labels = _labels(source, dimension, dimension) or [""]
    hint = places.select_hint(dimension.rpartition("/")[2], labels[0])
    return f"`{dimension}` is {places.listed(labels)}: {hint}"


def is_time(variable: Variable) -> bool:
    return " since " in variable.text("units") or meaning(variable.name)[0] in ("time", "unix")


def runs_along_time(source: Arrays, dimension: str) -> bool:
    return any(is_time(each) for each in source.variables if list(each.dimensions) == [dimension])


def _dimension_of(source: Arrays, key: str) -> str | None:
    """The dimension that a key names, itself or by a variable. It is None for time, whose rows are chosen."""
    everything = source.everything
    found = [name for each in everything for name in each.dimensions if _is_called(name, key)]
    found += [each.axes[0] for each in everything if len(each.axes) == 1 and _is_called(each.path, key)]
    return found[0] if found and not runs_along_time(source, found[0]) else None


def _is_called(path: str, key: str) -> bool:
    return key.casefold() in (path.casefold(), path.rpartition("/")[2].casefold())


def _labels(source: Arrays, dimension: str, key: str) -> list[str]:
    """The labels along a dimension: the variable of this name, one of text, or else the numbers from 1."""
    along = [each for each in (*source.texts, *source.variables) if each.axes == [dimension]]
    named = [each for each in along if _is_called(each.path, key)] or [each for each in along if each in source.texts]
    if named:
        values = named[0].read([dimension], slice(_MOST_LABELS))
        return [np.format_float_positional(each, trim="-") if values.dtype.kind == "f" else each for each in values]
    length = next(each.dimensions[dimension] for each in source.variables if dimension in each.dimensions)
    return [str(number + 1) for number in range(min(length, _MOST_LABELS))]
