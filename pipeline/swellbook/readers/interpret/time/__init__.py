"""The time of each row: which fields tell it, in what form, and in which zone."""
