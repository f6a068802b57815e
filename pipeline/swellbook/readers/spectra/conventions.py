"""The units and the sense of direction of spectra in NetCDF: as the file states them, or else as usual."""

import re
from dataclasses import dataclass, replace

import numpy as np

from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.receipt import Origin, Receipt
from swellbook.core.settings import Reading
from swellbook.readers.arrays import Variable
from swellbook.readers.interpret import directions
from swellbook.readers.spectra.adapter import Spectra

_SQUARE_METRES = r"(?:m2|meters?2|metres?2|metermeter|metremetre)"
_DENSITY = re.compile(
    rf"(?P<log>log10)?{_SQUARE_METRES}(?:(?:/|per)?(?:s|sec(?:ond)?s?|hz|hertz|rad(?:ian)?s?|deg(?:r|ree)?s?)(?:-?[12])?)+"
    r"(?:\+1e-12)?"
)
# wavespectra gives a density this standard name and unit, and its directions are then coming-from.
_WAVESPECTRA = ("sea_surface_wave_directional_variance_spectral_density", "m2 s degree-1")
# WAVEWATCH III adds this before it takes the logarithm.
_LOG_FLOOR = 1e-12


@dataclass(frozen=True)
class Conventions:
    """The ways in which a file's spectra differ from the conventions of wavespectra."""

    logarithmic: bool = False
    # The density is that of wave action, which is the variance over the angular frequency.
    action: bool = False
    # The density may be per radian of direction, and per rad/s.
    per_radian: bool = False
    per_angular_frequency: bool = False
    # The frequencies may be in rad/s, and the directions in radians.
    angular_frequency: bool = False
    radians: bool = False
    towards: bool = False
    # Cartesian directions are counted anticlockwise from east.
    cartesian: bool = False

    def undone(self, spectra: Spectra) -> Spectra:
        efth = (10**spectra.efth - _LOG_FLOOR).clip(0) if self.logarithmic else spectra.efth
        efth = efth * spectra.freq[:, None] if self.action else efth
        efth = efth * (2 * np.pi if self.per_angular_frequency else 1)
        freq = spectra.freq / (2 * np.pi if self.angular_frequency else 1)
        if spectra.directions is None or spectra.directions.size == 1:
            return replace(spectra, freq=freq, efth=efth)
        angle = np.degrees(spectra.directions) if self.radians else spectra.directions
        directions = (90 - angle if self.cartesian else angle) + 180 * self.towards
        return replace(spectra, freq=freq, efth=np.radians(efth) if self.per_radian else efth, directions=directions)


def has_unit_of_density(variable: Variable) -> bool:
    return bool(_DENSITY.fullmatch(_plain(variable.text("units"))))


def with_units(
    usual: Conventions, density: Variable, freq: Variable, directional: bool, receipt: Receipt
) -> Conventions:
    unit, freq_unit = _plain(density.text("units")), _plain(freq.text("units"))
    if unit and not has_unit_of_density(density):
        raise UnreadableFile(
            f"the unit `{density.text('units')[:60]}` of `{density.path}` is not understood; save it in m2 s, "
            "or in m2 s degree-1 or m2 s rad-1 if it has directions"
        )
    if not re.fullmatch(r"|hz|hertz|(?:rad(?:ian)?s?|cycles?|1)?(?:(?:/|per)s(?:ec(?:ond)?)?|s(?:ec)?-1)", freq_unit):
        raise UnreadableFile(f"the unit `{freq.text('units')[:60]}` of `{freq.path}` is not understood; save it in Hz")
    called_angular = re.search(r"(?i)omega|angular", f"{freq.name} {freq.text('long_name')}")
    angular = freq_unit.startswith("rad") or bool(called_angular and "h" not in freq_unit)
    receipt.convention(f"unit of `{freq.path}`", "rad/s" if angular else "Hz", _origin(freq_unit))
    if "rad" in unit and not (directional or angular):
        raise UnreadableFile(f"`{density.path}` is per radian, but has no directions and is along Hz; save it in m2 s")
    per_radian = "deg" not in unit and ("rad" in unit or usual.per_radian)
    if directional and not re.search("deg|rad", unit):
        receipt.notice(
            f"`{density.path}` is taken to be per {'radian' if per_radian else 'degree'} of direction, since it does "
            "not say; if it is not, heights are wrong by a factor of 7.6, so give it the attribute `units`",
            about=density.path,
        )
    per_angular = angular and not re.search("hz|hertz", unit)
    shown = f"m2 per {'rad/s' if per_angular else 'Hz'}"
    if directional:
        shown += " and radian" if per_radian else " and degree"
    if unit.startswith("log"):
        shown = f"logarithm of {shown}"
    receipt.convention(f"unit of `{density.path}`", shown, _origin(unit))
    return replace(
        usual,
        logarithmic=unit.startswith("log"),
        per_radian=per_radian,
        per_angular_frequency=per_angular,
        angular_frequency=angular,
    )


