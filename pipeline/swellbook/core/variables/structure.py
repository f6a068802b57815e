"""Wave systems, short-term statistics and groups."""

from swellbook.core.variables.declaration import Variable

_PEAK = "period_at_variance_spectral_density_maximum"
_FROM = "Coming from, clockwise from true north."
_FORRISTALL = "From hm0 by Forristall's distribution, which reads high where the depth makes waves break."
_ENVELOPE_THEORY = "For the envelope of a linear sea, from the narrowness of the spectrum over 0.5 to 1.5 times 1/tp."


def _side(name: str, what: str, standard: str, where: str) -> tuple[Variable, ...]:
    comment = f"The spectrum {where} the swell_split frequency."
    return (
        Variable(f"hm0_{name}", "m", f"Significant height of {what}", standard + "significant_height", comment),
        Variable(f"tp_{name}", "s", f"Peak period of {what}", standard + _PEAK, comment),
        Variable(f"dm_{name}", "degree", f"Mean direction of {what}", standard + "from_direction", _FROM),
    )


def _system(number: int, rank: str) -> tuple[Variable, ...]:
    name, what = f"system{number}", f"the {rank} wave system"
    return (
        Variable(f"hm0_{name}", "m", f"Significant height of {what}", comment="The systems share out all of m0."),
        Variable(f"tp_{name}", "s", f"Peak period of {what}", comment="From the smoothed spectrum."),
        Variable(f"dm_{name}", "degree", f"Mean direction of {what}", comment=_FROM),
    )


SYSTEMS = (
    *_side("swell", "the swell", "sea_surface_swell_wave_", "below"),
    *_side("sea", "the wind sea", "sea_surface_wind_wave_", "above"),
    Variable("n_systems", "1", "Number of wave systems", comment="Peaks that noise cannot explain, at most 3."),
    *_system(1, "highest"),
    *_system(2, "second highest"),
    *_system(3, "third highest"),
    Variable(
        "gamma",
        "1",
        "JONSWAP peak enhancement of the highest wave system",
        comment="Fitted over 0.8 to 2 times its peak frequency. At least 1, and missing above 30.",
    ),
    Variable(
        "gamma_misfit",
        "1",
        "Root mean square of ln(spectrum/fitted JONSWAP)",
        comment="Sampling noise alone gives about sqrt(2/dof).",
    ),
)

SHORT_TERM = (
    Variable("hmax_expected", "m", "Expected height of the highest of n_waves waves", comment=_FORRISTALL),
    Variable("hmax_ratio", "1", "hmax over hmax_expected"),
    Variable("h2pct_expected", "m", "Height expected to be exceeded by 2 % of the waves", comment=_FORRISTALL),
    Variable("h1pct_expected", "m", "Height expected to be exceeded by 1 % of the waves", comment=_FORRISTALL),
    Variable("n_rogue", "1", "Number of waves higher than 2 hm0 or with a crest above 1.25 hm0"),
    Variable("run_length", "1", "Mean number of waves in a run higher than hm0", comment="Counted, so at least 1."),
    Variable("run_spacing", "1", "Mean number of waves from the start of one run to the start of the next"),
    Variable(
        "run_length_envelope",
        "1",
        "Mean number of waves for which the Hilbert envelope stays high",
        comment="The envelope of the band from 0.5 to 1.5 times 1/tp, above half the significant height of that band.",
    ),
    Variable("run_length_expected", "1", "Expected number of waves in a run", comment=_ENVELOPE_THEORY),
    Variable("run_spacing_expected", "1", "Expected number of waves from run to run", comment=_ENVELOPE_THEORY),
    Variable("height_correlation", "1", "Correlation of successive wave heights"),
    Variable(
        "energy_variation",
        "1",
        "Standard deviation over mean of the squared elevation averaged over 100 s",
        comment="Needs 300 s without a gap. It reads low in short records.",
    ),
)
