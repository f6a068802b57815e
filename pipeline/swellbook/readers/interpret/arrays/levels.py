"""Does away with a dimension, such as a depth, along which just one level has data at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.provider import Provider
from swellbook.core.receipt import Receipt
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.interpret.arrays.selection import runs_along_time
from swellbook.readers.providers.declared import declare

_MOST_LEVELS, _ROWS = 200, 1 << 14


@dataclass(frozen=True, eq=False, kw_only=True)
class _Joined(Variable):
    """At each time, `whole` on the first level where `guide` has a value."""

    whole: Variable
    guide: Variable
    dimension: str

    def read(
        self, axes: Sequence[str], part: slice, missing: Sequence[float] = (), window: Mapping[str, slice] | None = None
    ) -> Floats:
        axes = [*axes, self.dimension]
        values = self.whole.read(axes, part, missing, window)
        guide = values if self.guide is self.whole else self.guide.read(axes, part, missing, window)
        return np.take_along_axis(values, np.isfinite(guide).argmax(axis=-1, keepdims=True), axis=-1)[..., 0]


def on_one_level(source: Arrays, path: str, provider: Provider | None, receipt: Receipt) -> Arrays:
    """`path` is that of the variable which decides."""
    lead = next(each for each in source.variables if each.path == path)
    joined = [name for name in lead.axes[1:] + lead.axes[:1] if provider and name in provider.join]
    if provider and joined and len(lead.dimensions) > 1:
        receipt.account(f"dimension `{joined[0]}`", "joined: at each time, the first level that has a value")
        return _join(source, joined[0], provider)
    times = [name for name in lead.dimensions if runs_along_time(source, name)]
    others = [name for name in lead.axes if name not in times]
    if len(times) != 1 or len(others) != 1 or lead.dimensions[others[0]] > _MOST_LEVELS:
        return source
    has_data = np.zeros(lead.dimensions[others[0]], bool)
    for start in range(0, lead.dimensions[times[0]], _ROWS):
        has_data |= np.isfinite(lead.read([*times, *others], slice(start, start + _ROWS))).any(axis=0)
        if has_data.sum() > 1:
            break
    if has_data.sum() != 1:
        return source
    receipt.account(f"dimension `{others[0]}`", f"only number {has_data.argmax() + 1}, since no other has data")
    return source.at(others[0], int(has_data.argmax()))


def _join(source: Arrays, dimension: str, provider: Provider) -> Arrays:
    paths = [each.path for each in source.variables]
    flags_of = {path: declared.flags_of for path, declared in zip(paths, declare(provider, paths), strict=True)}

    def joined(variable: Variable) -> Variable:
        if dimension not in variable.dimensions or len(variable.dimensions) == 1:
            return variable.at(dimension, 0)
        # Flags have a code on every level, and so follow the variable that they are about.
        alike = (each for each in source.variables if each.dimensions == variable.dimensions)
        guide = next(
            (each for each in alike if _lists(each, variable) or flags_of[variable.path] == each.name), variable
        )
        return _Joined(**vars(variable.at(dimension, 0)), whole=variable, guide=guide, dimension=dimension)

    return replace(source.at(dimension, 0), variables=[joined(each) for each in source.variables])


def _lists(owner: Variable, flags: Variable) -> bool:
    return flags.name in owner.text("ancillary_variables").split()
