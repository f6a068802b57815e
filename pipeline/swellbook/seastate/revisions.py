"""The revision of the algorithms, and what each one mends."""

# Add an entry whenever a change alters the results. Each phrase completes "reprocessing would mend ...".
_MENDS = {
    2: (
        "times, units, directions and columns that were read against what their file states",
        "a provider's flags that were passed over, and several places that were read as one",
        "NORA3's reversed directions, MEDS's longitudes, Australian zones, and models' output that passed as measured",
        "seas that are too steep, too high for the depth or cut off by `band`, yet flagged good",
        "false heights, stuck feeds and stuck samples with holes among them, which passed as good",
        "false alarms of qc_departure in rising seas",
        "NDBC's real-time values that stand over its checked ones, and records spliced from files that disagree",
    ),
    3: (
        "outages written as a height of zero, and a model's cell on land, which passed as calms",
        "units, time zones and fill values that were misread from a sentence in the file",
        "flags with a negated meaning, such as `not_accepted`, which counted as good",
        "dates whose order of day and month changes within a file",
        "directions past 360 degrees, which were dropped",
        "rows that are stamped decades from their neighbours",
        '`timezone = "UTC"`, which was ignored where the file or its provider gave another zone',
        "spectra that were left out because their file has parameters too",
    ),
}
REVISION = max(_MENDS)
# These revisions change nothing that is made from raw samples in an instrument maker's own format.
_NOT_FOR_VENDORS_SAMPLES = {3}
VENDORS_SAMPLES_REVISION = max(_MENDS.keys() - _NOT_FOR_VENDORS_SAMPLES)


def mended_since(revision: int, *, vendors_samples: bool = False) -> list[str]:
    """What may be wrong in sea states of this revision, and would be right if they were made again."""
    numbers = _MENDS.keys() - _NOT_FOR_VENDORS_SAMPLES if vendors_samples else _MENDS
    return [phrase for number in sorted(numbers) if number > revision for phrase in _MENDS[number]]
