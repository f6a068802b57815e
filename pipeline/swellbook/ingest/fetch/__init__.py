"""Copy a station's remote files to its local folder."""
