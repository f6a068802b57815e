"""Containers turn bytes, or objects in memory, into tables and arrays of named fields. They know nothing of waves."""
