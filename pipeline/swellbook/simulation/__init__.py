"""Simulated seas, written as sensors would record them. Internal."""
