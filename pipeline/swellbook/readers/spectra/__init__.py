"""Spectra from wave models and from other buoys, through wavespectra."""

from swellbook.readers.spectra import netcdf, own, sofar, swan, swan_table, triaxys, wavewatch

READERS = (own.READER, *netcdf.READERS, swan.READER, swan_table.READER, wavewatch.READER, triaxys.READER, sofar.READER)
