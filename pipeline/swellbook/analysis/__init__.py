"""Analysis of records and spectra: plain functions of NumPy arrays along the last axis."""
