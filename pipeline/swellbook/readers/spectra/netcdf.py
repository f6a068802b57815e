"""Spectra in NetCDF. They are read a part at a time, and wavespectra converts those of the layouts that it knows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.samples import (
    HEIGHT_CHANNELS,
    SPECTRUM_CHANNELS,
    SURFACE_CHANNELS,
    Block,
    Instrument,
    saved_instrument,
)
from swellbook.core.settings import Reading
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.containers.netcdf import open_netcdf
from swellbook.readers.extras import calling, library
from swellbook.readers.fields import Field
from swellbook.readers.general import NETCDF
from swellbook.readers.interpret.arrays.selection import selected
from swellbook.readers.interpret.arrays.series import find_series
from swellbook.readers.interpret.columns import attribute_lines
from swellbook.readers.interpret.directions import north as stated_north
from swellbook.readers.interpret.time.clock import Clock
from swellbook.readers.interpret.titles import title_words
from swellbook.readers.interpret.unread import FLAG_WORDS
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.spectra.adapter import Spectra, modelled, r1_from_spread
from swellbook.readers.spectra.conventions import Conventions, with_sense, with_units
from swellbook.readers.spectra.cube import Cube, all_values
from swellbook.readers.spectra.layouts import (
    ANY,
    ERA5,
    LAYOUTS,
    NDBC,
    WWM,
    Contents,
    Layout,
    contents_of,
    surface_channel,
)
from swellbook.readers.spectra.sites import tell_of_unused_select
from swellbook.readers.vendors.receipt import account_for_fields

_NDBC_MOMENTS = {
    "alpha1": "mean_wave_dir",
    "alpha2": "principal_wave_dir",
    "r1": "wave_spectrum_r1",
    "r2": "wave_spectrum_r2",
}
_NDBC_FILL = (999.0,)
# Beside `ef`, WAVEWATCH III gives two directions and two spreads for each band, and one of each for the peak.
_WAVEWATCH_MOMENTS = {"alpha1": "th1m", "r1": "sth1m", "alpha2": "th2m", "r2": "sth2m"}
_WAVEWATCH_PARAMETERS = {"dp": "th1p", "spread_peak": "sth1p"}
_WAVEWATCH_EDGES = ("frequency1", "frequency2")
_MODELS = re.compile(r"WAVEWATCH|(?i:ww3)|\b(?:SWAN|WAM|WWM)\b")
_MOMENTS = tuple(name for name in SPECTRUM_CHANNELS if name != "efth")


def _read(layout: Layout, file: RawFile, settings: Reading) -> Iterator[Block]:
    return NETCDF.read(file, settings) if names_other_data(settings) else read_spectra(layout, file, settings)


def names_other_data(settings: Reading) -> bool:
    """A height or a surface in `columns` asks for a file's parameters or samples, and not for its spectra."""
    return bool(settings.columns.keys() & {*HEIGHT_CHANNELS, *SURFACE_CHANNELS})


def read_spectra(layout: Layout, file: RawFile, settings: Reading, has_parameters: bool = False) -> Iterator[Block]:
    """If the file `has_parameters`, the general reader has accounted for all but the variables of its spectra."""
    with open_netcdf(file) as arrays:
        yield from spectra_of_arrays(layout, arrays, settings, file.receipt, has_parameters)


def spectra_of_arrays(
    layout: Layout, whole: Arrays, settings: Reading, receipt: Receipt, has_parameters: bool = False
) -> Iterator[Block]:
    if (found := layout.density_in(whole)) is None:
        raise UnreadableFile(f"it has no `{layout.density}` with the dimensions of {layout.name}; check `format`")
    source, settings = selected(whole, settings, receipt)
    if has_parameters and settings.select:
        raise UnreadableFile("`select` cannot choose among their rows; save each place as a file of its own")
    tell_of_unused_select(set(settings.select), receipt)
    density = next(each for each in source.variables if each.path == found.path)
    cube = Cube.of(source, density).at_one_place(settings, receipt)
    blocks = _blocks(layout, cube, settings, receipt, has_parameters)
    made_by = " ".join(str(whole.attributes.get(name, "")) for name in ("source", "product_name"))
    is_model = layout.modelled or (layout is ANY and _MODELS.search(made_by))
    return modelled(blocks, receipt) if is_model else blocks


