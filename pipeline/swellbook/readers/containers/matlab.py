"""The arrays in a MATLAB file of any version. Arrays of one length share a dimension."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.netcdf_lock import netcdf_lock
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.containers.text.delimited import is_text
from swellbook.readers.extras import calling, library
from swellbook.readers.rawfile import RawFile

_RATE = re.compile(r"(?i)(?:.*/)?(?:fs|sf|sampl(?:e|ing)_?(?:rate|freq(?:uency)?))")
_UNIT_ENDINGS, _NOTE_ENDINGS = ("_units", "_unit"), ("_info", "_description", "_long_name")
_MOST_VARIABLES = 2000
OBJECTS_MEND = "save times as datenum, and tables as plain arrays"


def is_matlab(file: RawFile) -> bool:
    # Version 4 has no header.
    has_the_name = bool(re.search(r"(?i)\.mat(?:\.gz)?$", file.path.name))
    return bool(re.match(rb"MATLAB \d\.\d MAT", file.head)) or (has_the_name and not is_text(file))


def matlab_arrays(file: RawFile, numbers: Sequence[int]) -> tuple[Arrays, dict[int, str], list[str]]:
    """The arrays, the names given to the columns with these `numbers` in the largest matrix, and what is no array."""
    arrays, texts, others = _contents(file)
    for name in others:
        file.receipt.account(f"variable `{name}`", "not read: it is no array of real numbers")
    if not arrays:
        raise UnreadableFile(f"it holds no array of real numbers; {OBJECTS_MEND}")
    names = {}
    if numbers and (matrices := [name for name, array in arrays.items() if array.ndim == 2]):
        matrix = arrays.pop(name := max(matrices, key=lambda name: arrays[name].size))
        columns = matrix.T if len(matrix) >= matrix.shape[1] else matrix
        if max(numbers) > len(columns):
            raise NeedsSetting(f"`columns`: `{name}` has only {len(columns)} columns")
        names = {number: f"{name}_{number}" for number in numbers}
        arrays |= {names[number]: columns[number - 1] for number in numbers}
    return _along_dimensions(arrays, texts), names, others


def _contents(file: RawFile) -> tuple[dict[str, np.ndarray], dict[str, str], list[str]]:
    """Arrays and texts by their paths through any structures, and the names of all else."""
    module = library("pymatreader")
    with file.unpacked_path() as path, netcdf_lock(), calling("pymatreader"):
        found = dict(sorted(_leaves(module.read_mat(path), ""), key=lambda pair: pair[0]))
    if len(found) > _MOST_VARIABLES:
        raise UnreadableFile(f"it has over {_MOST_VARIABLES} variables; save those with the waves by themselves")
    texts = {name: value for name, value in found.items() if isinstance(value, str)}
    arrays = {name: array for name, value in found.items() if (array := _as_array(value)) is not None}
    return arrays, texts, [name for name in found if name not in texts and name not in arrays]


def _leaves(structure: dict[str, Any], above: str) -> Iterator[tuple[str, Any]]:
    for name, value in structure.items():
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            continue
        if isinstance(value, dict):
            yield from _leaves(value, f"{above}{name}/")
        else:
            yield above + name, value


def _as_array(value: Any) -> np.ndarray | None:
    try:
        array = np.asarray(value)
    except ValueError:
        return None
    # The library gives an object of version 7.3, such as a datetime, as the numbers that point to it.
    is_object = array.dtype == np.uint32 and array.size > 0 and array.flat[0] == 0xDD000000
    if array.dtype.kind not in "iufb" or not array.size or is_object:
        return None
    return (array if array.dtype == np.float32 else array.astype(float)).squeeze()


def _along_dimensions(arrays: dict[str, np.ndarray], texts: dict[str, str]) -> Arrays:
    """The shorter dimension of a matrix comes first."""
    largest = max(arrays.values(), key=np.size).shape
    names = {min(largest): "column", max(largest): "row"} if largest else {}
    variables, attributes = [], {}
    for name, array in arrays.items():
        array = array.transpose(np.argsort(array.shape, kind="stable"))
        if _RATE.fullmatch(name) and array.size == 1:
            attributes["sample_rate"] = float(array)
        dimensions = {names.get(size, f"n{size}"): size for size in array.shape}
        group, own = name[: name.rfind("/") + 1], name.rpartition("/")[2]
        # A variable with the name of a dimension would pass for its coordinate.
        path = f"{name}_" if own in names.values() else name
        if len(dimensions) == array.ndim:
            variables.append(Variable(path, array, _described(name, texts), dimensions, tuple(dimensions), group))
    return Arrays.of(variables, attributes)


def _described(name: str, texts: dict[str, str]) -> dict[str, str]:
    """The attributes of an array, from texts like `eta_units`, `units.eta`, or `eta_info` with the unit in brackets."""
    above, _, own = name.rpartition("/")
    note = next((texts[name + ending] for ending in _NOTE_ENDINGS if name + ending in texts), "")
    keys = [*(name + ending for ending in _UNIT_ENDINGS), f"{above}/units/{own}".lstrip("/")]
    unit = next((texts[key] for key in keys if key in texts), "".join(re.findall(r"\[([^\[\]]*)\]\s*$", note)))
    return {key: text for key, text in {"long_name": note, "units": unit}.items() if text}
