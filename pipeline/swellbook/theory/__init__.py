"""Linear wave theory and model spectra. Frequencies are in Hz and lengths in metres; arguments broadcast."""

from swellbook.theory.dispersion import group_speed, phase_speed, pressure_response, wavenumber
from swellbook.theory.spectra import bretschneider, jonswap, tma

__all__ = ["bretschneider", "group_speed", "jonswap", "phase_speed", "pressure_response", "tma", "wavenumber"]