def _blocks(layout: Layout, cube: Cube, settings: Reading, receipt: Receipt, has_parameters: bool) -> Iterator[Block]:
    freq, *directions = (cube.coordinate(axis) for axis in cube.axes[1:])
    if has_parameters:
        # The general reader has said of these variables that they are not read.
        ours = {each.path for each in (cube.density, freq, *directions)}
        ours |= {*_WAVEWATCH_MOMENTS.values(), *_WAVEWATCH_PARAMETERS.values()}
        receipt.drawn = {text: about for text, about in receipt.drawn.items() if about not in ours}
    axes = [all_values(each) for each in (freq, *directions)]
    conventions = _conventions(layout, cube, settings, receipt)
    if layout is ERA5:
        _check_numbering(axes)
    series, timing = find_series(cube.source, cube.series, settings, sea_states=True)
    clock = Clock(timing, settings.sample_rate, receipt, sea_states=True)
    beside = cube.place_variables() | _moment_variables(layout, cube, receipt, has_parameters)
    _account(cube, beside, timing.stamps, receipt, has_parameters)
    instrument, edges = _instrument(layout, cube, directions)
    missing = settings.missing + (_NDBC_FILL if layout is NDBC else ())
    for part in cube.parts():
        efth = cube.values(cube.density, len(cube.axes), part, missing)
        if scale := cube.beside("scale_density", 1):
            efth = (efth.T * cube.values(scale, 1, part)).T
        time = clock.times(series.piece(timing.fields, part), [np.nansum(efth.reshape(len(efth), -1), axis=1)])
        spectra = _converted(layout, conventions, Spectra(time, axes[0], efth, axes[1] if directions else None))
        others = {
            name: cube.values(each, 2, part, missing) if name in _MOMENTS else cube.values(each, 1, part)
            for name, each in beside.items()
        }
        yield replace(spectra, edges=edges, beside=_as_lengths(others, beside)).block(instrument, layout.may_be_sector)


def _conventions(layout: Layout, cube: Cube, settings: Reading, receipt: Receipt) -> Conventions | None:
    if layout.usual is None:
        return None
    directional = len(cube.axes) == 3 and cube.density.dimensions[cube.axes[2]] > 1
    found = layout.usual
    if layout is not WWM:
        found = with_units(found, cube.density, cube.coordinate(cube.axes[1]), directional, receipt)
    if directional:
        axis = cube.coordinate(cube.axes[2])
        found = with_sense(found, cube.density, axis, attribute_lines(cube.source.attributes), settings, receipt)
    return found


def _converted(layout: Layout, conventions: Conventions | None, stored: Spectra) -> Spectra:
    """The library reads no attributes, so it is not given a file that states other conventions than the usual."""
    if conventions and not (layout.converter and conventions == layout.usual):
        return conventions.undone(stored)
    convert = getattr(library(f"wavespectra.input.{layout.converter}"), f"from_{layout.converter}")
    import xarray as xr

    axes = {"time": np.arange(stored.time.size), "frequency": stored.freq}
    axes |= {} if stored.directions is None else {"direction": stored.directions}
    with calling("wavespectra"):
        dataset = xr.Dataset({layout.density: (list(axes), stored.efth.copy())}, axes)
        spectra = Spectra.of(convert(dataset, **({"directional": False} if layout is NDBC else {})), stored.time)
    # The library takes ERA5's missing values for zeros, which is wrong over land and ice.
    spectra.efth[np.isnan(stored.efth).reshape(stored.time.size, -1).all(axis=1)] = np.nan
    return spectra


def _check_numbering(axes: list[Floats]) -> None:
    """ERA5 only numbers its bands and directions, and the library goes by their count."""
    is_whole = len(axes) == 2 and axes[1].size in (24, 36) and axes[0].size >= 25
    if not (is_whole and all(np.array_equal(axis, np.arange(axis.size) + 1) for axis in axes)):
        raise UnreadableFile("it lacks some of ERA5's numbered frequencies or directions; download it with all of them")


def _moment_variables(layout: Layout, cube: Cube, receipt: Receipt, has_parameters: bool) -> dict[str, Variable]:
    """Find the directions by band, in the layouts whose conventions are known. Other files do not state theirs."""
    names: dict[str, str] = {}
    if layout is NDBC:
        names = _NDBC_MOMENTS
    elif saved_instrument(cube.source.attributes):
        names = {name: name for name in _MOMENTS}
    elif cube.density.name == "ef" and (th1m := cube.beside("th1m", 2)):
        names = _WAVEWATCH_PARAMETERS if has_parameters else {}
        if _lacks_the_north(cube, th1m):
            receipt.notice(
                "`th1m` is 180 for all waves from the northern half of the compass, so no direction by band is read; "
                "download the directional spectra if you need them, or list `th1m` in `ignore`",
                about=th1m.path,
            )
        else:
            names = names | _WAVEWATCH_MOMENTS
    return {channel: found for channel, name in names.items() if (found := cube.beside(name, 2))}


