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
}
REVISION = max(_MENDS)


def mended_since(revision: int) -> list[str]:
    """What may be wrong in sea states of this revision, and would be right if they were made again."""
    return [phrase for number, phrases in _MENDS.items() if number > revision for phrase in phrases]
