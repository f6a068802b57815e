"""How numbers, dates, zones and units are written. Nothing here knows of waves or of file formats."""
