"""The interpreter, which knows waves and no file format. `planning.py` is the place to start reading."""
