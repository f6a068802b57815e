"""The values and limits behind the flags that a sea state got from its own record."""

from swellbook.analysis.masked import ratio
from swellbook.core.arrays import Rows
from swellbook.core.thresholds import Quality
from swellbook.core.variables import Flag
from swellbook.seastate.limits import Limit, grounds
from swellbook.seastate.outside_band import above_band_limits
from swellbook.seastate.quality import coverage_limits, slow_share, spike_limits, tail_limits
from swellbook.seastate.ranges import SEA_TESTS, range_limits


def own_evidence(state: Rows, quality: Quality) -> dict[str, str]:
    """By test, for rows that hold one sea state. It is of use only for the tests that fired, and may be empty."""
    found = {name: grounds(limits, 0, state[name][0]) for name, limits in _stored_limits(state, quality).items()}
    return found | _unstored_limits(state, quality)


def _stored_limits(state: Rows, quality: Quality) -> dict[str, list[Limit]]:
    samples = (state["end"] - state["time"]) * state["sample_rate"] * state["coverage"]
    least, most = quality.check_ratio
    return {
        **{name: limits(state, quality) for name, limits in SEA_TESTS.items()},
        "qc_range": range_limits(state, quality),
        "qc_outside_band": above_band_limits(state, quality),
        "qc_gaps": coverage_limits(state["coverage"], quality),
        "qc_spikes": spike_limits(ratio(state["n_spikes"], samples), quality),
        "qc_signal": tail_limits(state["tail_share"], quality),
        "qc_check_ratio": [
            Limit(Flag.SUSPECT, "check ratio", state["check_ratio"], least, least=True),
            Limit(Flag.SUSPECT, "check ratio", state["check_ratio"], most),
        ],
    }


def _unstored_limits(state: Rows, quality: Quality) -> dict[str, str]:
    """The values of these tests are not kept, so the limit stands alone."""
    dry, shift, noise = (int(state[name][0] == Flag.FAILED) for name in ("qc_dry", "qc_shift", "qc_low_frequency"))
    slow = f"noise or below {quality.low_frequency:g} Hz" if quality.low_frequency_share is not None else "slow noise"
    return {
        "qc_dry": f"over {100 * quality.dry_share[dry]:g} % of the samples had under {quality.dry_head:g} m of water",
        "qc_shift": f"the level shifted by over both {quality.shift[shift]:g} m and {quality.shift_ratio[shift]:g} Hm0",
        "qc_acceleration": f"over {100 * quality.acceleration_share:g} % of samples exceed {quality.acceleration:g} g",
        "qc_low_frequency": (
            f"over {100 * slow_share(quality):g} % of m0 is {slow}",
            f"over {100 * quality.gps_noise[1]:g} % of m0 is GPS noise that cannot be removed",
        )[noise],
    }
