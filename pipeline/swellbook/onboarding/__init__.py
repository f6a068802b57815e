"""`swellbook init`: look at raw files, and write a configuration for them. Internal."""
