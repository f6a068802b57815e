"""Sea states from a record of the wind, and their calibration against measured ones."""
