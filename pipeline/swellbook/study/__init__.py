"""Stations made from other stations."""
