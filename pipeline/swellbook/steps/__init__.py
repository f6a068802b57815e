"""The steps from raw files to a published archive. Internal."""
