"""Measure, correlate, predict: a long model corrected to a short measured record."""
