"""The NetCDF files of spectra that are known, and how each is told from the others."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from swellbook.core.errors import UnreadableFile
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.containers.netcdf import open_netcdf
from swellbook.readers.general import NETCDF
from swellbook.readers.interpret.parameter_titles import parameter_meaning
from swellbook.readers.interpret.titles import meaning
from swellbook.readers.rawfile import RawFile
from swellbook.readers.spectra.conventions import Conventions, has_unit_of_density

FREQUENCY = re.compile(r"(?i)(?:.*/)?(?:\w*freq\w*|f|omega|spsig)")
DIRECTION = re.compile(r"(?i)(?:.*/)?(?:\w*dir\w*|theta|angle|d)")
_STANDARD_NAME = re.compile(r"sea_surface_wave_(?:directional_)?variance_spectral_density")
_LIKE_DENSITY = re.compile(r"(?i)\w*(?:spec|spectr(?:um|a)|density|energy)")
_OURS = {"efth", "freq_bounds", "hm0", "qc", "origin"}


@dataclass(frozen=True)
class Layout:
    # The name is the value of the `format` key.
    name: str
    # A file is known by the name of its density, and by dimensions that the density has.
    density: str
    dimensions: tuple[str, ...] = ()
    # This module of `wavespectra.input` converts a file that has the usual conventions.
    converter: str = ""
    # The usual conventions are None if the format fixes them, whatever a file's attributes say.
    usual: Conventions | None = field(default_factory=Conventions)
    modelled: bool = True
    may_be_sector: bool = False

    def density_in(self, source: Arrays) -> Variable | None:
        spectra = [each for each in source.variables if any(map(FREQUENCY.fullmatch, each.dimensions))]
        for each in spectra:
            if each.name.lower() == self.density and each.dimensions.keys() >= set(self.dimensions):
                return each
        # Any other density is known by its standard name, or else by its unit, or else by a word in its name.
        for test in (_is_named_density, has_unit_of_density, lambda each: _LIKE_DENSITY.fullmatch(each.name)):
            if self is ANY and (found := [each for each in spectra if test(each)]):
                return max(found, key=lambda each: len(each.dimensions))
        return None


OURS = Layout("swellbook", "efth", modelled=False)
ANY = Layout("efth", "efth", modelled=False)
ERA5 = Layout("era5-spectra", "d2fd", converter="era5", usual=None)
NDBC = Layout("ndbc-netcdf", "spectral_wave_density", converter="ndbc", usual=None, modelled=False)
# WWM saves its action density as it holds it: per rad/s and per radian, along the Cartesian angle of travel.
_ACTION = Conventions(
    action=True, per_radian=True, per_angular_frequency=True, angular_frequency=True, towards=True, cartesian=True
)
WWM = Layout("wwm", "ac", ("nfreq", "ndir"), usual=_ACTION, may_be_sector=True)
LAYOUTS = (
    WWM,
    ERA5,
    NDBC,
    Layout("wavewatch-netcdf", "efth", ("station", "direction"), "ww3", Conventions(per_radian=True, towards=True)),
    Layout("swan-netcdf", "density", ("direction",), "ncswan", Conventions(per_radian=True, radians=True), True, True),
    Layout("wpto-spectra", "spectral_density", ("time_index",), usual=Conventions(towards=True, cartesian=True)),
    ANY,
)


class Contents(NamedTuple):
    layout: Layout | None = None
    # A mixed file has parameters or samples too, which are not merely a by-product of its spectra.
    is_mixed: bool = False


@lru_cache(maxsize=1)
def contents_of(file: RawFile) -> Contents:
    """The answer is remembered, because the reader of each layout asks for it."""
    if not NETCDF.recognises(file):
        return Contents()
    try:
        with open_netcdf(file) as source:
            return contents_of_arrays(source)
    except UnreadableFile:
        return Contents()


def contents_of_arrays(source: Arrays) -> Contents:
    if {each.path for each in source.variables} >= _OURS:
        return Contents(OURS)
    for layout in LAYOUTS:
        if not (density := layout.density_in(source)):
            continue
        if density.name.lower() == layout.density and layout is not WWM:
            return Contents(layout)
        if any(_is_height(each) or surface_channel(each) for each in source.variables):
            return Contents(layout, is_mixed=True)
        # With no height to check it against, a variable may not pass for the waves' spectrum by its unit alone.
        return Contents(layout if layout is WWM or _is_named_density(density) else None)
    return Contents()


def _is_named_density(variable: Variable) -> bool:
    return variable.name == "ef" or bool(_STANDARD_NAME.fullmatch(variable.text("standard_name")))


def _is_height(variable: Variable) -> bool:
    is_named = parameter_meaning(variable.name) in ("hm0", "h13") and variable.size > 1
    return is_named or variable.text("standard_name") == "sea_surface_wave_significant_height"


def surface_channel(variable: Variable) -> str | None:
    """The channel, heave or pressure, of which a variable holds samples by its name."""
    channel = parameter_meaning(variable.name) or meaning(variable.name)[0]
    return channel if channel in ("heave", "pressure") and variable.size > 1 else None
