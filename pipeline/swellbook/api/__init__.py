"""The public functions, which `swellbook` loads by name."""
