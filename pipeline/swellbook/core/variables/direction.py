"""Where the waves come from."""

from swellbook.core.variables.declaration import Variable, quality_test

_FROM = "Where the waves come from, clockwise from true north."
_HARMONICS = "From the two measured harmonics of the spreading."


def _coefficient(name: str, term: str) -> Variable:
    return Variable(name, "1", f"Mean of {term} in each band", comment=_FROM, shape="spectrum")


DIRECTION = (
    _coefficient("a1", "cos(direction)"),
    _coefficient("b1", "sin(direction)"),
    _coefficient("a2", "cos(2 direction)"),
    _coefficient("b2", "sin(2 direction)"),
    Variable(
        "dp",
        "degree",
        "Mean direction of the peak band",
        "sea_surface_wave_from_direction_at_variance_spectral_density_maximum",
        _FROM,
    ),
    Variable("dm", "degree", "Mean direction, weighted by energy", "sea_surface_wave_from_direction", _FROM),
    Variable(
        "spread_peak",
        "degree",
        "Directional spread of the peak band",
        "sea_surface_wave_directional_spread_at_variance_spectral_density_maximum",
    ),
    Variable("spread_mean", "degree", "Directional spread of the whole sea", "sea_surface_wave_directional_spread"),
    Variable("power_direction", "degree", "Direction from which most power crosses a line", comment=_FROM),
    Variable("directionality", "1", "Share of the power that crosses that line", comment=_HARMONICS),
    Variable("declination", "degree", "Degrees east that were added to the measured directions"),
    Variable(
        "check_ratio", "1", "Vertical over horizontal motion, relative to linear theory", comment="Needs a depth."
    ),
    quality_test(
        "qc_check_ratio",
        "Check ratio test (QARTOD 14)",
        "the horizontal motion does not fit the heave, so directions are in doubt (check `depth` and `units`)",
    ),
)