def _lacks_the_north(cube: Cube, th1m: Variable) -> bool:
    """ResourceCode's files have 180° in place of every direction outside 90° to 270°."""
    offsets = [abs(cube.values(th1m, 2, part) - 180) for part in cube.parts()]
    return any((each < 1e-3).any() for each in offsets) and not any((each > 90.01).any() for each in offsets)


def _as_lengths(channels: dict[str, Floats], variables: dict[str, Variable]) -> dict[str, Floats]:
    """Turn r1 and r2 into lengths from 0 to 1. NDBC may give hundredths, and WAVEWATCH III gives spreads."""
    lengths = {}
    for name in channels.keys() & {"r1", "r2"}:
        values, stored_as = channels[name], variables[name].name.lower()
        # `sth2m` is sqrt(2 (1 - r2)) at points, near twice `sth1m`, but half of that on a grid.
        if stored_as == "sth2m" and not np.mean(values > 1.3 * channels.get("r1", np.nan)) > 0.25:
            values = 2 * values
        if stored_as in ("sth1m", "sth2m"):
            lengths[name] = r1_from_spread(values)
        elif np.mean(values > 2) > 0.1:
            lengths[name] = values / 100
    return channels | lengths


def _instrument(layout: Layout, cube: Cube, directions: list[Variable]) -> tuple[Instrument, Floats | None]:
    """Return the instrument, and the edges of the bands if the file states them."""
    if saved := saved_instrument(cube.source.attributes):
        known = {key: getattr(saved, key) for key in ("duration", "true_north", "latitude", "longitude", "depth")}
        return Instrument(**known), np.array(saved.edges, float)
    north = stated_north(" ".join(str(value) for each in directions for value in each.attributes.values()))
    instrument = Instrument(
        true_north=layout is not ANY or north == "true" or cube.density.name == "ef",
        magnetic=("",) if north == "magnetic" else (),
    )
    lower, upper = (cube.beside(name, 2) for name in _WAVEWATCH_EDGES)
    if cube.density.name == "ef" and lower and upper:
        return instrument, np.append(all_values(lower), all_values(upper)[-1]).round(7)
    name = cube.coordinate(cube.axes[1]).text("bounds") or "freq_bounds"
    for bounds in cube.source.variables:
        if bounds.path == name and list(bounds.dimensions.values())[1:] == [2]:
            pairs = all_values(bounds)
            return instrument, np.append(pairs[:, 0], pairs[-1, 1])
    return instrument, None


def _account(
    cube: Cube, beside: dict[str, Variable], time: Sequence[Field], receipt: Receipt, has_parameters: bool
) -> None:
    used = {cube.density.path: "efth"} | {each.path: channel for channel, each in beside.items()}
    used |= {cube.coordinate(axis).path: "an axis" for axis in cube.axes[1:]}
    used |= {each.title: "the time" for each in time}
    used |= dict.fromkeys(_WAVEWATCH_EDGES if cube.density.name == "ef" else (), "the edges of the bands")
    paths = [each.path for each in cube.source.variables if each.path in used or not has_parameters]
    account_for_fields(receipt, paths, used, "variable")
    for each in cube.source.variables:
        if each.path in used:
            continue
        if (channel := surface_channel(each)) and not set(each.axes) <= set(cube.axes):
            doubt = f'holds samples, which are not read; set `columns = {{ {channel} = "{each.path}" }}` to read them'
        elif cube.axes[0] not in each.dimensions or (has_parameters and cube.axes[1] not in each.dimensions):
            continue
        elif FLAG_WORDS.search(title_words(each.name)):
            doubt = "looks like flags, and is not applied; take bad times out with `exclude`"
        elif len(cube.axes) == 2 and cube.axes[1] in each.dimensions and each.name.lower() in (*_MOMENTS, "dmf"):
            doubt = "is not read, since its sense of direction is not known; save efth(time, freq, dir)"
        else:
            continue
        receipt.notice(f"`{each.path}` {doubt}, or list it in `ignore`", about=each.path)


def _reader(layout: Layout) -> Reader:
    return Reader(
        layout.name,
        lambda file: contents_of(file) == Contents(layout),
        partial(_read, layout),
        read_air_pressure=NETCDF.read_air_pressure,
        read_wind=NETCDF.read_wind,
        keys=("timezone", "columns", "select", *(["units"] if layout.usual else [])),
    )


READERS = tuple(map(_reader, LAYOUTS))