def with_sense(
    usual: Conventions, density: Variable, axis: Variable, lines: list[str], settings: Reading, receipt: Receipt
) -> Conventions:
    """Settle the sense of direction: by the user's `units` of `dm`, or else the axis, or else the global `lines`."""
    given = _sense(settings.units.get("dm", ""), is_title=True)
    stated = _stated_sense(axis, lines, is_overruled=given is not None)
    by_wavespectra = axis.name == "dir" and (density.text("standard_name"), density.text("units")) == _WAVESPECTRA
    # The library turns the directions of WAVEWATCH III, but leaves that model's labels on them.
    is_stale = by_wavespectra and stated == (True, False) and "globwave_name" in axis.attributes
    stated = None if is_stale else stated
    towards, cartesian = given or stated or (usual.towards, usual.cartesian)
    shown = f"{'going to' if towards else 'coming from'}, {'anticlockwise from east' if cartesian else 'clockwise'}"
    receipt.convention(f"sense of `{axis.path}`", shown, Origin.SET if given else _origin(stated))
    if given and stated and given != stated:
        receipt.notice(f"`units` overrules the sense that `{axis.path}` states", about=axis.path)
    elif not (given or stated) and (is_stale or not by_wavespectra):
        doubt = (
            "seems to have been turned by wavespectra, despite its label" if is_stale else "does not state its sense"
        )
        receipt.notice(
            f"`{axis.path}` {doubt}, and is taken as {shown}; confirm or change that with "
            f'`units = {{ dm = "deg {"towards" if towards else "from"}{" cartesian" if cartesian else ""}" }}`',
            about=axis.path,
        )
    # The values show radians more surely than a label does, since no file has all its directions below 12°.
    radians = bool(np.nanmax(abs(axis.read(axis.axes, slice(None))), initial=0) < 4 * np.pi)
    return replace(usual, radians=radians, towards=towards, cartesian=cartesian)


def _stated_sense(axis: Variable, lines: list[str], is_overruled: bool) -> tuple[bool, bool] | None:
    own = " ".join(f"{name} {value}" for name, value in axis.attributes.items() if isinstance(value, str))
    for text in (own, " ".join(line for line in lines if "direction" in line.lower())):
        if directions.travel(text) == "unclear" and not is_overruled:
            raise NeedsSetting(
                f"`{axis.path}` is said to be both where waves come from and where they go; "
                'set `units = { dm = "deg from" }`, or "deg towards"'
            )
        if sense := _sense(text):
            return sense
    return None


def _sense(text: str, is_title: bool = False) -> tuple[bool, bool] | None:
    """Return (towards, cartesian) if the text tells. A Cartesian angle is that of travel unless the text says not."""
    travel, cartesian = directions.travel(text, is_title), directions.is_cartesian(text)
    if travel in ("towards", "from") or cartesian:
        return travel != "from", cartesian
    return None


def _plain(unit: str) -> str:
    return re.sub(r"[\s_.^*·(){}\[\]]", "", unit.lower().replace("²", "2").replace("°", "deg"))


def _origin(stated: object) -> Origin:
    return Origin.STATED if stated else Origin.ASSUMED
