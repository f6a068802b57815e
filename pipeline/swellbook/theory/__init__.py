"""Linear waves, model spectra and short-term statistics. Frequencies are in Hz, lengths in m; arguments broadcast."""

from swellbook.theory.dispersion import group_speed, phase_speed, pressure_response, wavenumber
from swellbook.theory.distributions import (
    battjes_groenendijk_exceedance,
    battjes_groenendijk_height,
    crest_exceedance,
    edgeworth_exceedance,
    forristall_exceedance,
    forristall_height,
    mean_run_length,
    mean_run_spacing,
    rayleigh_exceedance,
    rayleigh_height,
    rayleigh_mean_of_highest,
    stive_heights,
    surface_exceedance,
    upcrossing_interval,
)
from swellbook.theory.highest import (
    highest_wave_exceedance,
    highest_wave_height,
    highest_wave_mean,
    highest_wave_mode,
    simulate_highest_waves,
)
from swellbook.theory.spectra import bretschneider, jonswap, tma
from swellbook.theory.spreading import cos2_spreading, cos2s_spreading

__all__ = [
    "battjes_groenendijk_exceedance",
    "battjes_groenendijk_height",
    "bretschneider",
    "cos2_spreading",
    "cos2s_spreading",
    "crest_exceedance",
    "edgeworth_exceedance",
    "forristall_exceedance",
    "forristall_height",
    "group_speed",
    "highest_wave_exceedance",
    "highest_wave_height",
    "highest_wave_mean",
    "highest_wave_mode",
    "jonswap",
    "mean_run_length",
    "mean_run_spacing",
    "phase_speed",
    "pressure_response",
    "rayleigh_exceedance",
    "rayleigh_height",
    "rayleigh_mean_of_highest",
    "simulate_highest_waves",
    "stive_heights",
    "surface_exceedance",
    "tma",
    "upcrossing_interval",
    "wavenumber",
]
