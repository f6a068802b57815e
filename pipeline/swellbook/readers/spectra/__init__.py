"""Spectra from wave models and from other buoys. `adapter.Spectra` turns those of every format into blocks."""

from swellbook.readers.spectra import awac, converted, mixed, netcdf, own, sofar, swan, swan_table, triaxys, wavewatch

READERS = (
    own.READER,
    mixed.READER,
    *netcdf.READERS,
    swan.READER,
    *swan_table.READERS,
    wavewatch.READER,
    triaxys.READER,
    sofar.READER,
    awac.READER,
    *converted.READERS,
)
