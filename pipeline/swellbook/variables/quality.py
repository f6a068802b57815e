"""The tests on a record's samples, and their roll-up."""

from swellbook.variables.declaration import FLAG_CODES, Variable, quality_test

QUALITY = (
    Variable("qc", "", "Worst flag among the tests that ran", "aggregate_quality_flag", codes=FLAG_CODES),
    quality_test("qc_gaps", "Gap test", "too few usable samples, or no whole segment of `segment_length`"),
    quality_test(
        "qc_dry", "Dry sensor test", "the sensor was out of the water (if not, check `atmosphere` and `units`)"
    ),
    quality_test("qc_shift", "Level shift test", "the mean level shifted, as when the sensor is being moved"),
    quality_test(
        "qc_signal", "Signal test", "the record is flat or only noise, or the sensor is too deep to see the peak"
    ),
    quality_test("qc_atmosphere", "Air pressure test", "no barometer reading, so 1013.25 hPa was assumed"),
    Variable("coverage", "1", "Share of the record's samples that are usable"),
)
