"""From a station's files to sea states."""
