"""Summaries, archive, ledger and versions on disk. Internal."""
